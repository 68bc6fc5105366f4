"""The paper's full-repertoire table."""

from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

import numpy as np

from gls_airr.inference.method import genotype_sample
from gls_airr.inference.personal_set import personal_reference
from gls_airr.simulation.settings import SimulationSettings, preset

from .annotation import annotate, mean_naive_distance
from .markdown import mean_and_error, table
from .published import PAPER
from .samples import LABELS, LEVELS, METHODS, human, simulated
from .scores import error_rows, score_alleles, score_genotype
from .section import Job, Plan, Record, Section

FIRST_SEED, SAMPLES = 1001, 10
# The reads are in random order, and this many fix a mean far better than samples agree.
NAIVE_READS = 10_000


def measure(level: str, settings: SimulationSettings) -> Record:
    simulation, sample = simulated(settings, with_truth=True)
    repertoire = sample.repertoires["IGH"]
    nearest = [repertoire.known("V")[i] for i in np.unique(repertoire.reads.nearest)]
    record: Record = {"level": level, "seed": settings.seed}
    record["whole"] = score_alleles(simulation.truth_v, nearest, human())
    references = {"whole": human()}
    for method, options in METHODS.items():
        genotype = genotype_sample(sample, human(), options)
        record[method] = score_genotype(simulation.truth_v, genotype, human())
        references[method] = personal_reference(human(), genotype)
    germlines = simulation.truth["germline_alignment"][:NAIVE_READS]
    for method, reference in references.items():
        annotation = annotate(simulation.sequences[:NAIVE_READS], reference)
        record[method]["naive_distance"] = mean_naive_distance(germlines, annotation)
    return record


def jobs(plan: Plan) -> list[Job]:
    return [
        partial(measure, level, preset(level, seed=seed, reads=plan.reads(50_000)))
        for number, level in enumerate(LEVELS)
        for seed in plan.seeds(FIRST_SEED + SAMPLES * number, SAMPLES)
    ]


def _rows(records: Sequence[Record], level: str) -> Iterator[list[str]]:
    for name, figures in PAPER[level].items():
        yield [f"the paper: {name}", *figures, ""]
    for method, label in LABELS.items():
        scores = [record[method] for record in records if record["level"] == level]
        counts = [[len(s[kind]) for s in scores] for kind in ("missing", "spurious", "correct")]
        found, lost = (sum(len(s[f"novel_{k}"]) for s in scores) for k in ("correct", "missing"))
        yield [
            f"**gls-airr: {label}**",
            *map(mean_and_error, counts),
            mean_and_error([score["naive_distance"] for score in scores], digits=3),
            f"{found} of {found + lost}",
        ]


def show(records: Sequence[Record], images: Path) -> dict[str, str]:
    header = ["missing", "spurious", "correct", "naive distance", "novel alleles found"]
    tables = [table([label, *header], _rows(records, level)) for level, label in LEVELS.items()]
    errors = [
        [f"{LEVELS[record['level']]}, {record['seed']}", *row]
        for record in records
        for row in error_rows(record["default"])
    ]
    header = ["sample, seed", "error", "allele", "clones", "confidence", "listed as"]
    return {"full": "\n\n".join(tables), "full-errors": table(header, errors)}


SECTION = Section(jobs, show)
