"""The paper's method with each threshold on which the paper's text and partis differ."""

from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from functools import partial
from pathlib import Path
from statistics import fmean
from typing import Any

from gls_airr.inference.sample import Sample
from gls_airr.inference.settings import PruneOptions, Settings
from gls_airr.simulation.settings import SimulationSettings, preset

from .markdown import mean_and_error, table
from .samples import LEVELS, aligned_file, human, paper_set, read_truth, simulated
from .scores import score_alleles
from .section import Job, Plan, Record, Section

# These samples help to choose defaults, so they are not those of any other section.
FIRST_SEED = 201
DEFAULTS = "the defaults"
PARTIS_SAMPLES = ("low1", "high1", "high2")

Values = Mapping[str, Any]

# Each difference: the value in the text, and that in partis 1.0.29.
DIFFERENCES: tuple[dict[str, Values], dict[str, Values]] = (
    {
        "one-piece ε at least 4.5": {"min_one_piece_error": 4.5},
        "two-piece ε at most 1.95, never waived": {
            "max_two_piece_error": 1.95,
            "waiver_ratio": 1e9,
        },
        "smallest ratio 2.75": {"min_ratio": 2.75},
        "8 mutations in bin N": {"min_mutated_in_bin": 8},
        "window of 10 bins around N": {"centred_window": True},
        "discontinuity 2.5σ": {
            "jump_sigmas_one": 2.5,
            "jump_sigmas_few": 2.5,
            "jump_sigmas_many": 2.5,
        },
        "bin totals within 3σ": {"compare_totals": True, "compatible_sigmas": 3.0},
        "groups under 8 SNPs, single linkage": {"group_snps": 8, "single_linkage": True},
    },
    {
        "one-piece ε at least 1.95": {"min_one_piece_error": 1.95},
        "two-piece ε at most 4.5, waived at ratio 4.25": {
            "max_two_piece_error": 4.5,
            "waiver_ratio": 4.25,
        },
        "smallest ratio 2.25": {"min_ratio": 2.25},
        "7 mutations in bin N": {"min_mutated_in_bin": 7},
        "window of bins 0 to N+9": {"centred_window": False},
        "discontinuity 2.25σ, 2.5σ or 3.5σ by N": {
            "jump_sigmas_one": 2.25,
            "jump_sigmas_few": 2.5,
            "jump_sigmas_many": 3.5,
        },
        "frequency jumps within 4.5σ": {"compare_totals": False, "compatible_sigmas": 4.5},
        "groups under 6 SNPs, greedy": {"group_snps": 6, "single_linkage": False},
    },
)


def _with(values: Values) -> Settings:
    pruning = {item.name for item in fields(PruneOptions)}
    default = Settings()
    return replace(
        default,
        prune=replace(default.prune, **{k: v for k, v in values.items() if k in pruning}),
        calls=replace(default.calls, **{k: v for k, v in values.items() if k not in pruning}),
    )


def variants() -> dict[str, Settings]:
    """The defaults, and each published value that is not among them."""
    changed: dict[str, Settings] = {}
    for source, differences in zip(("the text", "partis"), DIFFERENCES, strict=True):
        changed |= {f"{name} ({source})": _with(values) for name, values in differences.items()}
        together = {key: value for each in differences.values() for key, value in each.items()}
        changed[f"every value of {source}"] = _with(together)
    distinct = {Settings(): DEFAULTS}
    for name, settings in changed.items():
        distinct.setdefault(settings, name)
    return {name: settings for settings, name in distinct.items()}


def _scores(sample: Sample, truth: Mapping[str, str]) -> Record:
    reference = sample.repertoires["IGH"].reference
    return {
        name: score_alleles(truth, paper_set(sample, each), reference)
        for name, each in variants().items()
    }


def measure(level: str, settings: SimulationSettings) -> Record:
    simulation, sample = simulated(settings)
    scores = _scores(sample, simulation.truth_v)
    return {"group": LEVELS[level], "seed": settings.seed, "scores": scores}


def measure_partis(folder: Path) -> Record:
    sample = aligned_file(folder / "reads.fasta.gz", human(folder.parent / "reference.fasta"))
    scores = _scores(sample, read_truth(folder / "truth_v.fasta"))
    return {"group": "partis's samples", "name": folder.name, "scores": scores}


def jobs(plan: Plan) -> list[Job]:
    own: list[Job] = [
        partial(measure, level, preset(level, seed=seed, reads=plan.reads(50_000)))
        for number, level in enumerate(LEVELS)
        for seed in plan.seeds(FIRST_SEED + 10 * number, 10)
    ]
    folders = [f"simulated/{name}" for name in PARTIS_SAMPLES]
    if plan.data and plan.has(*folders):
        return [*own, *(partial(measure_partis, plan.data / folder) for folder in folders)]
    return own


def show(records: Sequence[Record], images: Path) -> dict[str, str]:
    header, rows = ["setting"], {name: [name] for name in records[0]["scores"]}
    for group in dict.fromkeys(record["group"] for record in records):
        header += [group, "change"]
        samples = [record["scores"] for record in records if record["group"] == group]
        for name, row in rows.items():
            means = (fmean(len(s[name][kind]) for s in samples) for kind in ("missing", "spurious"))
            changes = [_errors(scores[name]) - _errors(scores[DEFAULTS]) for scores in samples]
            row.append(" / ".join(f"{mean:.1f}" for mean in means))
            row.append("" if name == DEFAULTS else mean_and_error(changes, sign="+"))
    return {"thresholds": table(header, rows.values())}


def _errors(score: Record) -> int:
    return len(score["missing"]) + len(score["spurious"])


SECTION = Section(jobs, show)
