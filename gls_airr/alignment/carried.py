"""The input's own columns, carried into our table."""

import re
from collections.abc import Collection, Sequence

from gls_airr.formats.annotations import MISSING

# AIRR's columns that hold a number or a truth value, and so are checked by its validator.
_TYPED = re.compile(
    r"(v|d|d2|j|c|fwr[1-4]|cdr[1-3])_(\w+_)?(start|end|score|identity|support|frame|frameshift)"
    r"|(np[1-3]|n[1-3]|p[35](v|d|d2|j)|junction_aa)_length|umi_count|complete_vdj"
)
_WHOLE = re.compile(r"(-?[0-9]+)\.0+")


def carried_names(columns: Sequence[str], own: Collection[str]) -> list[str]:
    """The input's column names, with `input_` before any that we write ourselves."""
    taken = {*own, *columns}
    names = []
    for name in columns:
        if name in own:
            while name in taken:
                name = f"input_{name}"
            taken.add(name)
        names.append(name)
    return names


def carried_cells(name: str, cells: list[str]) -> list[str]:
    """As they came, but for `NA` and `13.0`, which R and pandas write and AIRR refuses."""
    if not _TYPED.fullmatch(name):
        return cells
    whole = not name.endswith(("score", "identity", "support"))
    changes = {}
    for cell in set(cells):
        if cell in MISSING:
            changes[cell] = ""
        elif whole and (match := _WHOLE.fullmatch(cell)):
            changes[cell] = match[1]
    return [changes.get(cell, cell) for cell in cells] if changes else cells
