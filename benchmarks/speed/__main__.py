"""Print the tables of docs/performance.md: python -m benchmarks.speed [SECTION...]"""

import argparse
import filecmp
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from gls_airr_tools.main import TOOLS

from benchmarks.accuracy.samples import read_sequences
from benchmarks.data.location import DATA
from benchmarks.peers.inputs import HeavyChains
from benchmarks.peers.pipelines import igblast_and_tigger
from benchmarks.peers.runs import CACHE, Cache
from gls_airr.reference.loading import load_reference

from . import stages
from .timing import Cost, measure, tool

SHARED = DATA / "simulated"
SECTIONS = ("peers", "stages", "scale", "start-up")
_COSTS = ("CPU s", "wall s", "peak MB")


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    for row in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(row) + " |")
    print(flush=True)


def _simulated(work: Path, count: int, species: str = "human") -> Path:
    folder = work / f"{species}-{count}"
    if not folder.exists():
        options = f"--preset high-shm --reads {count} --seed 1001 --species {species}".split()
        measure(tool("simulate-repertoire"), *options, "--no-truth-table", "--out-dir", folder)
    return folder / "reads.fasta.gz"


def _infer(reads: Path, out: Path, *options: object, repeats: int = 1) -> Cost:
    return measure(tool("infer-germline"), reads, "--out-dir", out, *options, repeats=repeats)


def _beside_peers(reads: Path, references: list[Path], work: Path, cache: Path) -> None:
    reference, table = load_reference("human", references), work / "airr.tsv"
    options = [word for path in references for word in ("--reference", path)]
    assign = measure(tool("assign-genes"), reads, "--out", table, *options, repeats=3)
    infer = _infer(reads, work / "out", *options, repeats=3)
    runs = igblast_and_tigger(HeavyChains(read_sequences(reads), reference), Cache(cache))
    igblast, tigger = (run.cost for run in runs)
    both = igblast.cpu + tigger.cpu
    rows = [
        ["IgBLAST", *igblast.cells(), ""],
        ["TIgGER, after IgBLAST", *tigger.cells(), ""],
        ["`assign-genes`", *assign.cells(), f"1/{igblast.cpu / assign.cpu:.0f} of IgBLAST"],
        ["`infer-germline`", *infer.cells(), f"1/{both / infer.cpu:.0f} of both"],
    ]
    _table(["tool", *_COSTS, "CPU ratio"], rows)


def _stages(reads: Path, references: list[Path], work: Path) -> None:
    seconds = stages.stages(reads, references, work / "out")
    seconds["the floor"] = stages.floor(reads, work / "out" / "rearrangements.tsv.gz")
    _table(["stage", "CPU s"], ([stage, f"{spent:.2f}"] for stage, spent in seconds.items()))


def _scale(work: Path, largest: int) -> None:
    small = _infer(_simulated(work, 50_000), work / "out", repeats=3)
    macaque = _infer(_simulated(work, 50_000, "macaque"), work / "out", "--species", "macaque")
    medium = _simulated(work, 500_000)
    one, two = (_infer(medium, work / n, "--threads", n, repeats=3) for n in "12")
    same = all(filecmp.cmp(p, work / "2" / p.name, shallow=False) for p in (work / "1").iterdir())
    large = _infer(_simulated(work, largest), work / "out")
    bytes_are = "the same" if same else "DIFFERENT"
    rows = [
        ["50,000", *small.cells(), ""],
        ["50,000, macaque", *macaque.cells(), f"{macaque.cpu / small.cpu:.1f} times the CPU"],
        ["500,000", *one.cells(), f"{one.cpu / small.cpu:.1f} times the CPU"],
        [
            "500,000, two threads",
            *two.cells(),
            f"{one.wall / two.wall:.2f} times as fast as one; {bytes_are} bytes",
        ],
        [f"{largest:,}", *large.cells(), f"{large.cpu / small.cpu:.0f} times the CPU"],
    ]
    _table(["reads", *_COSTS, "against 50,000 reads"], rows)


def _start_up() -> None:
    numpy = measure(sys.executable, "-c", "import numpy", repeats=9)
    cost, name = max((measure(tool(name), "--help", repeats=9), name) for name in TOOLS)
    rows = [["importing NumPy", *numpy.cells()], [f"the slowest `--help` ({name})", *cost.cells()]]
    # A child's peak memory starts from its parent's, which here is the larger.
    _table(["start-up", *_COSTS[:2]], (row[:3] for row in rows))


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.speed", description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"of {', '.join(SECTIONS)} (default: all)")
    parser.add_argument("--largest", type=int, default=5_000_000, help="reads of the largest run")
    parser.add_argument("--cache", type=Path, default=CACHE, help="folder of the peers' runs")
    args = parser.parse_args()
    sections = args.sections or SECTIONS
    if unknown := set(sections) - set(SECTIONS):
        parser.error(f"no such section: {', '.join(sorted(unknown))}")
    with TemporaryDirectory() as folder:
        work = Path(folder)
        reads, references = SHARED / "high1" / "reads.fasta.gz", [SHARED / "reference.fasta"]
        if not reads.exists():
            print("The sample high1 is not here, so a simulated one takes its place.\n")
            reads, references = _simulated(work, 50_000), []
        if "peers" in sections:
            _beside_peers(reads, references, work, args.cache)
        if "scale" in sections:
            _scale(work, args.largest)
        if "start-up" in sections:
            _start_up()
        # Last, since a child's peak memory starts from its parent's.
        if "stages" in sections:
            _stages(reads, references, work)


if __name__ == "__main__":
    main()
