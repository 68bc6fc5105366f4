"""The paper's six single-variable panels, on repertoires of one gene."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from statistics import fmean
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gls_airr.inference.method import genotype_sample
from gls_airr.simulation.settings import SimulationSettings, preset

from .markdown import standard_error, table
from .samples import LABELS, METHODS, human, paper_set, simulated
from .scores import score_alleles
from .section import Job, Plan, Record, Section

FIRST_SEED, SAMPLES = 2101, 10
SIZES = (300, 1000, 3000, 10_000)
COLOURS = ("#0072b2", "#e69f00", "#cc79a7")
KINDS = ("missing", "spurious")

Changes = dict[str, Any]

# Changes to the `sparse` preset. A case that several panels show is run once.
PANELS: dict[str, dict[str, Changes]] = {
    "mean V mutation": {
        "0.02": {"mutation_rate": 0.02},
        "0.06": {},
        "0.12": {"mutation_rate": 0.12},
    },
    "novel-to-known ratio": {
        "1": {},
        "0.3": {"novel_ratio": 0.3},
        "0.1": {"novel_ratio": 0.1},
    },
    "SNPs": {"1": {}, "3": {"novel_snps": "3"}, "6": {"novel_snps": "6"}},
    "SNPs of two alleles": {
        "1 + 1": {"novel_snps": "1,1"},
        "1 + 3": {"novel_snps": "1,3"},
        "2 + 3": {"novel_snps": "2,3"},
    },
    "reads per clone": {"1": {}, "3": {"clone_size": 3}, "10": {"clone_size": 10}},
    "trees, 3 reads per clone": {
        "ladder": {"clone_size": 3, "tree_balance": 0.05},
        "random": {"clone_size": 3},
        "even": {"clone_size": 3, "tree_balance": 1},
    },
}


def measure(changes: Changes, size: int, settings: SimulationSettings) -> Record:
    simulation, sample = simulated(settings)
    record: Record = {"changes": changes, "size": size, "seed": settings.seed}
    sets = {
        "paper": paper_set(sample),
        "default": genotype_sample(sample, human(), METHODS["default"]).alleles(),
    }
    for method, alleles in sets.items():
        record[method] = score_alleles(simulation.truth_v, alleles, human())
    return record | {"true_alleles": len(simulation.truth_v)}


def jobs(plan: Plan) -> list[Job]:
    cases = {repr(changes): changes for panel in PANELS.values() for changes in panel.values()}
    return [
        partial(measure, changes, size, preset("sparse", seed=seed, reads=size, **changes))
        for changes in cases.values()
        for size in (SIZES[:2] if plan.trial else SIZES)
        for seed in plan.seeds(FIRST_SEED, SAMPLES)
    ]


def _shares(records: Sequence[Record], method: str, kind: str) -> list[float]:
    return [len(record[method][kind]) / record["true_alleles"] for record in records]


def _by_size(records: Sequence[Record]) -> dict[int, list[Record]]:
    sizes = sorted({record["size"] for record in records})
    return {size: [record for record in records if record["size"] == size] for size in sizes}


def _draw(axes: Axes, records: Sequence[Record], title: str, method: str, kind: str) -> None:
    for number, (label, changes) in enumerate(PANELS[title].items()):
        groups = _by_size([record for record in records if record["changes"] == changes])
        shares = [_shares(group, method, kind) for group in groups.values()]
        # Lines that coincide are set a little apart.
        sizes = [size * 1.06 ** (number - 1) for size in groups]
        means, errors = list(map(fmean, shares)), list(map(standard_error, shares))
        axes.errorbar(sizes, means, errors, color=COLOURS[number], marker="os^"[number], ms=4)
        axes.lines[-1].set_label(label)
    axes.set(xscale="log")
    axes.set_xticks(SIZES, [f"{size:,}" for size in SIZES], fontsize=8)
    axes.minorticks_off()
    axes.grid(axis="y", color="#eeeeee")


def _plot(records: Sequence[Record], path: Path) -> None:
    figure = Figure(figsize=(10, 12), layout="constrained")
    columns = [(method, kind) for method in METHODS for kind in KINDS]
    grid = figure.subplots(len(PANELS), len(columns), sharex=True, sharey="row")
    for title, row in zip(PANELS, grid, strict=True):
        for axes, (method, kind) in zip(row, columns, strict=True):
            _draw(axes, records, title, method, kind)
        row[0].set_ylim(-0.04, max(row[0].get_ylim()[1], 0.7))
        row[-1].legend(title=title, frameon=False, fontsize=9, title_fontsize=9)
    for axes, (method, kind) in zip(grid[0], columns, strict=True):
        axes.set_title(f"{LABELS[method].strip('`')}: {kind}", fontsize=11)
    figure.supxlabel("reads")
    figure.supylabel("alleles, as a share of the true set")
    figure.savefig(path, dpi=90)


def show(records: Sequence[Record], images: Path) -> dict[str, str]:
    _plot(records, images / "validation-sparse.png")
    groups = _by_size(records)
    rows = [
        [f"{LABELS[method]}: {kind}"]
        + [f"{fmean(_shares(group, method, kind)):.1%}" for group in groups.values()]
        for method in METHODS
        for kind in KINDS
    ] + [
        [f"{LABELS[method]}: false novel alleles, in all"]
        + [str(sum(len(r[method]["novel_spurious"]) for r in group)) for group in groups.values()]
        for method in METHODS
    ]
    return {"sparse": table(["all cases together", *(f"{n:,} reads" for n in groups)], rows)}


SECTION = Section(jobs, show)
