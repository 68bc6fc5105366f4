"""Abundance and identity, from read ids and from table cells."""

import re
from contextlib import suppress

from gls_airr.formats.spelling import parse_integer

# How R, pandas, databases and spreadsheets write a missing value.
MISSING = frozenset(
    {"NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "None", "NULL", "null", "\\N"}
)


def _presto(*keys: str) -> str:
    return rf"\|(?i:{'|'.join(keys)})=([^|]*)"


_IN_IDS = {
    "duplicate_count": re.compile(_presto("DUPCOUNT", "DUPLICATE_COUNT") + r"|;size=([0-9]+)"),
    "consensus_count": re.compile(_presto("CONSCOUNT", "CONSENSUS_COUNT")),
    "cell_id": re.compile(_presto("CELL", "CELL_ID")),
    "clone_id": re.compile(_presto("CLONE", "CLONE_ID")),
    "subject_id": re.compile(_presto("SUBJECT", "SUBJECT_ID")),
}
IDENTITY_COLUMNS = tuple(_IN_IDS)

# Anything before the barcode stays, since it tells apart the cells of pooled libraries.
_CONTIG = re.compile(r"([^\s|]*[ACGT]{14}(?:-[0-9]+)?)_contig_[0-9]")
_COUNT_LIST = re.compile(r"[0-9]{1,15}(,[0-9]{1,15})+")


def annotated_columns(ids: list[str]) -> set[str]:
    """The columns for which any of the ids has a value."""
    joined = "\n".join(ids)
    found = set()
    if "=" in joined:
        found = {column for column, pattern in _IN_IDS.items() if pattern.search(joined)}
    if "_contig_" in joined and any(map(_CONTIG.match, ids)):
        found.add("cell_id")
    return found


def annotation_values(column: str, ids: list[str]) -> list[str]:
    values = [m[m.lastindex or 0] if m else "" for m in map(_IN_IDS[column].search, ids)]
    if column == "cell_id":
        contigs = map(_CONTIG.match, ids)
        values = [value or (m[1] if m else "") for value, m in zip(values, contigs, strict=True)]
    elif column.endswith("_count"):
        # pRESTO lists the counts of the reads that it merged.
        values = [
            str(sum(map(int, value.split(",")))) if _COUNT_LIST.fullmatch(value) else value
            for value in values
        ]
    return tidy_identity(column, values)


def tidy_identity(column: str, cells: list[str]) -> list[str]:
    """Empty for a missing value, so that `NA` is not one cell or clone; `3` for `3.0`."""
    changes = {}
    for cell in set(cells):
        value = "" if cell.strip() in MISSING else cell.strip()
        if column.endswith("_count"):
            with suppress(ValueError):
                value = str(parse_integer(value))
        if value != cell:
            changes[cell] = value
    return [changes.get(cell, cell) for cell in cells] if changes else cells
