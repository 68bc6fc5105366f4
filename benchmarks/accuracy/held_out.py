"""Real alleles, taken out of the reference, that should come back as novel ones."""

import random
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from gls_airr.comparison.distance import nearest
from gls_airr.germline import name_order
from gls_airr.inference.findings import CALLED
from gls_airr.inference.method import genotype_sample
from gls_airr.inference.settings import Settings

from .markdown import names, table
from .samples import aligned_file, human, model_without, read_truth
from .scores import score_genotype
from .section import Job, Plan, Record, Section

SEED, ALLELES = 1001, 10
CELLS = ("naive", "memory")


def measure(plan: Plan, cells: str, seed: int) -> Record:
    assert plan.data
    folder = plan.data / "real" / "donor3"
    truth = read_truth(folder / "truth_IGH.fasta")
    known = [header for header in truth if not {"novel", "optional"} & set(header.split())]
    drawn = sorted(random.Random(seed).sample(known, ALLELES), key=name_order)
    cores = {truth[header] for header in drawn}
    kept = tuple(a for a in human().alleles if a.segment != "V" or a.core not in cores)
    reference = replace(human(), alleles=kept)
    others = {allele.name: allele.core for allele in reference.select("V", "IGH")}
    sample = aligned_file(folder / f"{cells}_IGH.fasta.gz", reference)
    genotype = genotype_sample(sample, reference, Settings(), model=model_without(plan, "donor3"))
    return {
        "cells": cells,
        "distances": {h.split()[0]: nearest(truth[h], others).distance for h in drawn},
        "default": score_genotype(truth, genotype, reference),
    }


def jobs(plan: Plan) -> list[Job]:
    return [
        partial(measure, plan, cells, plan.seeds(SEED, 1)[0])
        for cells in CELLS
        if plan.profiles and plan.has(f"real/donor3/{cells}_IGH.fasta.gz")
    ]


def _outcome(record: Record, name: str) -> str:
    listed = [each for each in record["default"]["findings"] if each["true_name"] == name]
    if not listed:
        return "not listed"
    best = max(listed, key=lambda each: (each["status"] == CALLED, each["confidence"]))
    if best["status"] == CALLED:
        return f"found, {best['clones']} clones"
    return f"{best['status']} at {best['confidence']:.2f}, {best['clones']} clones"


def show(records: Sequence[Record], images: Path) -> dict[str, str]:
    distances = records[0]["distances"]
    rows = [
        [f"`{name}`", distance, *(_outcome(record, name) for record in records)]
        for name, distance in distances.items()
    ]
    scores = [record["default"] for record in records]
    back = (len(set(distances) & set(score["correct"])) for score in scores)
    rows.append(["**found**", "", *(f"**{count} of {len(distances)}**" for count in back)])
    rows.append(["false novel alleles", "", *(names(score["novel_spurious"]) for score in scores)])
    header = ["taken out", "bases from the nearest left", *(f"{r['cells']} cells" for r in records)]
    return {"held-out": table(header, rows)}


SECTION = Section(jobs, show)
