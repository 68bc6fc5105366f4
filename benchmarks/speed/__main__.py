"""Print the tables of docs/performance.md: python -m benchmarks.speed [SECTION...]"""

import argparse
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from gls_airr_tools.cli import positive_integer
from gls_airr_tools.main import TOOLS

from benchmarks.accuracy.samples import read_sequences
from benchmarks.data.location import DATA
from benchmarks.peers.inputs import HeavyChains
from benchmarks.peers.pipelines import igblast_and_tigger
from benchmarks.peers.runs import CACHE, Cache
from gls_airr.reference.loading import load_reference

from .bench import COSTS, Bench, show
from .libraries import cohort, libraries, simulated_libraries
from .scale import scale
from .stages import stages
from .timing import measure, tool

SHARED = DATA / "simulated"
# The last two work in this process, from whose peak memory that of a later command would start.
SECTIONS = ("scale", "libraries", "cohort", "start-up", "peers", "stages")


def _beside_peers(bench: Bench, cache: Path) -> None:
    reads, references = SHARED / "high1" / "reads.fasta.gz", [SHARED / "reference.fasta"]
    if not reads.exists():
        print("The sample high1 is not here, so a simulated one takes its place.\n")
        reads, references = bench.samples.simulated(bench.small), []
    reference, table = load_reference("human", references), bench.work / "airr.tsv"
    options = [word for path in references for word in ("--reference", path)]
    assign, infer = bench.in_turn(
        [tool("assign-genes"), reads, "--out", table, *options], bench.ours(reads, *options)
    )
    runs = igblast_and_tigger(HeavyChains(read_sequences(reads), reference), Cache(cache))
    igblast, tigger = (run.cost for run in runs)
    both = igblast.cpu + tigger.cpu
    rows = [
        ["IgBLAST", *igblast.cells(), ""],
        ["TIgGER, after IgBLAST", *tigger.cells(), ""],
        ["`assign-genes`", *assign.cells(), f"1/{igblast.cpu / assign.cpu:.0f} of IgBLAST"],
        ["`infer-germline`", *infer.cells(), f"1/{both / infer.cpu:.0f} of both"],
    ]
    show(["tool", *COSTS, "CPU ratio"], rows)


def _start_up(bench: Bench) -> None:
    numpy = measure(sys.executable, "-c", "import numpy", repeats=3 * bench.repeats)
    cost, name = max(
        (measure(tool(name), "--help", repeats=3 * bench.repeats), name) for name in TOOLS
    )
    rows = [["importing NumPy", *numpy.cells()], [f"the slowest `--help` ({name})", *cost.cells()]]
    # A child's peak memory starts from its parent's, which here is the larger.
    show(["start-up", *COSTS[:2]], (row[:3] for row in rows))


def _prepare(bench: Bench, largest: bool) -> None:
    list(simulated_libraries(bench))
    bench.samples.copies(10 * bench.small)
    for times in (10, 100) if largest else (10,):
        bench.samples.simulated(times * bench.small)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.speed", description=__doc__)
    add = parser.add_argument
    add("sections", nargs="*", help=f"of {', '.join(SECTIONS)} (default: all)")
    add("--repeats", type=positive_integer, default=3, help="runs of which the median is shown")
    add(
        "--reads",
        type=positive_integer,
        default=50_000,
        help="of the smallest sample; the others have ten and a hundred times as many",
    )
    add("--no-largest", action="store_true", help="leave out the largest sample")
    add("--subjects", type=positive_integer, help="people of the cohort (default: all)")
    add(
        "--cache",
        type=Path,
        default=CACHE.with_name("speed"),
        help="folder of the simulated samples and the first release",
    )
    add("--peers-cache", type=Path, default=CACHE, help="folder of the peers' runs")
    add("--prepare", action="store_true", help="fill the cache, and measure nothing")
    return parser


def main() -> None:
    parser = _parser()
    args = parser.parse_args()
    if unknown := set(args.sections) - set(SECTIONS):
        parser.error(f"no such section: {', '.join(sorted(unknown))}")
    with TemporaryDirectory() as folder:
        bench = Bench(args.cache.resolve(), Path(folder), args.repeats, args.reads)
        bench.warm_up()
        if args.prepare:
            _prepare(bench, not args.no_largest)
            return
        sections = {
            "scale": lambda: scale(bench, not args.no_largest),
            "libraries": lambda: libraries(bench),
            "cohort": lambda: cohort(bench, args.subjects),
            "start-up": lambda: _start_up(bench),
            "peers": lambda: _beside_peers(bench, args.peers_cache),
            "stages": lambda: stages(bench),
        }
        for name in SECTIONS:
            if name in (args.sections or SECTIONS):
                sections[name]()


if __name__ == "__main__":
    main()
