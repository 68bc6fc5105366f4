"""Each library by itself. Its novel alleles are looked up among the person's unmutated cells."""

import csv
from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from gls_airr.inference.findings import Finding
from gls_airr.inference.method import genotype_sample
from gls_airr.inference.settings import Settings

from .markdown import names, table
from .samples import aligned_file, human, model_without, read_sequences
from .section import Job, Plan, Record, Section

CONFIRMED, CONTRADICTED, OPEN = "confirmed", "contradicted", "too few unmutated cells"
_JUNCTION = 36
_CONFIRMING, _CONTRADICTING = 3, 10


def exact_copies(sequence: str, reads: Sequence[str]) -> int:
    """How many different stretches of bases lie on the two sides of an exact copy."""
    places = ((read, read.find(sequence)) for read in reads)
    return len(
        {(r[max(i - 6, 0) : i], r[i + len(sequence) :][:_JUNCTION]) for r, i in places if i >= 0}
    )


def verdict(finding: Finding, reads: Sequence[str]) -> str:
    allele, template = finding.allele, human().named(finding.template)
    assert template
    pairs = zip(allele.sequence, template.sequence, strict=False)
    changed = [i for i, (new, old) in enumerate(pairs) if new != old]
    # Without the end that recombination trims, unless a change lies there.
    span = slice(min(changed[0], 10), None)
    if allele.kind.numbered:
        span = slice(max(len(allele.core), changed[-1] + 1))
    own, others = (exact_copies(each.sequence[span], reads) for each in (allele, template))
    if own >= max(_CONFIRMING, 0.03 * others):
        return CONFIRMED
    return CONTRADICTED if others >= _CONTRADICTING else OPEN


def measure(plan: Plan, person: str, paths: Sequence[Path]) -> Record:
    reads = [read for path in paths for read in read_sequences(path)]
    model, calls = model_without(plan, person), []
    for path in paths:
        genotype = genotype_sample(aligned_file(path, human()), human(), Settings(), model=model)
        library = f"{person}/{path.name.partition('.')[0]}"
        calls += [[library, f.allele.name, verdict(f, reads)] for f in genotype.called if f.novel]
    return {"libraries": len(paths), "calls": calls}


def jobs(plan: Plan) -> list[Job]:
    files = defaultdict(list)
    if plan.data and plan.profiles and plan.has("people/samples.tsv"):
        with (plan.data / "people" / "samples.tsv").open() as sheet:
            for row in csv.DictReader(sheet, delimiter="\t"):
                files[row["subject_id"]].append(plan.data / "people" / row["file"])
    return [partial(measure, plan, person, paths) for person, paths in files.items()]


def show(records: Sequence[Record], images: Path) -> dict[str, str]:
    calls = [call for record in records for call in record["calls"]]
    counts = Counter(call[2] for call in calls)
    rows = [[CONFIRMED, counts[CONFIRMED], ""]]
    for kind in (OPEN, CONTRADICTED):
        which = names(f"{library} {name}" for library, name, each in calls if each == kind)
        rows.append([kind, counts[kind], which])
    header = [f"novel calls in {sum(r['libraries'] for r in records)} libraries", "calls", "which"]
    return {"libraries": table(header, rows)}


SECTION = Section(jobs, show)
