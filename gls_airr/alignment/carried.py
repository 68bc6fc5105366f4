"""The input's own columns, carried into our table."""

import re
from collections.abc import Collection, Sequence

from gls_airr.formats.airr_schema import column_type
from gls_airr.formats.annotations import MISSING

# Columns that describe another program's alignment, which ours replaces. The constant region is
# not aligned here, so its columns stand, but for their places in the old alignment.
_OLD_ALIGNMENT = re.compile(
    r"""
    (v|d|d2|j|vd|dj|vdj)_(call|gene|allele|family|score|identity|support|cigar|btop|frame|frameshift
        |sequence|seq|germline|germ|alignment|mutation|errors|shm|covered|nt|aa|end|cdr3|region
        |junction|number)(_.*)?
    |(fw?r[1-4]|cdr[1-3]|np[1-3]|junction|germline|mu_count|mu_freq)(_.*)?
    |(n[1-3]|p[35](v|d|d2|j))_length
    |sequence_(aa|vdj|alignment_.*)|quality_alignment|c_alignment_(start|end)
    |complete_vdj|mutated_invariant|indels|insertions|deletions
    """,
    re.VERBOSE | re.IGNORECASE,
)
_WHOLE = re.compile(r"(-?[0-9]+)\.0+")


def carried_names(columns: Sequence[str], own: Collection[str]) -> list[str]:
    """The input's column names, with `input_` before ours and those of the old alignment."""
    taken = {*own, *columns}
    names = []
    for name in columns:
        if name in own or _OLD_ALIGNMENT.fullmatch(name):
            while name in taken:
                name = f"input_{name}"
            taken.add(name)
        names.append(name)
    return names


def carried_cells(name: str, cells: list[str]) -> list[str]:
    """As they came, but for `NA` and `13.0`, which R and pandas write and AIRR refuses."""
    if not any(cells) or (kind := column_type(name)) == "string":
        return cells
    whole = kind != "number"
    changes = {}
    for cell in set(cells):
        if cell in MISSING:
            changes[cell] = ""
        elif whole and (match := _WHOLE.fullmatch(cell)):
            changes[cell] = match[1]
    return [changes.get(cell, cell) for cell in cells] if changes else cells
