"""The evidence for every allele of the set, as a table for each locus."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from gls_airr.inference.findings import Finding
from gls_airr.reporting.drawing.document import Paragraph, Section, Table
from gls_airr.reporting.evidence.census import Census
from gls_airr.reporting.evidence.sensitivity import Sensitivity
from gls_airr.reporting.sections.allele import AlleleEvidence
from gls_airr.reporting.wording import counted, listed, percent, probability

_COLUMNS = (
    "Confidence is the probability that the subject carries the allele. Exact copies are clones "
    "that match it at every base. The smallest share is the least that a novel allele of one SNP "
    "would need, of its gene's clones, to be called."
)


def table_section(
    censuses: Mapping[str, Census],
    evidence: AlleleEvidence,
    sensitivities: Mapping[str, Sensitivity],
) -> Section:
    tables = [
        _allele_table(census.called, evidence, sensitivities[locus])
        for locus, census in censuses.items()
        if census.called
    ]
    return Section("Every allele", "evidence", [Paragraph(_COLUMNS, "note"), *tables])


def _remarks(finding: Finding, usual_source: str) -> str:
    remarks = ["novel"] if finding.novel else []
    if finding.source and finding.source != usual_source:
        remarks.append(f"named by {finding.source}")
    if finding.known_as:
        remarks.append(
            f"{'seen before' if finding.novel else 'known'} as {listed(finding.known_as)}"
        )
    if others := finding.ambiguous_with:
        more = [f"{len(others) - 3} more"] if len(others) > 4 else others[3:]
        remarks.append(f"cannot be told from {listed([*others[:3], *more])}")
    if finding.masked:
        remarks.append(f"unsure at {listed(finding.masked)}")
    if finding.filters:
        remarks.append(f"flagged {listed(finding.filters)}")
    if finding.allele.aliases:
        remarks.append(f"same sequence as {listed(finding.allele.aliases)}")
    return "; ".join(remarks)


def _allele_table(
    called: Sequence[Finding], evidence: AlleleEvidence, sensitivity: Sensitivity
) -> Table:
    sources = Counter(
        (finding.allele.segment, finding.source) for finding in called if not finding.novel
    )
    usual = defaultdict(str, [pair for pair, _ in reversed(sources.most_common())])
    rows = [
        (
            evidence.link(finding),
            probability(finding.confidence),
            f"{finding.evidence.clones:,}",
            f"{finding.evidence.unmutated:,}",
            f"{finding.evidence.junctions:,}",
            percent(finding.evidence.share),
            sensitivity.of_gene(finding.allele.gene),
            _remarks(finding, usual[finding.allele.segment]),
        )
        for finding in called
    ]
    numbers = "Confidence", "Clones", "Exact copies", "Junctions", "Share", "Smallest share"
    title = f"Evidence for the {counted(len(rows), f'{called[0].allele.locus} allele')}"
    return Table(("Allele", *numbers, "Remarks"), rows, range(1, 7), title)
