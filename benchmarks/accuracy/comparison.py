"""The default beside partis, TIgGER and IgDiscover: the README's table, and its details."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from functools import partial
from pathlib import Path

from benchmarks.peers.inputs import HeavyChains
from benchmarks.peers.pipelines import PEERS, pipeline
from benchmarks.peers.runs import Run
from gls_airr.comparison.scoring import score_set
from gls_airr.germline import Reference

from . import external, people
from .markdown import table
from .samples import read_sequences, read_truth
from .section import Job, Plan, Record, Section

OURS = "gls-airr"
PEOPLE = "eight people's IgG, IgA and IgE cells, in all"
ROWS = {
    "donor 3 memory IGH": "one donor's memory cells",
    "donor 3 naive IGH": "the same donor's naive cells",
    "low1": "simulated by partis, 2% mutation",
    "high1": "simulated by partis, 6% mutation",
}
ALL_READS = "TIgGER, `find_unmutated=FALSE`"
_KINDS = ("missing", "spurious", "novel_correct", "novel_missing", "novel_spurious")


def _counts(scored: Record) -> Record:
    return {kind: len(scored[kind]) for kind in _KINDS}


def _scored(path: Path, truth: dict[str, str], reference: Reference) -> Record:
    inferred = read_truth(path) if path.stat().st_size else {}
    return _counts(asdict(score_set(truth, inferred, reference)))


def _costs(runs: Sequence[Run]) -> Record:
    return {
        "programs": " + ".join(f"{run.peer} {run.version}" for run in runs),
        "cpu": [run.cost.cpu for run in runs],
        "megabytes": max(run.cost.megabytes for run in runs),
    }


def measure(name: str, plan: Plan) -> Record:
    """A program that was not run has no score, and one that failed has None."""
    case, data = external.CASES[name], plan.data
    assert data
    truth, reference = read_truth(data / case.truth), case.known(data)
    scores: dict[str, Record | None] = {
        OURS: _counts(external.measure(name, plan, ["default"])["default"])
    }
    sample, costs = HeavyChains(read_sequences(data / case.reads), reference), {}
    for peer in PEERS:
        if runs := pipeline(peer, sample, plan.peers):
            last, costs[peer] = runs[-1], _costs(runs)
            files = {peer: "inferred.fasta"} | (
                {ALL_READS: "all_reads.fasta"} if peer == "TIgGER" else {}
            )
            for label, file in files.items():
                scores[label] = (
                    None if last.failed else _scored(last.folder / file, truth, reference)
                )
    return {"name": name, "scores": scores, "costs": costs}


def measure_person(plan: Plan, person: str) -> Record:
    return {"name": PEOPLE, "counts": people.measure(plan, person, 0)["counts"]}


def jobs(plan: Plan) -> list[Job]:
    """All or none, so that the README never loses a row."""
    cases = [external.CASES[name] for name in ROWS]
    names = people.with_truth(plan)
    if not (names and all(plan.has(case.reads, case.truth, case.reference) for case in cases)):
        return []
    return [
        *(partial(measure_person, plan, person) for person in names),
        *(partial(measure, name, plan) for name in ROWS),
    ]


def _novel(counts: Record) -> str:
    return f"{counts['novel_correct']} of {counts['novel_correct'] + counts['novel_missing']}"


def cell(record: Record, program: str) -> str:
    if program not in record["scores"]:
        return "not run"
    counts = record["scores"][program]
    return f"{counts['missing']} / {counts['spurious']}, {_novel(counts)}" if counts else "failed"


def _details(record: Record) -> Iterator[list[object]]:
    for program, counts in record["scores"].items():
        figures: list[object] = ["failed", "", "", ""]
        if counts:
            figures = [
                counts["missing"],
                counts["spurious"],
                _novel(counts),
                counts["novel_spurious"],
            ]
        if cost := record["costs"].get(program):
            cpu = " + ".join(f"{seconds:,.0f}" for seconds in cost["cpu"])
            yield [record["name"], cost["programs"], *figures, cpu, f"{cost['megabytes']:,.0f}"]
        else:
            yield [record["name"], program, *figures, "", ""]


def show(records: Sequence[Record], images: Path) -> dict[str, str]:
    samples = [record for record in records if record["name"] in ROWS]
    total = people.total([record for record in records if record["name"] == PEOPLE])
    ours = f"{total['missing']} / {total['spurious']}, {people.found(total, 'novel')}"
    programs = (OURS, *PEERS)
    rows = [
        [PEOPLE, ours, *["not run"] * len(PEERS)],
        *([ROWS[r["name"]], *(cell(r, program) for program in programs)] for r in samples),
    ]
    header = ["sample", "program", "missing", "spurious", "novel alleles found", "false novel"]
    return {
        "comparison": table(["sample", *programs], rows),
        "peers": table(
            [*header, "CPU seconds", "peak MB"], (row for r in samples for row in _details(r))
        ),
    }


SECTION = Section(jobs, show)
