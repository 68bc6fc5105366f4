"""summary.json: what was run, on what, and what became of the records."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from gls_airr.alignment.fates import account, record_counts
from gls_airr.germline import Reference
from gls_airr.inference.findings import CALLED, POSSIBLE, Finding
from gls_airr.inference.genotype import gene_statuses
from gls_airr.inference.sample import Sample
from gls_airr.inference.settings import Settings
from gls_airr.loci import SEGMENTS
from gls_airr.version import __version__

FORMAT_VERSION = 2
READABLE_FORMATS = (1, 2)


def summarise(
    sample: Sample,
    reference: Reference,
    settings: Settings,
    findings: Sequence[Finding],
    clone_counts: Mapping[str, int],
    profile: Mapping[str, Any] | None = None,
) -> dict[str, Any]:
    loci = {
        locus: {
            "records": len(repertoire),
            "reads": int(repertoire.reads.copies.sum(dtype=int)),
            "clones": clone_counts[locus],
        }
        for locus, repertoire in sample.repertoires.items()
    }
    summary = {
        "format_version": FORMAT_VERSION,
        "version": __version__,
        "options": asdict(settings),
        "reference": {
            "species": reference.species,
            "sources": list(reference.sources),
            "alleles": {segment: len(reference.select(segment)) for segment in SEGMENTS},
            "dropped": [asdict(dropped) for dropped in reference.dropped],
            "catalogues": [catalogue.name for catalogue in reference.catalogues],
            "distant": [
                locus for locus, repertoire in sample.repertoires.items() if repertoire.has_drafts()
            ],
        },
        "records": record_counts(sample.fates),
        "account": account(sample.fates),
        "loci": loci,
        "genes": {},
        "warnings": list(sample.warnings),
        **({} if profile is None else {"profile": profile}),
    }
    return with_findings(summary, reference, findings)


def with_findings(
    summary: Mapping[str, Any], reference: Reference, findings: Sequence[Finding]
) -> dict[str, Any]:
    """The summary, with what it says of alleles and genes taken from these findings."""
    loci = {}
    for locus, counts in summary["loci"].items():
        own = [finding for finding in findings if finding.allele.locus == locus]
        called = [finding for finding in own if finding.status == CALLED]
        loci[locus] = {
            **counts,
            **{
                f"{name.lower()}_alleles": sum(f.allele.segment == name for f in called)
                for name in SEGMENTS
            },
            "novel": [finding.allele.name for finding in called if finding.novel],
            "possible": [finding.allele.name for finding in own if finding.status == POSSIBLE],
        }
    genes = {gene.gene: gene.status for gene in gene_statuses(reference, findings)}
    return {**summary, "loci": loci, "genes": genes}


def write_summary(path: Path, summary: Mapping[str, Any]) -> None:
    path.write_text(json.dumps(summary, indent=2) + "\n", encoding="ascii", newline="\n")
