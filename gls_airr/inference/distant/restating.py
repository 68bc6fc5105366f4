"""Findings against the user's reference, with short names and likely genes for the far ones."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache

from gls_airr.germline import Allele, Reference
from gls_airr.inference.distant.names import short_names
from gls_airr.inference.distant.relatives import Relatives
from gls_airr.inference.distant.working_reference import WorkingReference
from gls_airr.inference.findings import CALLED, REJECTED, Finding
from gls_airr.inference.refine.evidence_counter import with_shares
from gls_airr.inference.refine.filters import decided
from gls_airr.inference.refine.parameters import Parameters
from gls_airr.inference.settings import RefineOptions
from gls_airr.reference.likely_genes import in_likely_genes, is_sequence_name

_UNSURE_BASE = "hypermutation: at a hot spot, its base may be a mutation that most clones share"


def restated(
    findings: Sequence[Finding], working: Reference, options: RefineOptions
) -> list[Finding]:
    """The findings of one locus, each under its final name."""
    given = working
    if isinstance(working, WorkingReference):
        given = working.given
        findings = [_doubted(f, working.certainty, options) for f in findings]
    before = sorted(findings, key=lambda f: (f.status != CALLED, -f.evidence.clones))
    stated = _against(given, before, working.drafts)
    alleles = short_names(stated)
    if not working.drafts and alleles == [finding.allele for finding in before]:
        return list(findings)
    alleles = _with_genes(alleles, before)
    drafts = {allele.name for allele in working.drafts}
    names = {old.allele.name: new.name for old, new in zip(before, alleles, strict=True)}
    renamed: dict[str, Finding] = {}
    for finding, allele in zip(stated, alleles, strict=True):
        new = replace(
            finding,
            allele=allele,
            ambiguous_with=tuple(name for name in finding.ambiguous_with if name not in drafts),
            reason=" ".join(names.get(word, word) for word in finding.reason.split(" ")),
            compared_with=names.get(finding.compared_with, finding.compared_with),
        )
        renamed.setdefault(allele.name, new)
    return with_shares(list(renamed.values()))


def _doubted(finding: Finding, certainty: Mapping[str, float], options: RefineOptions) -> Finding:
    """The refinement took a draft's bases as known, for it and for the alleles made from it."""
    draft = finding.template or finding.allele.name
    if draft not in certainty:
        return finding
    finding = replace(finding, template=draft, confidence=finding.confidence * certainty[draft])
    if finding.status == CALLED:
        return decided([replace(finding, reason=_UNSURE_BASE)], options, Parameters())[0]
    if finding.confidence < Parameters.possible:
        return replace(finding, status=REJECTED)
    return finding


def _against(
    given: Reference, findings: Sequence[Finding], drafts: Iterable[Allele]
) -> list[Finding]:
    """A finding whose template is a draft gets one of the user's alleles instead."""
    relatives = cache(lambda segment, locus: Relatives(given.select(segment, locus)))
    drafted, stated = {allele.name for allele in drafts}, list(findings)
    for index, finding in enumerate(findings):
        if finding.template in drafted:
            like = "" if finding.status == CALLED else finding.template
            own = relatives(finding.allele.segment, finding.allele.locus)
            allele, template, changes, aa_changes = own.describe(finding.allele, like)
            stated[index] = replace(
                finding,
                allele=allele,
                template=template.name if changes else "",
                changes=changes,
                aa_changes=aa_changes,
            )
    return stated


def _with_genes(alleles: Sequence[Allele], before: Sequence[Finding]) -> list[Allele]:
    """The called V alleles form the genes, and a renamed candidate follows those of its old gene.

    A J stays in its old gene, by which the reads' J calls are counted.
    """
    called = [i for i, f in enumerate(before) if f.status == CALLED and f.allele.kind.numbered]
    grouped = dict(zip(called, in_likely_genes([alleles[i] for i in called]), strict=True))
    heirs = {before[i].allele.gene: grouped[i].gene for i in reversed(called)}
    for index, (allele, finding) in enumerate(zip(alleles, before, strict=True)):
        old = finding.allele.gene
        gene = heirs.get(old, old)
        told = allele.kind.numbered and not is_sequence_name(allele.name)
        settled = told or gene == allele.gene or not finding.novel
        grouped.setdefault(index, allele if settled else replace(allele, group=gene))
    return [grouped[index] for index in range(len(alleles))]
