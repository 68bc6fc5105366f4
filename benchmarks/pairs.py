"""Print the tables of docs/measurements.md.

    python -m benchmarks.pairs alleles [--profile FILE] [--seed N]
    python -m benchmarks.pairs flash

Both need the public samples, and the second FLASH (Debian's `flash`) on PATH.
"""

import argparse
import gzip
import sys
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

from Bio.SeqIO.QualityIO import FastqGeneralIterator

from benchmarks.data.location import DATA
from gls_airr import infer_genotype
from gls_airr.alignment.aligner import Aligner
from gls_airr.bases import reverse_complement
from gls_airr.formats.records import RecordSource
from gls_airr.reference.loading import load_reference

from .accuracy.markdown import names, table
from .speed.timing import measure

ROOT = Path(__file__).resolve().parents[1]
# Bases of the constant region up to the primer; None for the whole 10x contig.
PRIMERS = {"30 bases into C": 30, "the contig's end": None}
LIBRARIES = ("airrflow_naive", "camelid", "sonar")
# A small file would time the start of Python.
COPIES = 20


def alleles(work: Path, profile: str | None, seed: int) -> None:
    case = infer_genotype(sorted((DATA / "cases" / "unmerged_pairs").iterdir()))
    print("unmerged_pairs:", names(f.allele.name for f in case.called if f.novel), end="\n\n")
    sys.path.append(str(ROOT / "tests"))
    sequencer = import_module("mates")
    rows = []
    for cells in ("naive", "memory"):
        path = DATA / "real" / "donor3" / f"{cells}_IGH.fasta.gz"
        with RecordSource([path]) as source:
            contigs = [read for chunk in source.chunks(4096) for read in chunk.sequences]
        whole, clones = _v_set([path], profile)
        for primer, bases in PRIMERS.items():
            molecules = contigs if bases is None else _up_to_primer(contigs, bases)
            for length in (250, 300):
                paths = sequencer.write_mates(work, sequencer.mates(molecules, length, seed))
                found, count = _v_set(paths, profile)
                lost, gained = (
                    names(name for core, name in one.items() if core not in other)
                    for one, other in ((whole, found), (found, whole))
                )
                change = f"{count / clones - 1:+.1%}"
                rows.append([cells, primer, f"2 × {length}", len(whole), lost, gained, change])
    header = ["cells", "R2 starts at", "mates", "V alleles", "lost", "gained", "clones"]
    print(table(header, rows))


def _v_set(paths: list[Path], profile: str | None) -> tuple[dict[str, str], int]:
    result = infer_genotype(paths, profile=profile)
    found = {allele.core: allele.name for allele in result.alleles("V")}
    return found, result.summary["loci"]["IGH"]["clones"]


def _up_to_primer(contigs: list[str], bases: int) -> list[str]:
    ends = {}
    for locus in Aligner(load_reference()).align(contigs).loci:
        ends.update(zip(locus.reads.tolist(), locus.end.tolist(), strict=True))
    return [contig[: ends[i] + bases] for i, contig in enumerate(contigs)]


def flash(work: Path) -> None:
    rows = []
    for library in LIBRARIES:
        given = [DATA / "real" / "pairs" / f"{library}_R{end}.fastq.gz" for end in (1, 2)]
        paths = [work / path.name for path in given]
        for path, original in zip(paths, given, strict=True):
            path.write_bytes(gzip.compress(_repeated(original), 1))
        tool = (sys.executable, "-c", "from gls_airr_tools.join_pairs import main; exit(main())")
        our_cost = measure(*tool, *paths, "--out", work / "joined.fastq")
        their_cost = measure("flash", "-t", 1, "-M", 300, "-d", work, *paths)
        first, second, ours = map(_reads, (*given, work / "joined.fastq"))
        theirs = _reads(work / "out.extendedFrags.fastq")
        same = sum(_agree(read, ours[n], first[n], second[n]) for n, read in theirs.items())
        joined = sum(_uses_both(read, first[n], second[n]) for n, read in ours.items())
        seconds = (f"{cost.cpu / len(first) / COPIES * 1e5:.1f}" for cost in (their_cost, our_cost))
        counts = (f"{count:,}" for count in (len(first), len(theirs), joined))
        rows.append([f"`{library}`", *counts, f"{same / len(theirs):.1%}", *seconds])
    header = ["library", "pairs", "FLASH joins", "we join", "of FLASH's, the same"]
    print(table([*header, "FLASH, CPU s for 100,000", "ours"], rows))


def _repeated(path: Path) -> bytes:
    """Each copy has another last quality, since join-pairs joins equal pairs only once."""
    lines, copies = gzip.decompress(path.read_bytes()).splitlines(), []
    for copy in range(COPIES):
        copies += lines
        lines[3::4] = [line[:-1] + bytes([ord("#") + copy]) for line in lines[3::4]]
    return b"\n".join([*copies, b""])


def _reads(path: Path) -> dict[str, str]:
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt") as file:
        return {
            title.split()[0].split("/")[0]: read for title, read, _ in FastqGeneralIterator(file)
        }


def _uses_both(read: str, first: str, second: str) -> bool:
    return read not in (first, reverse_complement(second))


def _agree(theirs: str, ours: str, first: str, second: str) -> bool:
    """Whether two joined reads differ only where the mates differ from each other."""
    if len(theirs) != len(ours):
        return False
    ends = first.ljust(len(ours)), reverse_complement(second).rjust(len(ours))
    bases = zip(theirs, ours, *ends, strict=True)
    return all(a == b or (one != other and " " not in (one, other)) for a, b, one, other in bases)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("section", choices=("alleles", "flash"))
    parser.add_argument("--profile", help="a mutation profile learned without donor 3")
    parser.add_argument("--seed", type=int, default=1001, help="for the read errors")
    args = parser.parse_args()
    with TemporaryDirectory() as folder:
        if args.section == "alleles":
            alleles(Path(folder), args.profile, args.seed)
        else:
            flash(Path(folder))


if __name__ == "__main__":
    main()
