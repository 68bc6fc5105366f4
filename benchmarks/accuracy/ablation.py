"""The model with each of its rules switched off in turn."""

from collections import Counter
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from gls_airr.inference.clones import find_clones
from gls_airr.inference.method import genotype_sample, paper_method
from gls_airr.inference.profile.files import bundled_profile
from gls_airr.inference.refine.genotyping import Model
from gls_airr.inference.sample import Sample
from gls_airr.inference.settings import Settings
from gls_airr.simulation.settings import SimulationSettings, preset

from .artefacts import troubled
from .markdown import table
from .people import IMPLANTER, switched, tally
from .rules import RULES, without
from .samples import human, model_without, simulated
from .scores import score_genotype
from .section import Job, Plan, Record, Section

PEOPLE, FIRST_SEED = ("SCov1", "s27", "s3"), 6001
WHOLE = "none: the whole model"


def _each_rule(kind: str, sample: Sample, truth: dict[str, str], model: Model) -> Record:
    settings, record = Settings(), {}
    start = [
        allele
        for repertoire in sample.repertoires.values()
        for allele in paper_method(repertoire, find_clones(repertoire, settings.clones), settings)[
            0
        ]
    ]
    for rule in (WHOLE, *RULES):
        changed = model if rule == WHOLE else without(rule, model)
        genotype = genotype_sample(sample, human(), settings, start, changed)
        record[rule] = tally(truth, score_genotype(truth, genotype, human()))
    return {"kind": kind, "rules": record}


def of_person(plan: Plan, person: str) -> Record:
    assert plan.data
    return _each_rule("people", *switched(plan.data, person, 1), model_without(plan, person))


def of_simulation(settings: SimulationSettings) -> Record:
    simulation, sample = simulated(settings)
    return _each_rule("simulations", sample, simulation.truth_v, Model(bundled_profile("human")))


def jobs(plan: Plan) -> list[Job]:
    if not (plan.profiles and plan.has("people", IMPLANTER)):
        return []
    seed, reads = plan.seeds(FIRST_SEED, 1)[0], plan.reads(15_000)
    samples = (
        preset("high-shm", seed=seed, reads=reads),
        troubled("low-shm", seed=seed, reads=reads),
    )
    return [
        *(partial(of_person, plan, person) for person in PEOPLE),
        *(partial(of_simulation, settings) for settings in samples),
    ]


def show(records: Sequence[Record], images: Path) -> dict[str, str]:
    kinds, rows = ("people", "simulations"), []
    for rule in records[0]["rules"]:
        totals = (
            sum((Counter(r["rules"][rule]) for r in records if r["kind"] == kind), Counter())
            for kind in kinds
        )
        rows.append(
            [rule, *(f"{c['missing']} / {c['spurious']} / {c['false novel']}" for c in totals)]
        )
    return {"ablation": table(["rule switched off", *kinds], rows)}


SECTION = Section(jobs, show)
