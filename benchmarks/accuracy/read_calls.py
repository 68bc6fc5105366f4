"""How well single reads of partis's simulations are annotated."""

import csv
import gzip
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import fmean

from gls_airr.inference.method import genotype_sample
from gls_airr.inference.personal_set import personal_reference
from gls_airr.reference.loading import read_v_set

from .annotation import annotate, mean_naive_distance
from .markdown import table
from .samples import LABELS, METHODS, aligned, human, read_sequences
from .section import Job, Plan, Record, Section

SAMPLES = ("low1", "high1")


def _gene(call: str) -> str:
    return call.partition("*")[0]


def measure(folder: Path) -> Record:
    known = human(folder.parent / "reference.fasta")
    sequences = read_sequences(folder / "reads.fasta.gz")
    with gzip.open(folder / "truth_reads.tsv.gz", "rt") as file:
        truth = list(csv.DictReader(file, delimiter="\t"))
    true_set = read_v_set(folder / "truth_v.fasta", known)
    gapped = {name: a.gapped for a in true_set for name in (a.name, *a.aliases)}
    germlines = [gapped[row["v_call"]] for row in truth]

    sample, distances = aligned(sequences, known), {}
    for method, options in METHODS.items():
        personal = personal_reference(known, genotype_sample(sample, known, options))
        distances[method] = mean_naive_distance(germlines, annotate(sequences, personal))
    d_and_j = (allele for allele in known.alleles if allele.segment != "V")
    calls = annotate(sequences, replace(known, alleles=(*true_set, *d_and_j)))
    distances["true"] = mean_naive_distance(germlines, calls)
    reads = list(zip(truth, calls["v_call"], calls["j_call"], strict=True))
    return {
        "name": folder.name,
        "naive_distance": distances,
        "v_call": fmean(row["v_call"] in v.split(",") for row, v, _ in reads),
        "j_gene": fmean(_gene(row["j_call"]) == _gene(j) for row, _, j in reads),
    }


def jobs(plan: Plan) -> list[Job]:
    return [
        partial(measure, plan.data / "simulated" / name)
        for name in SAMPLES
        if plan.data and plan.has(f"simulated/{name}")
    ]


def show(records: Sequence[Record], images: Path) -> dict[str, str]:
    samples = [record["name"] for record in records]
    labels = {method: LABELS[method] for method in METHODS} | {"true": "the true V set"}
    distances = [
        [label, *(f"{record['naive_distance'][key]:.3f}" for record in records)]
        for key, label in labels.items()
    ]
    checks = {"v_call": "`v_call` holds the true allele", "j_gene": "the first J gene is right"}
    calls = [[label, *(f"{r[key]:.1%}" for r in records)] for key, label in checks.items()]
    tables = (
        table(["naive distance", *samples], distances),
        table(["reads, given the true V set", *samples], calls),
    )
    return {"read-calls": "\n\n".join(tables)}


SECTION = Section(jobs, show)
