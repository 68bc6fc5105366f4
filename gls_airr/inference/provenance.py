"""Who has named each allele of a genotype."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from gls_airr.germline import Reference
from gls_airr.inference.findings import CALLED, REJECTED, Finding
from gls_airr.inference.refine.parameters import Parameters
from gls_airr.reference.catalogues import CatalogueIndex

_MOST_NAMES = 3


def with_provenance(findings: Iterable[Finding], reference: Reference) -> list[Finding]:
    """Each with its source and its other names. One that IMGT has named is not novel."""
    indexes = [CatalogueIndex(catalogue) for catalogue in reference.catalogues]
    results = []
    for finding in _under_their_names(list(findings), reference):
        said = None if finding.novel else reference.statements.get(finding.allele.sequence)
        names = () if finding.status == REJECTED else _other_names(finding, reference, indexes)
        results.append(replace(finding, source=said.source if said else "", known_as=tuple(names)))
    return results


def _under_their_names(findings: Sequence[Finding], reference: Reference) -> list[Finding]:
    """The search knows these names already, but the steps before and after it do not."""
    named = {allele.sequence: allele for allele in reference.provisional}
    names = {
        f.allele.name: named[f.allele.sequence].name for f in findings if f.allele.sequence in named
    }
    best: dict[tuple[str, str], Finding] = {}
    for finding in sorted(findings, key=lambda f: (f.status != CALLED, -f.confidence)):
        if finding.novel and (allele := named.get(finding.allele.sequence)):
            allele = replace(allele, locus=finding.allele.locus)
            finding = replace(finding, allele=allele, template="", changes=(), aa_changes=())
        if finding.compared_with in names:
            finding = replace(finding, compared_with=names[finding.compared_with])
        best.setdefault((finding.allele.locus, finding.allele.name), finding)
    return list(best.values())


def _other_names(
    finding: Finding, reference: Reference, indexes: Sequence[CatalogueIndex]
) -> Iterator[str]:
    allele = finding.allele
    needed = judged = len(allele.sequence)
    if allele.kind.numbered:
        needed = len(allele.core)
        if template := reference.named(finding.template):
            # Its last bases are the template's, unless it is there that they differ.
            ends = zip(
                allele.sequence[needed:], template.sequence[len(template.core) :], strict=False
            )
            needed += max((i for i, (new, old) in enumerate(ends, 1) if new != old), default=0)
            judged = max(needed, judged - Parameters.trimmed_v_bases)
    for index in indexes:
        if not finding.novel and (allele.name, allele.sequence) in index.records:
            continue
        names = index.names_of(allele, needed, judged)
        if finding.novel or allele.name not in names:
            others = [name for name in names if name not in allele.aliases][:_MOST_NAMES]
            # Commas part the items of a cell.
            yield from (f"{name} ({index.name})".replace(",", ";") for name in others)
