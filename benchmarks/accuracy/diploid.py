"""Subjects from GenAIRR, a simulator that shares nothing with ours."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from gls_airr.inference.method import genotype_sample
from gls_airr.inference.settings import Settings

from .markdown import table
from .people import found, tally, total
from .samples import aligned_file, human, read_truth
from .scores import score_genotype
from .section import Job, Plan, Record, Section


def measure(folder: Path) -> Record:
    truth = read_truth(folder / "truth.fasta")
    genotype = genotype_sample(
        aligned_file(folder / "reads.fasta.gz", human()), human(), Settings()
    )
    return {"counts": tally(truth, score_genotype(truth, genotype, human()))}


def jobs(plan: Plan) -> list[Job]:
    truths = sorted(plan.diploid.glob("*/truth.fasta")) if plan.diploid else []
    return [partial(measure, truth.parent) for truth in truths]


def show(records: Sequence[Record], images: Path) -> dict[str, str]:
    counts = total(records)
    row = [len(records), counts["missing"], counts["spurious"], found(counts, "novel")]
    return {"diploid": table(["samples", "missing", "spurious", "novel alleles found"], [row])}


SECTION = Section(jobs, show)
