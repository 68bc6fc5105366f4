"""The records of a reference file, FASTA or AIRR JSON, before any is judged."""

import re
from collections import defaultdict
from dataclasses import dataclass, field, replace
from typing import Any

from gls_airr.formats.fasta import FastaRecord, fasta_records
from gls_airr.formats.json_files import read_json, starts_json
from gls_airr.formats.limits import MAX_REFERENCE_RECORDS
from gls_airr.formats.sources import StrPath
from gls_airr.formats.text import Text
from gls_airr.germline import Organism, Statement
from gls_airr.loci import SEGMENTS, Segment, locus_pattern

CONSTANT = "C"
ORF = "labelled ORF"

_GENE_NAME = re.compile(rf"(?<![A-Z])({locus_pattern()})([VDJ](?![*]|$)|[ACDEGM])", re.IGNORECASE)
_LOOSE_NAME = re.compile(f"({locus_pattern()})([VJ])")
_IMGT_FUNCTION = re.compile(r"[(\[]?(F|ORF|P)[)\]]?")
_IMGT_FAULTS = {"P": "labelled a pseudogene", "ORF": ORF}
_NCBI_ID = re.compile(r"(?:gi\|[0-9]+\|)?(?:gb|emb|dbj|ref|tpg|tpe|tpd|lcl)\|([^|\s]+)")
# Number, display name, gene, region, receptor, locus, isotype and allele.
_CELL_RANGER = re.compile(r"[0-9]+\|[^|]*\|([^|]+)\|([^|]*(?:REGION|UTR))\|(?:[^|]*\|){3}([^|]*)")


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
    statement: Statement = field(default_factory=Statement)
    ties: tuple[str, ...] = ()
    """Alleles of another sequence, which a personal set could not tell from this one."""

    @property
    def kind(self) -> Segment | None:
        return SEGMENTS.get(self.segment)


def read_entries(path: StrPath) -> list[Entry]:
    text = Text.open(path)
    if starts_json(text):
        return _json_entries(text)
    return _told_apart([(_id(r.name), _fasta_entry(r, text.name)) for r in fasta_records(text)])


def _id(header: str) -> str:
    found = _NCBI_ID.match(header)
    return found[1] if found else next(iter(header.replace("|", " ").split()), "")


def _told_apart(records: list[tuple[str, Entry]]) -> list[Entry]:
    """Where headers name only the gene of several alleles, their ids serve as allele numbers."""
    sequences = defaultdict(set)
    for _, entry in records:
        sequences[entry.name].add(entry.sequence)
    return [
        replace(entry, name=f"{entry.name}*{own_id}")
        if len(sequences[entry.name]) > 1 and "*" not in entry.name and own_id != entry.name
        else entry
        for own_id, entry in records
    ]


def _gene_kind(name: str) -> tuple[str, str]:
    """Locus and segment. IGHD with no number after it is the constant gene of IgD."""
    found = _GENE_NAME.search(name) or _LOOSE_NAME.search(name)
    if not found:
        return "", ""
    locus, segment = found[1].upper(), found[2].upper()
    kind, unnumbered = SEGMENTS.get(segment), name[found.end() :][:1] in ("", "*")
    return locus, segment if kind and (kind.anchored or not unnumbered) else CONSTANT


def _fasta_entry(record: FastaRecord, file: str) -> Entry:
    if found := _CELL_RANGER.fullmatch(record.name.strip()):
        return _cell_ranger_entry(record, file, *found.groups())
    fields = [part.strip() for part in record.name.split("|")]
    first, *rest = [word for part in fields for word in part.split()] or [""]
    # A description may have a gene's name in brackets, or such a word as IGHV, which names none.
    described = (word.strip("()[],;:") for word in rest)
    words = (first, *(word for word in described if not _LOOSE_NAME.fullmatch(word.upper())))
    name = next((word for word in words if _gene_kind(word)[0]), _id(record.name))
    locus, segment = _gene_kind(name)
    function = _IMGT_FUNCTION.fullmatch(fields[3]) if len(fields) > 3 else None
    if function and fields[1] and not locus:
        name = "_".join(fields[1].split())
    fault = _IMGT_FAULTS.get(function[1], "") if function else ""
    statement = Statement(_imgt_organism(fields[2]), not fault) if function else Statement()
    return Entry(name, record.sequence, file, record.line, locus, segment, fault, (), statement)


def _cell_ranger_entry(
    record: FastaRecord, file: str, gene: str, region: str, allele: str
) -> Entry:
    name = "_".join(gene.split()) + (f"*{allele}" if allele.strip("0") not in ("", "None") else "")
    locus, segment = _gene_kind(name)
    if not region.endswith(f"{segment}-REGION") or segment == CONSTANT:
        name, segment = f"{name}:{region}:{_id(record.name)}", CONSTANT
    return Entry(name, record.sequence, file, record.line, locus, segment)


def _imgt_organism(text: str) -> Organism | None:
    """From a header's field such as Mus musculus_C57BL/6."""
    name, _, strain = text.partition("_")
    return Organism(name, "", strain, "strain" if strain else "") if name else None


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
    # Our own export lists the members of a tie here. Other sets hold a cluster's name.
    cluster = _string(allele.get("allele_similarity_cluster_designation")).split(",")
    functional = allele.get("functional")
    statement = Statement(
        _json_organism(allele) or _json_organism(germline_set),
        functional if isinstance(functional, bool) else None,
        _string(germline_set.get("germline_set_ref")),
        _string(allele.get("allele_description_ref")),
    )
    return Entry(
        name,
        sequence,
        file,
        None,
        locus or _string(allele.get("locus") or germline_set.get("locus")).upper(),
        _string(allele.get("sequence_type")).upper() or segment,
        "labelled non-functional" if functional is False else "",
        tuple("_".join(alias.split()) for alias in aliases if alias),
        statement,
        tuple("_".join(tied.split()) for tied in cluster[1:] if tied) if cluster[0] == name else (),
    )


def _json_organism(record: dict[str, Any]) -> Organism | None:
    species = record.get("species")
    species = species if isinstance(species, dict) else {"label": species}
    name, taxon = _string(species.get("label")), _string(species.get("id"))
    subgroup = _string(record.get("species_subgroup")), _string(record.get("species_subgroup_type"))
    return Organism(name, taxon, *subgroup) if name or taxon else None


def _gene_part(allele: dict[str, Any]) -> str:
    """The gene within `sequence`, which may hold the leader and signal sequences too."""
    sequence = _string(allele.get("sequence"))
    start, end = allele.get("gene_start"), allele.get("gene_end")
    if isinstance(start, int) and isinstance(end, int) and 1 <= start <= end <= len(sequence):
        return sequence[start - 1 : end]
    return sequence
