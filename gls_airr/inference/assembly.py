"""Findings put together as a genotype."""

from collections.abc import Iterable, Mapping
from typing import Any

from gls_airr.germline import Reference
from gls_airr.inference.findings import CALLED, POSSIBLE, Finding
from gls_airr.inference.genotype import Genotype, allele_order
from gls_airr.inference.provenance import with_provenance
from gls_airr.inference.summary import with_findings


def assemble(
    findings: Iterable[Finding], summary: Mapping[str, Any], reference: Reference
) -> Genotype:
    """The findings in the order of the tables, with the summary brought up to date."""
    findings = with_provenance(findings, reference)
    ordered = sorted(findings, key=lambda f: (f.status != POSSIBLE, allele_order(f.allele)))
    return Genotype(
        tuple(finding for finding in ordered if finding.status == CALLED),
        tuple(finding for finding in ordered if finding.status != CALLED),
        with_findings(summary, reference, ordered),
    )
