"""The result in plain words."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from gls_airr.inference.findings import CALLED, Finding
from gls_airr.inference.genotype import Genotype, allele_counts
from gls_airr.inference.haplotype.feedback import phase_warnings
from gls_airr.reporting.drawing.document import (
    Block,
    Facts,
    Figures,
    Heading,
    Paragraph,
    Section,
    Table,
)
from gls_airr.reporting.evidence.census import Census
from gls_airr.reporting.evidence.sensitivity import Sensitivity
from gls_airr.reporting.sections.allele import AlleleEvidence, paper_verdict
from gls_airr.reporting.sections.genotype import SURE
from gls_airr.reporting.wording import counted, listed, percent, probability

_MOST_POSSIBLE = 8
_MOST_NAMED = 5


def overview_section(
    genotype: Genotype,
    censuses: Mapping[str, Census],
    evidence: AlleleEvidence,
    sensitivities: Mapping[str, Sensitivity],
) -> Section:
    clones = sum(len(census.representatives) for census in censuses.values())
    figures = [
        (len(genotype.alleles("V")), "V allele", "V alleles"),
        *([(len(genotype.alleles("D")), "D allele", "D alleles")] * bool(genotype.alleles("D"))),
        (len(genotype.alleles("J")), "J allele", "J alleles"),
        (len(evidence.novel), "novel", "novel"),
        (len(evidence.possible), "possible", "possible"),
        (clones, "clone", "clones"),
    ]
    warnings = [*genotype.summary["warnings"], *phase_warnings(evidence.haplotypes.values())]
    blocks: list[Block] = [
        Paragraph(" ".join(_result(genotype, censuses, evidence)), "lead"),
        Figures([(f"{n:,}", one if n == 1 else many) for n, one, many in figures]),
        *(Paragraph(f"Warning: {text}", "warning") for text in dict.fromkeys(warnings)),
    ]
    if shown := [*evidence.novel, *[f for f in evidence.possible if f.novel][:_MOST_POSSIBLE]]:
        blocks.append(_novel_table(shown, evidence))
        blocks += _sightings(evidence.novel, genotype.summary)
    limits = [(locus, s.in_words()) for locus, s in sensitivities.items() if s.gene_clones]
    blocks.append(Facts([(f"Detection limit, {locus}", text) for locus, text in limits]))
    return Section("Summary", "summary", blocks)


def _result(
    genotype: Genotype, censuses: Mapping[str, Census], evidence: AlleleEvidence
) -> Iterator[str]:
    found = [
        f"{allele_counts(census.called)} of {locus}"
        for locus, census in censuses.items()
        if census.called
    ]
    yield f"The reads show {'; '.join(found)}."
    novel = len(evidence.novel)
    verb = "is" if novel == 1 else "are"
    yield f"Of these, {novel} {verb} novel: not in the reference." if novel else "None is novel."
    if seen := sum(bool(finding.known_as) for finding in evidence.novel):
        yield f"Others have seen {'it' if novel == 1 else f'{seen} of those'} before."
    unsure = [finding.allele.name for finding in genotype.called if finding.confidence < SURE]
    if not unsure:
        yield f"Every allele has a confidence of {SURE} or more."
    else:
        which = listed(unsure) if len(unsure) <= _MOST_NAMED else counted(len(unsure), "allele")
        yield f"Confidence is under {SURE} for {which}."
    if ambiguous := sum(bool(finding.ambiguous_with) for finding in genotype.called):
        yield f"For {counted(ambiguous, 'allele')}, the reads fit another allele as well."
    if possible := len(evidence.possible):
        verb = "is" if possible == 1 else "are"
        yield f"{possible} more {verb} possible but unproven, and left out of the set."


def _sightings(novel: Sequence[Finding], summary: Mapping[str, Any]) -> list[Block]:
    """Whether anyone has seen each novel allele. Nothing if the catalogues are not recorded."""
    recorded = summary.get("reference", {}).get("catalogues")
    catalogues = [str(name) for name in recorded] if isinstance(recorded, list) else []
    seen = [(f.allele.name, f"seen before as {listed(f.known_as)}") for f in novel if f.known_as]
    unseen = [finding.allele.name for finding in novel if not finding.known_as]
    where = (
        f"in none of {listed(catalogues)}"
        if len(catalogues) > 1
        else f"not in {listed(catalogues)}"
    )
    if len(unseen) > _MOST_NAMED:
        unseen = [f"{len(unseen)} {'other ' * bool(seen)}novel alleles"]
    items = [*seen, *((name, where) for name in unseen if catalogues)]
    table = Table(("Novel allele", "In catalogues"), items)
    return [Heading("Has anyone seen them?", minor=True), table] if items else []


def _protein(finding: Finding) -> str:
    if not finding.allele.kind.anchored:
        return ""
    changes = finding.aa_changes
    return f"{len(changes)} changes" if len(changes) > 6 else ", ".join(changes) or "no change"


def _novel_table(findings: Sequence[Finding], evidence: AlleleEvidence) -> Table:
    rows = [
        (
            evidence.link(finding),
            "called" if finding.status == CALLED else "possible",
            _protein(finding),
            probability(finding.confidence),
            f"{finding.evidence.clones:,}",
            f"{finding.evidence.unmutated:,}",
            percent(finding.evidence.share),
            paper_verdict(finding),
            said.brief if (said := evidence.phase(finding)) else "",
        )
        for finding in findings
    ]
    numbers = "Confidence", "Clones", "Exact copies", "Share of gene"
    columns = ["Novel allele", "Verdict", "Amino acids", *numbers, "Paper's method", "Chromosome"]
    width = len(columns) - (not any(row[-1] for row in rows))
    return Table(columns[:width], [row[:width] for row in rows], range(3, 7))
