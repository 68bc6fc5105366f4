"""An Excel workbook's sheet of reads, as the TSV that saving it would give."""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import closing
from functools import partial
from itertools import chain, islice
from operator import itemgetter
from typing import Any

import openpyxl

from gls_airr.errors import InputError, damage_reported
from gls_airr.formats import dialects
from gls_airr.formats.compression import BLOCK_SIZE
from gls_airr.formats.delimited import column_key
from gls_airr.formats.limits import MAX_COLUMNS, MAX_TITLE_LINES, MAX_WORKBOOK_BYTES
from gls_airr.formats.sources import Rereadable, Source
from gls_airr.formats.tables import escape_cells

_EXCEL_ROWS = 1 << 20
_TOO_LARGE = "is too large a workbook; save the sheet as TSV or CSV"


def sheet_of_reads(file: Rereadable, unpacked_size: int) -> Source:
    if unpacked_size > MAX_WORKBOOK_BYTES:
        raise InputError(file.name, _TOO_LARGE)
    with (
        damage_reported(file.name, "workbook"),
        # They are about styles and extensions, which are not used.
        warnings.catch_warnings(action="ignore"),
        file.seekable() as stream,
        closing(openpyxl.load_workbook(stream, read_only=True, data_only=True)) as book,
    ):
        sheets = list(filter(_has_reads, book.worksheets)) or book.worksheets[:1]
        if len(sheets) > 1:
            titles = ", ".join(sheet.title for sheet in sheets)
            cause = f"has reads on several sheets ({titles}); save one subject's as TSV or CSV"
            raise InputError(file.name, cause)
        table = bytearray()
        above = 0
        for number, cells in _rows(sheets[0], _EXCEL_ROWS + 1):
            table += b"\n" * (number - above - 1)
            table += "\t".join(escape_cells(cells)).encode("utf-8", "replace") + b"\n"
            above = number
            if number > _EXCEL_ROWS or len(table) > MAX_WORKBOOK_BYTES:
                raise InputError(file.name, _TOO_LARGE)
        return Source(f"{file.name}: {sheets[0].title}", partial(_blocks, table))


def _has_reads(sheet: Any) -> bool:
    return any(
        dialects.names_reads(dialects.chain_of(column_key(cell))[1])
        for _, cells in _rows(sheet, MAX_TITLE_LINES + 1)
        for cell in cells[:MAX_COLUMNS]
        if 0 < len(cell) < 100
    )


def _rows(sheet: Any, last: int) -> Iterator[tuple[int, list[str]]]:
    """Numbered rows, without most empty ones. Row `last` comes even if it is empty."""
    # Some programs state too small a size for a sheet, which would lose rows.
    sheet.reset_dimensions()
    rows = enumerate(sheet.iter_rows(values_only=True), 1)
    width = 0
    for number, row in chain(filter(itemgetter(1), islice(rows, last - 1)), islice(rows, 1)):
        cells = _texts(row)
        # A sheet leaves out the empty cells at the end of a row.
        width = max(width, len(cells))
        yield number, cells + [""] * (width - len(cells)) if cells else []


def _texts(row: Iterable[object]) -> list[str]:
    texts = [
        "" if value is None else "FT"[value] if isinstance(value, bool) else str(value)
        for value in row
    ]
    while texts and not texts[-1]:
        texts.pop()
    return texts


def _blocks(data: bytearray) -> Iterator[bytes]:
    return (bytes(data[start : start + BLOCK_SIZE]) for start in range(0, len(data), BLOCK_SIZE))
