"""Why the paper's method errs more on our full repertoires than on the paper's."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from statistics import fmean
from typing import Any

from gls_airr.simulation.settings import SimulationSettings, preset

from .full import FIRST_SEED, SAMPLES
from .markdown import mean_and_error, table
from .samples import LEVELS, human, paper_set, simulated
from .scores import score_alleles
from .section import Job, Plan, Record, Section

CASES: dict[str, tuple[str, dict[str, Any]]] = {
    "`low-shm`": ("low-shm", {}),
    "with `--selected-sites 0`": ("low-shm", {"selected_sites": 0}),
    "`high-shm`": ("high-shm", {}),
    "with `--load-spread 0.8`": ("high-shm", {"load_spread": 0.8}),
}
_LIGHT_LOAD = 2


def measure(case: str, settings: SimulationSettings) -> Record:
    simulation, sample = simulated(settings)
    return score_alleles(simulation.truth_v, paper_set(sample), human()) | {
        "case": case,
        "light": float((sample.repertoires["IGH"].reads.mismatches <= _LIGHT_LOAD).mean()),
        "templates": [true.template.name for true in simulation.genotype.v if true.template],
    }


def jobs(plan: Plan) -> list[Job]:
    return [
        partial(measure, case, preset(level, seed=seed, reads=plan.reads(50_000), **changes))
        for case, (level, changes) in CASES.items()
        for seed in plan.seeds(FIRST_SEED + SAMPLES * list(LEVELS).index(level), SAMPLES)
    ]


def _row(case: str, records: Sequence[Record]) -> list[str]:
    templates = (len(set(r["spurious"]) & set(r["templates"])) for r in records)
    return [
        case,
        f"{fmean(record['light'] for record in records):.1%}",
        *(mean_and_error([len(r[kind]) for r in records]) for kind in ("missing", "spurious")),
        f"{fmean(templates):.1f}",
        f"{fmean(len(record['novel_spurious']) for record in records):.1f}",
    ]


def show(records: Sequence[Record], images: Path) -> dict[str, str]:
    header = ["`--no-refine` on", f"reads with at most {_LIGHT_LOAD} mutations", "missing"]
    header += ["spurious", "of which absent templates", "of which novel"]
    rows = (_row(case, [r for r in records if r["case"] == case]) for case in CASES)
    return {"causes": table(header, rows)}


SECTION = Section(jobs, show)
