"""summary.json: what was run, on what, and what became of the records."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from gls_airr.alignment.fates import account, record_counts
from gls_airr.germline import Reference
from gls_airr.inference.genotype import CALLED, POSSIBLE, Finding, gene_statuses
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
) -> dict[str, Any]:
    loci = {}
    for locus, repertoire in sample.repertoires.items():
        own = [finding for finding in findings if finding.allele.locus == locus]
        called = [finding for finding in own if finding.status == CALLED]
        loci[locus] = {
            "records": len(repertoire),
            "reads": int(repertoire.reads.copies.sum(dtype=int)),
            "clones": clone_counts[locus],
            **{
                f"{name.lower()}_alleles": sum(f.allele.segment == name for f in called)
                for name, segment in SEGMENTS.items()
                if segment.inferred
            },
            "novel": [finding.allele.name for finding in called if finding.novel],
            "possible": [finding.allele.name for finding in own if finding.status == POSSIBLE],
        }
    return {
        "format_version": FORMAT_VERSION,
        "version": __version__,
        "options": asdict(settings),
        "reference": {
            "species": reference.species,
            "sources": list(reference.sources),
            "alleles": {segment: len(reference.select(segment)) for segment in SEGMENTS},
            "dropped": [asdict(dropped) for dropped in reference.dropped],
        },
        "records": record_counts(sample.fates),
        "account": account(sample.fates),
        "loci": loci,
        "genes": {gene.gene: gene.status for gene in gene_statuses(reference, findings)},
        "warnings": list(sample.warnings),
    }


def write_summary(path: Path, summary: Mapping[str, Any]) -> None:
    path.write_text(json.dumps(summary, indent=2) + "\n", encoding="ascii", newline="\n")
