"""genotype.tsv and candidates.tsv, and the FASTA files of a set."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from gls_airr.formats.fasta import write_fasta
from gls_airr.formats.tables import Row, read_table, write_table
from gls_airr.formats.text import quoted
from gls_airr.germline import LOCI, MAX_V_CORE, Allele
from gls_airr.inference.genotype import (
    CALLED,
    GENOTYPED,
    MIN_GENE_CLONES,
    POSSIBLE,
    REJECTED,
    TOO_LITTLE_DATA,
    Evidence,
    Finding,
)

_IDENTITY = ("allele", "gene", "locus", "segment", "novel", "confidence")
_COUNTS = ("reads", "clones", "unmutated", "junctions", "partners")
_DETAILS = (
    *_COUNTS,
    *("share", "first_position", "last_position", "template", "changes", "aa_changes"),
    *("ambiguous_with", "aliases", "compared_with", "anchor", "sequence", "sequence_gapped"),
)
GENOTYPE_COLUMNS = (*_IDENTITY, "gene_status", *_DETAILS)
CANDIDATE_COLUMNS = (*_IDENTITY, "status", "reason", *_DETAILS)


def write_alleles(path: Path, alleles: Iterable[Allele], gapped: bool = False) -> None:
    write_fasta(path, [(a.name, a.gapped if gapped else a.sequence) for a in alleles])


def write_genotype(path: Path, findings: Sequence[Finding]) -> None:
    clones: Counter[str] = Counter()
    for finding in findings:
        clones[finding.allele.gene] += finding.evidence.clones
    rows = [
        _row(f, GENOTYPED if clones[f.allele.gene] >= MIN_GENE_CLONES else TOO_LITTLE_DATA)
        for f in findings
    ]
    write_table(path, GENOTYPE_COLUMNS, rows)


def write_candidates(path: Path, findings: Sequence[Finding]) -> None:
    write_table(path, CANDIDATE_COLUMNS, [_row(f, f.status, f.reason) for f in findings])


def read_genotype(path: Path, objection: Callable[[Finding], str]) -> list[Finding]:
    """`objection` gives the cause if a row is to be refused."""
    findings: dict[str, Finding] = {}
    for row in read_table(path, GENOTYPE_COLUMNS):
        finding = _finding(row, CALLED, "")
        if finding.allele.name in findings:
            raise row.error(f"{quoted(finding.allele.name)} is listed more than once")
        if cause := objection(finding):
            raise row.error(cause)
        findings[finding.allele.name] = finding
    return list(findings.values())


def read_candidates(path: Path) -> list[Finding]:
    return [
        _finding(row, _choice(row, "status", (POSSIBLE, REJECTED)), row.text("reason"))
        for row in read_table(path, CANDIDATE_COLUMNS)
    ]


def _row(finding: Finding, *verdict: str) -> list[str | int | float | bool]:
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
        *(finding.compared_with, allele.anchor + 1, allele.sequence, allele.gapped),
    ]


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
    locus, segment = _choice(row, "locus", LOCI), _choice(row, "segment", ("V", "J"))
    anchor = row.integer("anchor") - 1
    allele = Allele(row.text("allele"), locus, segment, gapped, anchor, _items(row, "aliases"))
    if not allele.name:
        raise row.error("the allele has no name")
    if set(gapped) - set("ACGTN.") or allele.sequence != row.text("sequence").upper():
        raise row.error("sequence and sequence_gapped must be the same DNA sequence")
    if not 0 <= anchor <= min(len(allele.sequence), MAX_V_CORE) - 3:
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
    )
