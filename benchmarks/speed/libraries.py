"""Other kinds of library, and a cohort. The first release runs on those that it can read."""

import csv
import json
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from benchmarks.data.location import COMPLETE, DATA, NEEDED

from .bench import COSTS, Bench, show
from .timing import measure, tool

_SHEET = DATA / "people" / "samples.tsv"


class _Library(NamedTuple):
    name: str
    arguments: list[object]
    released: bool = False
    """Whether the first release reads it."""


def simulated_libraries(bench: Bench) -> Iterator[_Library]:
    samples, count = bench.samples, bench.small
    yield _Library("raw pairs, 2 × 300, simulated", [*samples.pairs(count)])
    yield _Library("T cells, simulated", [samples.simulated(count, loci="TRA,TRB")])
    macaque = samples.simulated(count, "macaque")
    yield _Library("macaque, simulated", [macaque, "--species", "macaque"], released=True)


def _real_libraries() -> Iterator[_Library]:
    real = DATA / "real"
    yield _Library("10x contigs of `s2`", [*_files()["s2"]], released=True)
    yield _Library("raw pairs, `sonar`", [*sorted(real.glob("pairs/sonar_R?.fastq.gz"))])
    yield _Library("T cells of `F73`", [*sorted(real.glob("tcr/F73_*.fasta.gz"))])


def libraries(bench: Bench) -> None:
    if not COMPLETE:
        print(f"Real libraries are left out: that {NEEDED}.\n")
    rows = []
    for name, arguments, released in (
        *(_real_libraries() if COMPLETE else ()),
        *simulated_libraries(bench),
    ):
        commands = [bench.ours(*arguments), *([bench.first(*arguments)] if released else [])]
        ours, *first = bench.in_turn(*commands)
        summary = json.loads((bench.work / "out" / "summary.json").read_text())
        beside = [f"{first[0].cpu:.2f}", f"{ours.cpu / first[0].cpu:.2f}"] if first else ["", ""]
        rows.append([name, f"{summary['records']['input']:,}", *ours.cells(), *beside])
    show(["library", "records", *COSTS, "first release, CPU s", "ratio"], rows)


def cohort(bench: Bench, subjects: int | None) -> None:
    """Each runs once. The first release has no cohort, so it takes the people one by one."""
    if not COMPLETE:
        print(f"The cohort is left out: it {NEEDED}.\n")
        return
    chosen = dict(list(_files().items())[:subjects])
    rows = [row for row in _rows() if row["subject_id"] in chosen]
    lines = [f"{r['subject_id']}\t{r['sample_id']}\t{_SHEET.parent / r['file']}\n" for r in rows]
    sheet, out = bench.work / "sheet.tsv", bench.work / "cohort"
    sheet.write_text("".join(["subject_id\tsample_id\tfile\n", *lines]))
    # A finished subject would be reused.
    shutil.rmtree(out, ignore_errors=True)
    ours = measure(tool("infer-cohort"), sheet, "--out-dir", out, "--threads", 2)
    first = sum(measure(*bench.first(*files)).cpu for files in chosen.values())
    contigs = sum(int(row["contigs"]) for row in rows)
    row = [len(chosen), f"{contigs:,}", *ours.cells(), f"{first:.2f}", f"{ours.cpu / first:.2f}"]
    show(["people, on two threads", "contigs", *COSTS, "first release, CPU s", "ratio"], [row])


def _rows() -> list[dict[str, str]]:
    with _SHEET.open(newline="") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def _files() -> dict[str, list[Path]]:
    files: dict[str, list[Path]] = {}
    for row in _rows():
        files.setdefault(row["subject_id"], []).append(_SHEET.parent / row["file"])
    return files
