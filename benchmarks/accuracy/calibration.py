"""Whether `confidence` is the chance that a finding is true."""

from bisect import bisect_right
from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from math import sqrt
from pathlib import Path
from statistics import fmean

from matplotlib.figure import Figure

from gls_airr.inference.method import genotype_sample
from gls_airr.inference.settings import Settings
from gls_airr.simulation.settings import SimulationSettings, preset

from .markdown import table
from .samples import LEVELS, human, simulated
from .scores import score_genotype
from .section import Job, Plan, Record, Section

# Large samples leave little in doubt, so small ones are added to fill the middle of the range.
FIRST_SEED, SAMPLES = 5101, 8
SIZES = (2000, 4000, 10_000)
EDGES = (0, 0.01, 0.1, 0.3, 0.5, 0.7, 0.9, 0.99, 1)
KINDS = ("known", "novel")


def measure(settings: SimulationSettings) -> Record:
    simulation, sample = simulated(settings)
    genotype = genotype_sample(sample, human(), Settings())
    return {"seed": settings.seed, "default": score_genotype(simulation.truth_v, genotype, human())}


def jobs(plan: Plan) -> list[Job]:
    cases = [(level, size) for level in LEVELS for size in SIZES]
    return [
        partial(measure, preset(level, seed=seed, reads=plan.reads(size), templates="mixed"))
        for number, (level, size) in enumerate(cases)
        for seed in plan.seeds(FIRST_SEED + SAMPLES * number, SAMPLES)
    ]


def _binned(records: Sequence[Record], kind: str, edges: Sequence[float]) -> list[list[Record]]:
    bins: list[list[Record]] = [[] for _ in edges[1:]]
    for record in records:
        for finding in record["default"]["findings"]:
            if KINDS[finding["novel"]] == kind and finding["confidence"] >= edges[0]:
                bins[bisect_right(edges[1:-1], finding["confidence"])].append(finding)
    return bins


def _stated(findings: Sequence[Record]) -> float:
    return fmean(finding["confidence"] for finding in findings)


def _observed(findings: Sequence[Record]) -> float:
    return fmean(finding["true_name"] is not None for finding in findings)


def _wilson(share: float, count: int, z: float = 1.96) -> tuple[float, float]:
    centre = (count * share + z**2 / 2) / (count + z**2)
    reach = z * sqrt(count * share * (1 - share) + z**2 / 4) / (count + z**2)
    return centre - reach, centre + reach


def _plot(binned: dict[str, list[list[Record]]], path: Path) -> None:
    figure = Figure(figsize=(8, 4.2), layout="constrained")
    for axes, (kind, bins) in zip(figure.subplots(1, 2, sharey=True), binned.items(), strict=True):
        axes.plot([0, 1], [0, 1], color="#bbbbbb", linestyle="--")
        for findings in filter(None, bins):
            stated, observed = _stated(findings), _observed(findings)
            axes.vlines(stated, *_wilson(observed, len(findings)), color="#0072b2")
            axes.plot(stated, observed, "o", color="#0072b2")
        axes.set(title=f"{kind} V alleles", xlabel="mean confidence")
    figure.axes[0].set_ylabel("share that are true, with 95% interval")
    figure.savefig(path, dpi=100)


def _cells(findings: Sequence[Record]) -> list[str]:
    if not findings:
        return ["0", "", ""]
    return [f"{len(findings):,}", f"{_stated(findings):.1%}", f"{_observed(findings):.1%}"]


def binned_rows(records: Sequence[Record], edges: Sequence[float]) -> str:
    header = [cell for kind in KINDS for cell in (f"{kind} findings", "mean confidence", "true")]
    binned = (_binned(records, kind, edges) for kind in KINDS)
    rows = [
        [f"{low} to {high}", *_cells(known), *_cells(novel)]
        for (low, high), known, novel in zip(pairwise(edges), *binned, strict=True)
    ]
    return table(["confidence", *header], rows)


def show(records: Sequence[Record], images: Path) -> dict[str, str]:
    binned = {kind: _binned(records, kind, EDGES) for kind in KINDS}
    _plot(binned, images / "validation-calibration.png")
    return {"calibration": binned_rows(records, EDGES)}


SECTION = Section(jobs, show, pooled=("full", "artefacts", "unusual"))
