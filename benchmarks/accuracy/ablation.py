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
from .rules import PROFILE, RULES, without
from .samples import human, model_without, simulated
from .scores import score_genotype
from .section import Job, Plan, Record, Section

PEOPLE, FIRST_SEED = ("SCov1", "s27", "s3"), 6001
WHOLE = "none: the whole model"
MEANINGS = {
    PROFILE: "Other people's clones say how often each site mutates.",
    "a site's spread between people": "A site that varies between people is less certain.",
    "fitted trust": "The sample decides how far the profile is trusted.",
    "fitted widening": "The sample decides how far its rates may stray from the usual ones.",
    "selected sites": "Selection may make one mutation common in a gene.",
    "unseen selected sites": "Some selected sites are assumed even if none stands out.",
    "linked SNPs before the fit": "Alleles of several SNPs are added before rates are fitted.",
    "loss of carriers": "Further mutation may erase a change.",
    "capped bins": "Clones with one number of mutations have a limited weight.",
    "pooled loads of distant genes": "Against a distant gene, all clones are counted together.",
    "linked mutations": "One mutation makes another likelier in the same clone.",
    "bases known in the family": "A SNP is likelier if a related gene has its base.",
    "further alleles of a gene": "Each further allele of a gene is less likely.",
    "rival sequences": "Similar sequences are tried in an allele's place.",
    "sequencing error": "Read errors may explain a few clones.",
    "stray reads": "A few reads may be strays, or be aligned to the wrong gene.",
    "another person's cells": "A rare known allele may come from contamination.",
    "slipped bases": "A lost or extra base may look like several SNPs.",
    "trimming": "Recombination may replace the last bases of V.",
    "chimeras": "PCR may join parts of two alleles.",
    "expanded clones": "One large clone may have been counted as many.",
    "indels": "An insertion or deletion may be a mutation and not an allele.",
    "last bases of V": "A difference at the end of V must be confirmed by the bases after it.",
    "filter `recurrent_change`": "A rare change that several genes share is not called.",
    "filter `outvoted_base`": "An allele is not called if more of its clones have another base.",
    "filter `no_junctions`": "An allele is not called if no junction tells its clones apart.",
}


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
        errors = (f"{c['missing']} / {c['spurious']} / {c['false novel']}" for c in totals)
        rows.append([rule, MEANINGS.get(rule, ""), *errors])
    return {"ablation": table(["rule switched off", "what it says", *kinds], rows)}


SECTION = Section(jobs, show)
