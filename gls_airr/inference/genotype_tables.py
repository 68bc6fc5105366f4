"""genotype.tsv and candidates.tsv, and the FASTA files of a set."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from gls_airr.formats.fasta import write_fasta
from gls_airr.formats.tables import Row, read_table, write_table
from gls_airr.formats.text import quoted
from gls_airr.germline import LOCI, MAX_D_LENGTH, MAX_V_CORE, Allele, Reference
from gls_airr.inference.evidence import Evidence, SiteEvidence
from gls_airr.inference.findings import CALLED, POSSIBLE, REJECTED, Finding
from gls_airr.inference.genotype import detected_genes
from gls_airr.loci import SEGMENTS

SAME_REFERENCE = "give the --species and --reference that the genotype was inferred with"
_IDENTITY = ("allele", "gene", "locus", "segment", "novel", "confidence")
_COUNTS = ("reads", "clones", "unmutated", "junctions", "partners")
_DETAILS = (
    *_COUNTS,
    *("share", "first_position", "last_position", "template", "changes", "aa_changes"),
    *("ambiguous_with", "aliases", "compared_with", "anchor", "sequence", "sequence_gapped"),
)
# These come last, so that the columns of format 1 keep their places. A file may lack them.
_SINCE_FORMAT_2 = ("filters", "sites", "paper_method", "masked_positions", "source", "known_as")
GENOTYPE_COLUMNS = (*_IDENTITY, "gene_status", *_DETAILS, *_SINCE_FORMAT_2)
CANDIDATE_COLUMNS = (*_IDENTITY, "status", "reason", *_DETAILS, *_SINCE_FORMAT_2)

Cells = list[str | int | float | bool | None]

_NO_FILTER = "PASS"
_SHARE = r":(0(?:\.[0-9]+)?|1(?:\.0+)?)"
_SITE = re.compile(rf"([^:]+){_SHARE * 3}:([0-9]{{1,9}})")


def write_alleles(path: Path, alleles: Iterable[Allele], gapped: bool = False) -> None:
    """An allele that serves two loci is written once."""
    records = [(a.name, a.gapped if gapped else a.sequence) for a in alleles]
    write_fasta(path, list(dict.fromkeys(records)))


def write_genotype(path: Path, findings: Sequence[Finding]) -> None:
    write_table(path, GENOTYPE_COLUMNS, genotype_rows(findings))


def write_candidates(path: Path, findings: Sequence[Finding]) -> None:
    write_table(path, CANDIDATE_COLUMNS, candidate_rows(findings))


def genotype_rows(findings: Sequence[Finding]) -> list[Cells]:
    genes = detected_genes(findings)
    return [_row(finding, genes[finding.allele.gene].status) for finding in findings]


def candidate_rows(findings: Sequence[Finding]) -> list[Cells]:
    return [_row(finding, finding.status, finding.reason) for finding in findings]


def foreign_allele(finding: Finding, reference: Reference) -> str:
    """An objection for `read_genotype`: the allele, or its template, is of another reference."""
    name = finding.template or finding.allele.name
    return (
        "" if reference.named(name) else f"{quoted(name)} is not in the reference; {SAME_REFERENCE}"
    )


def read_genotype(path: Path, objection: Callable[[Finding], str]) -> list[Finding]:
    """`objection` gives the cause if a row is to be refused."""
    findings: dict[tuple[str, str], Finding] = {}
    for row in _read_rows(path, GENOTYPE_COLUMNS):
        finding = _finding(row, CALLED, "")
        if (key := (finding.allele.locus, finding.allele.name)) in findings:
            raise row.error(f"{quoted(finding.allele.name)} is listed more than once")
        if cause := objection(finding):
            raise row.error(cause)
        findings[key] = finding
    return list(findings.values())


def read_candidates(path: Path) -> list[Finding]:
    return [
        _finding(row, _choice(row, "status", (POSSIBLE, REJECTED)), row.text("reason"))
        for row in _read_rows(path, CANDIDATE_COLUMNS)
    ]


def _read_rows(path: Path, columns: Sequence[str]) -> list[Row]:
    return read_table(path, [column for column in columns if column not in _SINCE_FORMAT_2])


def _row(finding: Finding, *verdict: str) -> Cells:
    allele, evidence = finding.allele, finding.evidence
    lists = finding.changes, finding.aa_changes, finding.ambiguous_with, allele.aliases
    return [
        *(allele.name, allele.gene, allele.locus, allele.segment, finding.novel),
        finding.confidence,
        *verdict,
        *(getattr(evidence, count) for count in _COUNTS),
        evidence.share,
        *(evidence.first_position, evidence.last_position, finding.template),
        *(",".join(items) for items in lists),
        finding.compared_with,
        allele.anchor + 1 if allele.kind.anchored else None,
        *(allele.sequence, allele.gapped),
        ",".join(finding.filters) or _NO_FILTER,
        ",".join(map(_site_text, finding.sites)),
        finding.paper_method,
        ",".join(finding.masked),
        finding.source,
        ",".join(finding.known_as),
    ]


def _site_text(site: SiteEvidence) -> str:
    shares = (f"{share:.5f}" for share in (site.fraction, site.usual, site.usual_high))
    return ":".join((site.change, *shares, str(site.people)))


def _site(row: Row, text: str) -> SiteEvidence:
    if not (found := _SITE.fullmatch(text)):
        form = "change:fraction:usual:usual_high:people, with shares from 0 to 1"
        raise row.error(f"each of the sites must be {form}, not {quoted(text)}")
    change, fraction, usual, usual_high, people = found.groups()
    return SiteEvidence(change, float(fraction), float(usual), float(usual_high), int(people))


def _choice(row: Row, column: str, choices: Sequence[str]) -> str:
    if row.text(column) not in choices:
        raise row.error(f"{column} must be {' or '.join(choices)}, not {row.text(column)!r}")
    return row.text(column)


def _share(row: Row, column: str) -> float:
    if not 0 <= row.number(column) <= 1:
        raise row.error(f"{column} must be from 0 to 1, not {row.text(column)}")
    return row.number(column)


def _items(row: Row, column: str) -> tuple[str, ...]:
    return tuple(item.strip() for item in row.text(column).split(",") if item.strip())


def _finding(row: Row, status: str, reason: str) -> Finding:
    gapped = row.text("sequence_gapped").upper()
    locus, segment = _choice(row, "locus", LOCI), _choice(row, "segment", list(SEGMENTS))
    anchored = SEGMENTS[segment].anchored
    anchor = row.integer("anchor") - 1 if anchored else -1
    allele = Allele(row.text("allele"), locus, segment, gapped, anchor, _items(row, "aliases"))
    if row.text("gene") != allele.gene:
        allele = replace(allele, group=row.text("gene"))
    if not allele.name:
        raise row.error("the allele has no name")
    if set(gapped) - set("ACGTN.") or allele.sequence != row.text("sequence").upper():
        raise row.error("sequence and sequence_gapped must be the same DNA sequence")
    if not anchored and not 0 < len(allele.sequence) <= MAX_D_LENGTH:
        raise row.error(f"a {segment} allele must have 1 to {MAX_D_LENGTH} bases")
    if anchored and not 0 <= anchor <= min(len(allele.sequence), MAX_V_CORE) - 3:
        raise row.error("anchor must be the place of a codon in the sequence")
    reads, clones, unmutated, junctions, partners = (row.integer(count) for count in _COUNTS)
    span = row.integer("first_position"), row.integer("last_position")
    return Finding(
        allele,
        status,
        _share(row, "confidence"),
        row.text("template"),
        _items(row, "changes"),
        _items(row, "aa_changes"),
        _items(row, "ambiguous_with"),
        reason,
        row.text("compared_with"),
        Evidence(reads, clones, unmutated, junctions, partners, _share(row, "share"), *span),
        tuple(name for name in _items(row, "filters") if name.upper() != _NO_FILTER),
        tuple(_site(row, text) for text in _items(row, "sites")),
        row.flag("paper_method") if row.has("paper_method") else None,
        _items(row, "masked_positions"),
        row.text("source"),
        _items(row, "known_as"),
    )
