"""Writing AIRR rows, and writing and reading the tools' own small tables."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from numbers import Integral, Real
from pathlib import Path
from typing import Any

from gls_airr.errors import InputError
from gls_airr.formats import spelling
from gls_airr.formats.compression import gzip_member
from gls_airr.formats.delimited import Header, column_key, find_header, table_batches
from gls_airr.formats.limits import MAX_TABLE_CELLS, MAX_TABLE_CHARACTERS, MAX_TABLE_ROWS
from gls_airr.formats.sources import StrPath
from gls_airr.formats.text import Text, quoted

# Leading apostrophes count too, so that taking one off always restores the text.
_FORMULA = re.compile(r"['\s]*[=+\-@]")
# A spreadsheet may be told to split on any of these, whichever the file was written with.
_HIDDEN_FORMULA = re.compile(r"[,;]\s*[=+\-@]")


def escape_cells(cells: list[str]) -> list[str]:
    """Quote the cells that hold a tab, a line break or a quote, as AIRR TSV does."""
    if not _needs_quotes("".join(cells), "\t"):
        return cells
    return [_quote(cell) if _needs_quotes(cell, "\t") else cell for cell in cells]


def format_rows(columns: Sequence[Sequence[str]]) -> bytes:
    """TSV lines from columns that are already escaped."""
    lines = list(map("\t".join, zip(*columns, strict=True)))
    lines.append("")
    return "\n".join(lines).encode("utf-8", "replace")


def _needs_quotes(text: str, delimiter: str) -> bool:
    return delimiter in text or '"' in text or "\n" in text or "\r" in text


def _quote(cell: str) -> str:
    return '"' + cell.replace('"', '""') + '"'


def write_table(
    path: StrPath, header: Sequence[str], rows: Iterable[Iterable[object]], delimiter: str = "\t"
) -> None:
    """A table that is safe to open in a spreadsheet, compressed if its name ends in .gz.

    Fractions keep six significant digits.
    """
    lines = [delimiter.join([_cell(name, delimiter) for name in header])]
    for row in rows:
        cells = [str(v) if type(v) is int else _cell(v, delimiter) for v in row]
        if len(cells) != len(header):
            raise ValueError(f"a row has {len(cells)} cells for {len(header)} columns")
        lines.append(delimiter.join(cells))
    data = "\n".join([*lines, ""]).encode("utf-8", "replace")
    Path(path).write_bytes(gzip_member(data) if Path(path).suffix == ".gz" else data)


def _cell(value: Any, delimiter: str) -> str:
    if not isinstance(value, str):
        if value is None:
            return ""
        if isinstance(value, float):
            return _format_float(value)
        if isinstance(value, bool) or getattr(value, "dtype", None) == "bool":
            return "T" if value else "F"
        if isinstance(value, Integral):
            return str(value)
        if isinstance(value, Real):
            return _format_float(float(value))
    text = str(value)
    if not text or text.isalnum():
        return text
    if _FORMULA.match(text):
        text = "'" + text
    return _quote(text) if _needs_quotes(text, delimiter) or _HIDDEN_FORMULA.search(text) else text


def _format_float(value: float) -> str:
    if math.isnan(value):
        return "NaN"
    return str(round(value)) if value == 0 or 1e5 <= abs(value) < 1e15 else f"{value:.6g}"


class _Table:
    """What the rows of one file share."""

    def __init__(self, name: str, header: Header) -> None:
        self.name = name
        self.delimiter = header.delimiter
        self.columns: list[list[str]] = [[] for _ in header.names]
        self._by_key = dict(zip(map(column_key, header.names), self.columns, strict=True))
        self._marks: dict[str | None, str] = {}

    def column(self, name: str) -> list[str] | None:
        return self._by_key.get(name) or self._by_key.get(column_key(name))

    def sample(self, name: str) -> Iterator[str]:
        yield from (self.column(name) or [])[:1000]

    def decimal_mark(self, name: str, cell: str) -> str:
        """How to read a number such as 1.234: by its column, by custom, or by the whole table."""
        # These tables are written with points, and a locale with commas saves with semicolons.
        usual = "," if self.delimiter == ";" else "."
        return self._shown_mark(name) or (usual if usual in cell else self._shown_mark(None))

    def _shown_mark(self, name: str | None) -> str:
        if name not in self._marks:
            cells = chain(*self.columns) if name is None else self.column(name) or ()
            self._marks[name] = spelling.decimal_mark(cells)
        return self._marks[name]


class Row:
    """One row of `read_table`. A cell of the wrong kind is an error that names its line."""

    __slots__ = ("_index", "_table", "line")

    def __init__(self, table: _Table, index: int, line: int) -> None:
        self._table = table
        self._index = index
        self.line = line

    def error(self, cause: str) -> InputError:
        return InputError(self._table.name, cause, self.line)

    def has(self, column: str) -> bool:
        """Whether the table has the column, and this row a value in it."""
        return bool(self.text(column))

    def text(self, column: str) -> str:
        """The cell without spaces around it; empty if the table has no such column."""
        cells = self._table.column(column)
        cell = cells[self._index].strip() if cells else ""
        return cell[1:].strip() if cell[:1] == "'" and _FORMULA.match(cell) else cell

    def integer(self, column: str) -> int:
        cell = self.text(column)
        if cell.isdecimal() and len(cell) < 16:
            return int(cell)
        try:
            return spelling.parse_integer(cell, self._table.sample(column))
        except ValueError as error:
            raise self._bad_cell(column, error) from None

    def number(self, column: str) -> float:
        cell = self.text(column)
        mark = self._table.decimal_mark(column, cell) if spelling.needs_decimal_mark(cell) else ""
        try:
            return spelling.parse_number(cell, mark)
        except ValueError as error:
            raise self._bad_cell(column, error) from None

    def flag(self, column: str) -> bool:
        try:
            return spelling.parse_flag(self.text(column))
        except ValueError as error:
            raise self._bad_cell(column, error) from None

    def _bad_cell(self, column: str, cause: ValueError) -> InputError:
        cell = self.text(column)
        return self.error(f"{column} {quoted(cell)} {cause}" if cell else f"{column} is empty")


def read_table(path: StrPath, required: Sequence[str]) -> list[Row]:
    """A whole table of `write_table`, also after a spreadsheet has saved it."""
    text = Text.open(path)
    header = _required_header(text, required)
    keys = [column_key(name) for name in header.names]
    least = max((keys.index(column_key(name)) for name in required), default=0) + 1
    table = _Table(text.name, header)
    lines: list[int] = []
    characters = 0
    for batch in table_batches(text, header, least):
        lines += batch.lines
        characters += batch.characters
        for size, limit, unit in (
            (len(lines), MAX_TABLE_ROWS, "rows"),
            (len(lines) * len(keys), MAX_TABLE_CELLS, "cells"),
            (characters, MAX_TABLE_CHARACTERS, "characters"),
        ):
            if size > limit:
                raise text.error(f"has over {limit:,} {unit}")
        for column, cells in zip(table.columns, batch.columns, strict=True):
            # Most cells repeat, and one copy of each takes far less memory.
            column += map(dict(zip(cells, cells, strict=True)).__getitem__, cells)
    return [Row(table, index, line) for index, line in enumerate(lines)]


def _required_header(text: Text, required: Sequence[str]) -> Header:
    if not text.head().strip():
        raise text.error("is empty")
    wanted = set(map(column_key, required))
    header = find_header(text, lambda keys: len(keys & wanted) if wanted else 1, len(wanted))
    keys = [column_key(name) for name in header.names] if header else []
    missing = [name for name in required if column_key(name) not in keys]
    if header is None or missing:
        cause = f"lacks the column{'s' * (len(missing) > 1)} {', '.join(missing)}"
        raise text.error(f"{cause}; is it the right table?", header.line if header else None)
    if repeated := [name for name in required if keys.count(column_key(name)) > 1]:
        raise text.error(f"has two columns named {repeated[0]}", header.line)
    return header
