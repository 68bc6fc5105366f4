"""Samples that this project did not make: partis's simulations, and real repertoires."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from gls_airr.germline import Reference
from gls_airr.inference.method import genotype_sample

from .markdown import names, table
from .samples import (
    LABELS,
    METHODS,
    aligned,
    aligned_file,
    human,
    model_without,
    read_sequences,
    read_truth,
)
from .scores import error_rows, score_genotype
from .section import Job, Plan, Record, Section


class Case(NamedTuple):
    """Paths are under the data folder."""

    reads: str
    truth: str = ""
    reference: str = ""
    first_reads: int = 0
    person: str = ""
    """Whom the mutation profile must not have been learned from."""

    def known(self, data: Path) -> Reference:
        return human(data / self.reference) if self.reference else human()


def _partis(name: str, first_reads: int = 0) -> Case:
    reads, truth = (f"simulated/{name}/{file}" for file in ("reads.fasta.gz", "truth_v.fasta"))
    return Case(reads, truth, "simulated/reference.fasta", first_reads)


def _donor(cells: str, locus: str) -> Case:
    reads, truth = f"real/donor3/{cells}_{locus}.fasta.gz", f"real/donor3/truth_{locus}.fasta"
    return Case(reads, truth, person="donor3")


CASES = {
    "low1": _partis("low1"),
    "high1": _partis("high1"),
    "high2": _partis("high2"),
    "high1, first 5,000 reads": _partis("high1", first_reads=5000),
    "donor 3 naive IGH": _donor("naive", "IGH"),
    "donor 3 memory IGH": _donor("memory", "IGH"),
    "donor 3 plasmablast IGH": _donor("plasmablast", "IGH"),
    "donor 3 naive IGK": _donor("naive", "IGK"),
    "donor 3 memory IGK": _donor("memory", "IGK"),
    "pgp1": Case("real/pgp1/rearrangements.tsv.gz", reference="real/pgp1/reference_2014.fasta"),
    "clonal_454": Case("real/clonal_454/30512.fasta.gz"),
}
DONOR_J = {"IGHJ1*01", "IGHJ2*01", "IGHJ3*02", "IGHJ4*02", "IGHJ5*02", "IGHJ6*03"}
# It shares a SNP position with another allele of its gene, which the paper's method cannot follow.
PGP1_HARD_ALLELE = "IGHV1-69*04"


def measure(name: str, plan: Plan, methods: Iterable[str] = METHODS) -> Record:
    case, data = CASES[name], plan.data
    assert data
    model = model_without(plan, case.person) if case.person else None
    reference = case.known(data)
    sample = (
        aligned(read_sequences(data / case.reads)[: case.first_reads], reference)
        if case.first_reads
        else aligned_file(data / case.reads, reference)
    )
    record: Record = {"name": name, "reads": len(sample.fates)}
    for method in methods:
        genotype = genotype_sample(sample, reference, METHODS[method], model=model)
        record[method] = {
            "v": [allele.name for allele in genotype.alleles("V")],
            "j": [allele.name for allele in genotype.alleles("J")],
            "novel": [finding.allele.name for finding in genotype.called if finding.novel],
        }
        if case.truth:
            record[method] |= score_genotype(read_truth(data / case.truth), genotype, reference)
    return record


def jobs(plan: Plan) -> list[Job]:
    return [
        partial(measure, name, plan)
        for name, case in CASES.items()
        if plan.profiles and plan.has(case.reads, case.truth, case.reference)
    ]


def _score_row(record: Record) -> list[str]:
    name, default = record["name"], record["default"]
    true = len(default["correct"]) + len(default["missing"])
    novel = len(default["novel_correct"]) + len(default["novel_missing"])
    ours = [
        f"{len(score['missing'])} / {len(score['spurious'])} ({len(score['novel_correct'])})"
        for score in (record[method] for method in METHODS)
    ]
    return [name, f"{true} ({novel})", *ours]


def _j_set(called: Sequence[str]) -> str:
    differences = {"lacks": DONOR_J - set(called), "adds": set(called) - DONOR_J}
    wrong = [f"{verb} {names(sorted(each))}" for verb, each in differences.items() if each]
    return "; ".join(wrong) or "right"


def _check_rows(record: Record) -> Iterator[list[str]]:
    name, results = record["name"], [record[method] for method in METHODS]
    if not CASES[name].truth:
        yield [f"{name}: novel alleles", *(names(each["novel"]) for each in results)]
    if name == "pgp1":
        verdicts = ("called" if PGP1_HARD_ALLELE in each["v"] else "missing" for each in results)
        yield [f"{name}: `{PGP1_HARD_ALLELE}`", *verdicts]
    if name.startswith("donor 3"):
        yield [f"{name}: false novel V", *(names(each["novel_spurious"]) for each in results)]
        if name.endswith("IGH"):
            yield [f"{name}: J set", *(_j_set(each["j"]) for each in results)]


def show(records: Sequence[Record], images: Path) -> dict[str, str]:
    methods = [LABELS[method] for method in METHODS]
    scored = [record for record in records if CASES[record["name"]].truth]
    errors = [[record["name"], *row] for record in scored for row in error_rows(record["default"])]
    return {
        "external": table(
            ["sample", "true alleles (novel)", *methods],
            map(_score_row, scored),
        ),
        "external-checks": table(
            ["check", *methods], (row for record in records for row in _check_rows(record))
        ),
        "external-errors": table(
            ["sample", "error", "allele", "clones", "confidence", "listed as"], errors
        ),
    }


SECTION = Section(jobs, show)
