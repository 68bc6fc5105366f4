"""Real people's class-switched cells, as they are and with novel alleles implanted in the reads."""

import sys
from collections import Counter
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

from gls_airr.inference.method import genotype_sample
from gls_airr.inference.sample import Sample
from gls_airr.inference.settings import Settings
from gls_airr.loci import LOCUS

from .calibration import binned_rows
from .markdown import table
from .samples import aligned_file, human, model_without, read_truth
from .scores import error_rows, score_genotype
from .section import Job, Plan, Record, Section

IMPLANTER = "../tools/score_people.py"
SEEDS = (1, 2, 3)
EDGES = (0.05, 0.5, 0.95, 1)
LOCI = [name for name, locus in LOCUS.items() if locus.mutates]


def switched(data: Path, person: str, seed: int) -> tuple[Sample, dict[str, str]]:
    """The cells and their truth. Unless the seed is 0, the data's own scorer implants alleles."""
    folder = data / "people" / person
    if not seed:
        return aligned_file(folder / "switched.fasta.gz", human()), read_truth(
            folder / "truth.fasta"
        )
    sys.path.append(str(data.parent / "tools"))
    scorer = import_module("score_people")
    reads, truth = (scorer.read_fasta(folder / f) for f in ("switched.fasta.gz", "truth.fasta"))
    truth |= scorer.implant(reads, truth, f"{seed}{person}")
    with TemporaryDirectory() as scratch:
        path = Path(scratch, "reads.fasta")
        path.write_text("".join(f">{name.split()[0]}\n{read}\n" for name, read in reads.items()))
        return aligned_file(path, human()), truth


def tally(truth: dict[str, str], scored: Record) -> Counter[str]:
    """Errors, and the real novel and implanted alleles that there are and that were found."""
    missing, novel = set(scored["missing"]), {f["name"] for f in scored["findings"] if f["novel"]}
    counts = Counter(missing=len(missing), spurious=len(scored["spurious"]))
    counts["false novel"] = len(novel & set(scored["spurious"]))
    for name, *marks in map(str.split, truth):
        for kind in {"novel", "implanted"} & set(marks) if "optional" not in marks else ():
            for key in (kind, f"{name[:3]} {kind}"):
                counts[key] += 1
                counts[f"{key} found"] += name not in missing
    return counts


def measure(plan: Plan, person: str, seed: int) -> Record:
    assert plan.data
    sample, truth = switched(plan.data, person, seed)
    genotype = genotype_sample(sample, human(), Settings(), model=model_without(plan, person))
    scored = score_genotype(truth, genotype, human())
    scored["findings"] = [
        f for f in scored["findings"] if f["confidence"] >= 0.001 or f["true_name"]
    ]
    return {"person": person, "seed": seed, "default": scored, "counts": tally(truth, scored)}


def with_truth(plan: Plan) -> list[str]:
    truths = sorted(plan.data.glob("people/*/truth.fasta")) if plan.data and plan.profiles else []
    return [truth.parent.name for truth in truths]


def jobs(plan: Plan) -> list[Job]:
    names = with_truth(plan) if plan.has(IMPLANTER) else []
    return [partial(measure, plan, person, seed) for seed in (0, *SEEDS) for person in names]


def found(counts: Counter[str], kind: str) -> str:
    return f"{counts[f'{kind} found']} of {counts[kind]}"


def total(records: Sequence[Record]) -> Counter[str]:
    return sum((Counter(record["counts"]) for record in records), Counter())


def show(records: Sequence[Record], images: Path) -> dict[str, str]:
    plain, implanted = ([r for r in records if bool(r["seed"]) == each] for each in (False, True))
    people = {**{r["person"]: total([r]) for r in plain}, "**all**": total(plain)}
    seeds = {str(seed): total([r for r in records if r["seed"] == seed]) for seed in SEEDS}
    kinds = [*(f"{locus} implanted" for locus in LOCI), "implanted"]
    return {
        "people": table(
            ["person", "missing", "spurious", "real novel alleles found", "false novel"],
            (
                [name, c["missing"], c["spurious"], found(c, "novel"), c["false novel"]]
                for name, c in people.items()
            ),
        ),
        "people-errors": table(
            ["person", "error", "allele", "clones", "confidence", "listed as"],
            ([r["person"], *row] for r in plain for row in error_rows(r["default"])),
        ),
        "implants": table(
            ["seed", *LOCI, "all", "false novel"],
            (
                [seed, *(found(c, kind) for kind in kinds), c["false novel"]]
                for seed, c in {**seeds, "**all**": total(implanted)}.items()
            ),
        ),
        "people-calibration": binned_rows(implanted, EDGES),
    }


SECTION = Section(jobs, show)
