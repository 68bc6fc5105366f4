"""The records of a reference file, FASTA or AIRR JSON, before any is judged."""

import re
from dataclasses import dataclass
from typing import Any

from gls_airr.formats.fasta import FastaRecord, fasta_records
from gls_airr.formats.json_files import read_json, starts_json
from gls_airr.formats.limits import MAX_REFERENCE_RECORDS
from gls_airr.formats.sources import StrPath
from gls_airr.formats.text import Text
from gls_airr.loci import SEGMENTS, Segment, locus_pattern

CONSTANT = "C"

# Genes of T cell receptors are told by name even with no description, so that they are left out.
_GENE_NAME = re.compile(
    rf"(?<![A-Z])({locus_pattern()}|TR[ABDG])([VDJ](?![*]|$)|[ACDEGM])", re.IGNORECASE
)
_LOOSE_NAME = re.compile(f"({locus_pattern()})([VJ])")
_IMGT_FUNCTION = re.compile(r"[(\[]?(F|ORF|P)[)\]]?")
_IMGT_FAULTS = {"P": "labelled a pseudogene", "ORF": "labelled ORF"}


@dataclass(frozen=True)
class Entry:
    name: str
    sequence: str
    """As written."""
    file: str
    line: int | None
    locus: str = ""
    """Empty if the file does not say; so is `segment`, which is C for any but V, D and J."""
    segment: str = ""
    fault: str = ""
    """Why the file itself holds the allele to be non-functional."""
    aliases: tuple[str, ...] = ()

    @property
    def kind(self) -> Segment | None:
        return SEGMENTS.get(self.segment)


def read_entries(path: StrPath) -> list[Entry]:
    text = Text.open(path)
    if starts_json(text):
        return _json_entries(text)
    return [_fasta_entry(record, text.name) for record in fasta_records(text)]


def _gene_kind(name: str) -> tuple[str, str]:
    """Locus and segment. IGHD with no number after it is the constant gene of IgD."""
    found = _GENE_NAME.search(name) or _LOOSE_NAME.search(name)
    if not found:
        return "", ""
    locus, segment = found[1].upper(), found[2].upper()
    kind, unnumbered = SEGMENTS.get(segment), name[found.end() :][:1] in ("", "*")
    return locus, segment if kind and (kind.anchored or not unnumbered) else CONSTANT


def _fasta_entry(record: FastaRecord, file: str) -> Entry:
    fields = [field.strip() for field in record.name.split("|")]
    words = [word for field in fields for word in field.split()]
    name = next((word for word in words if _gene_kind(word)[0]), words[0] if words else "")
    locus, segment = _gene_kind(name)
    function = _IMGT_FUNCTION.fullmatch(fields[3]) if len(fields) > 3 else None
    if function and fields[1] and not locus:
        name = "_".join(fields[1].split())
    fault = _IMGT_FAULTS.get(function[1], "") if function else ""
    return Entry(name, record.sequence, file, record.line, locus, segment, fault)


def _json_entries(text: Text) -> list[Entry]:
    document = read_json(text)
    sets = document.get("GermlineSet", document) if isinstance(document, dict) else document
    described = [
        (description, germline_set)
        for germline_set in _objects(sets)
        for description in _objects(germline_set.get("allele_descriptions"))
    ]
    if not described:
        raise text.error("is JSON, but holds no AIRR GermlineSet with allele_descriptions")
    if len(described) > MAX_REFERENCE_RECORDS:
        raise text.error(f"has over {MAX_REFERENCE_RECORDS:,} records")
    return [_json_entry(allele, germline_set, text.name) for allele, germline_set in described]


def _objects(value: Any) -> list[dict[str, Any]]:
    return [v for v in (value if isinstance(value, list) else [value]) if isinstance(v, dict)]


def _string(value: Any) -> str:
    # JSON can spell half a surrogate pair, which no output could hold.
    return value.encode("utf-8", "replace").decode().strip() if isinstance(value, str) else ""


def _json_entry(allele: dict[str, Any], germline_set: dict[str, Any], file: str) -> Entry:
    name = "_".join(_string(allele.get("label") or allele.get("allele_description_id")).split())
    locus, segment = _gene_kind(name)
    sequence = _string(allele.get("coding_sequence")) or _gene_part(allele)
    for delineation in _objects(allele.get("v_gene_delineations")):
        aligned = _string(delineation.get("aligned_sequence"))
        imgt = _string(delineation.get("delineation_scheme")).upper() == "IMGT"
        if imgt and (not sequence or aligned.replace(".", "").upper() == sequence.upper()):
            sequence = aligned
    paralogs = allele.get("paralogs")
    aliases = map(_string, paralogs if isinstance(paralogs, list) else [])
    return Entry(
        name,
        sequence,
        file,
        None,
        locus or _string(allele.get("locus") or germline_set.get("locus")).upper(),
        _string(allele.get("sequence_type")).upper() or segment,
        "labelled non-functional" if allele.get("functional") is False else "",
        tuple("_".join(alias.split()) for alias in aliases if alias),
    )


def _gene_part(allele: dict[str, Any]) -> str:
    """The gene within `sequence`, which may hold the leader and signal sequences too."""
    sequence = _string(allele.get("sequence"))
    start, end = allele.get("gene_start"), allele.get("gene_end")
    if isinstance(start, int) and isinstance(end, int) and 1 <= start <= end <= len(sequence):
        return sequence[start - 1 : end]
    return sequence
