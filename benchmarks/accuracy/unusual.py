"""Novel alleles beyond the reach of the paper's main method: far, with an indel, or of a J."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from gls_airr.inference.method import genotype_sample
from gls_airr.inference.settings import Settings
from gls_airr.simulation.inheritance import TrueAllele
from gls_airr.simulation.settings import SimulationSettings, preset

from .markdown import table
from .samples import LABELS, human, simulated
from .scores import score_genotype
from .section import Job, Plan, Record, Section

FIRST_SEED, SAMPLES = 4001, 5
METHODS = {"clustering": Settings(refine=False, cluster=True), "default": Settings()}
HEADINGS = {"clustering": "`--no-refine --cluster`", "default": LABELS["default"]}
# By the change in length from the template.
V_KINDS = {0: "V with 15 SNPs", 3: "V with three bases inserted", -3: "V with three bases deleted"}
J_KIND = "J with one SNP"

unusual = partial(preset, "low-shm", novel_snps="15", novel_indels="3,-3", novel_j_snps="1")


def _kind(true: TrueAllele) -> str:
    assert true.template
    return V_KINDS[len(true.allele.sequence) - len(true.template.sequence)]


def measure(settings: SimulationSettings) -> Record:
    simulation, sample = simulated(settings)
    record: Record = {"seed": settings.seed}
    for method, options in METHODS.items():
        genotype = genotype_sample(sample, human(), options)
        v = {allele.core for allele in genotype.alleles("V")}
        j = {allele.sequence for allele in genotype.alleles("J")}
        found = {_kind(true): true.allele.core in v for true in simulation.genotype.v if true.novel}
        found[J_KIND] = all(t.allele.sequence in j for t in simulation.genotype.j if t.novel)
        record[method] = score_genotype(simulation.truth_v, genotype, human()) | {"found": found}
    return record


def jobs(plan: Plan) -> list[Job]:
    return [
        partial(measure, unusual(seed=seed, reads=plan.reads(50_000)))
        for seed in plan.seeds(FIRST_SEED, SAMPLES)
    ]


def show(records: Sequence[Record], images: Path) -> dict[str, str]:
    columns = [[record[method] for record in records] for method in METHODS]
    rows: list[list[object]] = [
        [kind, *(f"{sum(s['found'][kind] for s in scores)} of {len(scores)}" for scores in columns)]
        for kind in (*V_KINDS.values(), J_KIND)
    ]
    false = (sum(len(score["novel_spurious"]) for score in scores) for scores in columns)
    rows.append(["false novel V alleles, in all", *false])
    return {"unusual": table(["found exactly", *HEADINGS.values()], rows)}


SECTION = Section(jobs, show)
