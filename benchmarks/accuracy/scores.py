"""An inferred set against the truth, as part of a record."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict
from functools import cache

from gls_airr.comparison.matching import compare
from gls_airr.comparison.scoring import score
from gls_airr.comparison.sets import SetReader
from gls_airr.germline import Allele, Reference
from gls_airr.inference.findings import CALLED
from gls_airr.inference.genotype import Genotype

from .section import Record

_reader = cache(SetReader)


def score_alleles(
    truth: Mapping[str, str], alleles: Iterable[Allele], reference: Reference
) -> Record:
    """The names that `compare-sets --truth` counts as correct, missing and spurious."""
    reader = _reader(reference)
    inferred = reader.from_records("inferred", {a.name: a.sequence for a in alleles})
    return asdict(score(compare([inferred], reader.known, reader.from_records("truth", truth)), 0))


def score_genotype(truth: Mapping[str, str], genotype: Genotype, reference: Reference) -> Record:
    """The same, with every V finding and the true allele that it is, if any."""
    true_names = {core: header.split()[0] for header, core in truth.items()}
    called = {allele.core for allele in genotype.alleles()}
    findings = [
        {
            "name": finding.allele.name,
            "status": finding.status,
            "novel": finding.novel,
            "confidence": finding.confidence,
            "clones": finding.evidence.clones,
            "reason": finding.reason,
            "true_name": true_names.get(finding.allele.core),
        }
        for finding in (*genotype.called, *genotype.candidates)
        # A candidate that differs from a called allele only after the cysteine cannot be judged.
        if finding.allele.segment == "V"
        and (finding.status == CALLED or finding.allele.core not in called)
    ]
    return score_alleles(truth, genotype.alleles(), reference) | {"findings": findings}


def error_rows(scored: Record) -> Iterator[list[str]]:
    """For each wrong allele: the error, its name, and its clones, confidence and status."""
    for kind, key in (("missing", "true_name"), ("spurious", "name")):
        for name in scored[kind]:
            cells = ["", "", "not listed"]
            if listed := [finding for finding in scored["findings"] if finding[key] == name]:
                best = max(listed, key=lambda finding: finding["confidence"])
                status = ": ".join(filter(None, (best["status"], best["reason"])))
                # Markdown takes the stars of two allele names for italics.
                status = status.replace("*", r"\*")
                cells = [str(best["clones"]), f"{best['confidence']:.2f}", status]
            yield [kind, f"`{name}`", *cells]
