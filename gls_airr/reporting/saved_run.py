"""A genotype read back from its files, and checked against the reads and the reference."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from gls_airr.alignment.fates import record_counts
from gls_airr.errors import InputError, UsageError
from gls_airr.formats.json_files import read_json, starts_json
from gls_airr.formats.sources import display_name
from gls_airr.formats.text import Text
from gls_airr.germline import Reference
from gls_airr.inference.clones import find_clones
from gls_airr.inference.findings import Finding
from gls_airr.inference.genotype import Genotype
from gls_airr.inference.genotype_tables import (
    SAME_REFERENCE,
    foreign_allele,
    read_candidates,
    read_genotype,
)
from gls_airr.inference.sample import Sample
from gls_airr.inference.settings import Settings
from gls_airr.inference.summary import READABLE_FORMATS, summarise
from gls_airr.loci import V
from gls_airr.options import check_ranges
from gls_airr.reporting.evidence.census import clone_options


@dataclass(frozen=True)
class SavedRun:
    name: str
    """The genotype's file, for messages."""
    called: tuple[Finding, ...]
    candidates: tuple[Finding, ...]
    summary: dict[str, Any] | None

    def genotype(self, sample: Sample, reference: Reference) -> Genotype:
        if missing := sorted({f.allele.locus for f in self.called} - set(sample.repertoires)):
            cause = f"has {missing[0]} alleles, but {sample.name} has no {missing[0]} read"
            raise InputError(self.name, f"{cause}; give the reads that it was inferred from")
        summary = self._checked(self.summary, sample) if self.summary else None
        clones = {
            locus: find_clones(repertoire, clone_options(summary or {}))
            for locus, repertoire in sample.repertoires.items()
        }
        if summary is None:
            counts = {locus: len(found.representative) for locus, found in clones.items()}
            findings = [*self.called, *self.candidates]
            summary = summarise(sample, reference, Settings(), findings, counts)
            # Only the run itself knew these.
            del summary["options"], summary["version"], summary["reference"]["catalogues"]
        return Genotype(self.called, self.candidates, summary)

    @staticmethod
    def _checked(summary: dict[str, Any], sample: Sample) -> dict[str, Any]:
        then, now = summary["records"]["used"], record_counts(sample.fates)["used"]
        if then == now:
            return summary
        warning = (
            f"The genotype was inferred from {then:,} records, but the plots and exports use "
            f"{now:,}. Give report-genotype the same reads, and the same options for them."
        )
        sample.warnings.append(warning)
        return {**summary, "warnings": [*summary["warnings"], warning]}


def read_run(
    genotype: Path, candidates: Path | None, summary: Path | None, reference: Reference
) -> SavedRun:
    """Needs no reads, so a fault is found before they are aligned."""
    recorded = read_summary(summary, reference.species) if summary else None
    name = display_name(genotype)
    called = read_genotype(genotype, lambda finding: foreign_allele(finding, reference))
    if not any(finding.allele.kind is V for finding in called):
        raise InputError(name, "holds no V allele")
    others = read_candidates(candidates) if candidates else []
    return SavedRun(name, tuple(called), tuple(others), recorded)


def read_summary(path: Path, species: str = "") -> dict[str, Any]:
    """If a species is given, the summary must be of it."""
    text = Text.open(path)
    summary = read_json(text) if starts_json(text) else None
    if not isinstance(summary, dict) or "format_version" not in summary:
        raise InputError(text.name, "is not a summary JSON from refine-genotype or infer-germline")
    if summary["format_version"] not in READABLE_FORMATS:
        cause = f"has format_version {summary['format_version']!r:.20}, and this version of "
        raise InputError(text.name, f"{cause}gls-airr reads up to {max(READABLE_FORMATS)}")
    if fault := next(_faults(summary), ""):
        raise InputError(text.name, f"is a damaged summary: {fault}")
    if species and (recorded := summary["reference"]["species"]) != species:
        cause = f"is for the species {recorded!r}, not {species!r}"
        raise InputError(text.name, f"{cause}; {SAME_REFERENCE}")
    return summary


def _faults(summary: dict[str, Any]) -> Iterator[str]:
    """Of the fields that the report uses."""
    kinds: dict[str, tuple[Any, str]] = {
        "version": (str, "text"),
        "warnings": (list, "a list"),
        "records.used": (int, "a whole number"),
        "reference.species": (str, "text"),
        "options.clones.junction_distance": (int | float, "a number"),
        "options.refinement": (dict, "an object"),
    }
    for place, (kind, wanted) in kinds.items():
        value: Any = summary
        for key in place.split("."):
            value = value.get(key) if isinstance(value, dict) else None
        if not isinstance(value, kind):
            yield f"{place} must be {wanted}"
    if not all(isinstance(warning, str) for warning in summary["warnings"]):
        yield "each of the warnings must be text"
    try:
        check_ranges(clone_options(summary))
    except UsageError as error:
        yield str(error)
