"""Samples with no novel allele, and with the things that pass for one."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from gls_airr.inference.method import genotype_sample
from gls_airr.simulation.settings import SimulationSettings, preset

from .markdown import table
from .samples import LABELS, LEVELS, METHODS, human, simulated
from .scores import score_genotype
from .section import Job, Plan, Record, Section

FIRST_SEED, SAMPLES = 3001, 10

# Selected sites are in every preset.
troubled = partial(
    preset,
    novel_snps="none",
    clone_size=3,
    huge_clones=5,
    sequencing_error=0.003,
    chimera_share=0.02,
)


def measure(level: str, settings: SimulationSettings) -> Record:
    simulation, sample = simulated(settings)
    record: Record = {"level": level, "reads": settings.reads, "seed": settings.seed}
    for method, options in METHODS.items():
        genotype = genotype_sample(sample, human(), options)
        record[method] = score_genotype(simulation.truth_v, genotype, human())
        record[method]["novel"] = [f.allele.name for f in genotype.called if f.novel]
    return record


def jobs(plan: Plan) -> list[Job]:
    cases = [
        (level, seed, 50_000)
        for number, level in enumerate(LEVELS)
        for seed in plan.seeds(FIRST_SEED + SAMPLES * number, SAMPLES)
    ]
    cases.append(("low-shm", plan.seeds(FIRST_SEED + len(cases), 1)[0], 1_000_000))
    return [
        partial(measure, level, troubled(level, seed=seed, reads=plan.reads(reads)))
        for level, seed, reads in cases
    ]


def show(records: Sequence[Record], images: Path) -> dict[str, str]:
    rows = []
    for level, reads in dict.fromkeys((record["level"], record["reads"]) for record in records):
        group = [r for r in records if (r["level"], r["reads"]) == (level, reads)]
        for method in METHODS:
            scores = [record[method] for record in group]
            novel, spurious, novel_v, missing = (
                sum(len(score[kind]) for score in scores)
                for kind in ("novel", "spurious", "novel_spurious", "missing")
            )
            samples = f"{len(group)} × {reads:,} reads, {LEVELS[level]}"
            rows.append([samples, LABELS[method], novel, spurious - novel_v, missing])
    header = ["samples", "method", "false novel V or J", "spurious known V", "missing V"]
    return {"artefacts": table(header, rows)}


SECTION = Section(jobs, show)
