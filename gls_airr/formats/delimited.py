"""Tab, comma or semicolon separated text: finding the header, and splitting the rows."""

import csv
import re
from collections.abc import Callable, Generator, Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice

from gls_airr.formats.batches import Batch
from gls_airr.formats.limits import MAX_COLUMNS, MAX_LINE_LENGTH, MAX_TITLE_LINES
from gls_airr.formats.text import Text

DELIMITERS = "\t,;|"
_BATCH_CELLS = 1 << 18


@dataclass(frozen=True)
class Header:
    names: tuple[str, ...]
    delimiter: str
    line: int
    spaced: bool
    """Whether a space follows each separator, as in a table typed by hand."""
    last_word: str | None = None
    """A cell after which the table's producer ends a row, however short it is."""


@lru_cache(maxsize=1024)
def column_key(name: str) -> str:
    """The same for every spelling of a column's name."""
    return re.sub(r"[\s_.-]+", "_", name.strip().lstrip("#").strip().strip('"').lower())


def find_header(text: Text, score: Callable[[set[str]], int], enough: int) -> Header | None:
    """The first line near the top whose column keys score `enough`, else the best above zero."""
    # The limit belongs to the whole process, so it is only ever raised.
    csv.field_size_limit(max(csv.field_size_limit(), 2 * MAX_LINE_LENGTH))
    best, best_rank = None, (0, 0)
    lines = ((n, line) for n, line in enumerate(text.head().split("\n"), 1) if line.strip())
    for number, line in islice(lines, MAX_TITLE_LINES + 1):
        for delimiter in DELIMITERS:
            if delimiter != "\t" and delimiter not in line:
                continue
            names = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
            while names and not names[-1].strip():
                names.pop()
            keys = {column_key(name) for name in names[: MAX_COLUMNS + 1] if len(name) < 100}
            rank = (score(keys), len(names))
            # A later line must score higher: a data row may well have more cells.
            wider = best is not None and best.line == number and rank > best_rank
            if rank[0] > best_rank[0] or wider:
                spaced = delimiter != "\t" and line.count(delimiter) == line.count(delimiter + " ")
                best = Header(tuple(map(str.strip, names)), delimiter, number, spaced)
                best_rank = rank
            elif best is None and len(names) > MAX_COLUMNS:
                raise text.error(f"has over {MAX_COLUMNS:,} columns", number)
        if best_rank[0] >= enough:
            break
    if best is not None and len(best.names) > MAX_COLUMNS:
        raise text.error(f"has over {MAX_COLUMNS:,} columns", best.line)
    return best


def table_batches(text: Text, header: Header, least: int) -> Iterator[Batch]:
    """The rows under a header. One may leave out empty cells at its end, but has `least` cells."""
    text.skip_lines(header.line)
    rest = ""
    for block in text:
        block = rest + block
        if batch := _plain(block, text, header):
            rest = ""
            yield batch
        else:
            rest = yield from _careful(block, text, header, least, final=False)
    if rest:
        yield from _careful(rest, text, header, least, final=True)


def _plain(block: str, text: Text, header: Header) -> Batch | None:
    """Split a whole block at once, if it has no quotes and every row is full."""
    if '"' in block or header.spaced:
        return None
    delimiter, width = header.delimiter, len(header.names)
    marked = block.replace("\n", f"{delimiter}\n{delimiter}")
    count = (len(marked) - len(block)) // 2
    cells = marked.split(delimiter)
    if len(cells) != count * (width + 1) + 1 or cells[width :: width + 1].count("\n") != count:
        return None
    for row, cell in enumerate(cells[0 : -1 : width + 1]):
        if cell.strip() in ("", header.names[0]):
            start = row * (width + 1)
            if _is_filler(cells[start : start + width], header):
                return None
    text.line += count
    columns = [cells[i : -1 : width + 1] for i in range(width)]
    return Batch(columns, range(text.line - count, text.line), len(block))


def _is_filler(cells: list[str], header: Header) -> bool:
    """An empty row, or the header again where files were joined."""
    if cells and cells[0].strip() not in ("", header.names[0]):
        return False
    return not "".join(cells).strip() or tuple(map(str.strip, cells)) == header.names


def _careful(
    block: str, text: Text, header: Header, least: int, final: bool
) -> Generator[Batch, None, str]:
    """Split row by row. Returns the text of a last row whose quote is still open."""
    lines = block[:-1].split("\n")
    width = len(header.names)
    rows: list[list[str]] = []
    starts: list[int] = []
    at = size = searched = 0
    while at < len(lines):
        # Lines once searched in vain for a closing quote are not searched again.
        stop = at + 1 if at < searched else len(lines)
        split = _split_row(lines, range(at, stop), text, header, final or at < searched)
        if split is None:
            break
        cells, used, seen = split
        searched = max(searched, at + seen - 1)
        if not _is_filler(cells, header) and not (len(cells) < width and lines[at][:1] == "#"):
            if len(cells) != width:
                cut = text.quirks.ends_mid_line and at + used == len(lines)
                ended = header.last_word in cells
                cells = _fitted(cells, width, 1 if ended else width if cut else least, text)
            rows.append(cells)
            starts.append(text.line)
            size += sum(map(len, lines[at : at + used]))
        at += used
        text.line += used
        if len(rows) * width >= _BATCH_CELLS:
            yield Batch(list(map(list, zip(*rows, strict=True))), starts, size)
            rows, starts, size = [], [], 0
    if rows:
        yield Batch(list(map(list, zip(*rows, strict=True))), starts, size)
    return "".join(line + "\n" for line in lines[at:])


def _split_row(
    lines: list[str], span: range, text: Text, header: Header, final: bool
) -> tuple[list[str], int, int] | None:
    """A row's cells, its number of lines and the number looked at; None if it may go on."""
    line, delimiter, width = lines[span.start], header.delimiter, len(header.names)
    if '"' not in line and not header.spaced:
        return line.split(delimiter), 1, 1
    reader = csv.reader(
        (lines[i] + "\n" for i in span),
        delimiter=delimiter,
        strict=True,
        skipinitialspace=header.spaced,
    )
    try:
        cells = next(reader)
    except csv.Error as error:
        still_open = "end of data" in str(error) and not final
        if still_open and sum(len(lines[i]) + 1 for i in span) <= MAX_LINE_LENGTH:
            return None
    else:
        used = reader.line_num
        if used == 1:
            return cells, 1, 1
        if len(cells) >= width and not "".join(cells[width:]):
            marks = len(cells) - 1
            if width > 1 and all(lines[i].count(delimiter) == marks for i in span[:used]):
                cause = f"a quote joins this row to line {text.line + used - 1}, though each line"
                raise text.error(f"{cause} is a full row; remove or double the quote", text.line)
            return cells, used, used
    # Many programs write TSV with no quoting, and then a quote is just a character.
    if delimiter == "\t" and line.count("\t") == width - 1:
        return line.split("\t"), 1, reader.line_num
    raise text.error("a quoted cell is not closed where it should be", text.line)


def _fitted(cells: list[str], width: int, least: int, text: Text) -> list[str]:
    if least <= len(cells) < width:
        return cells + [""] * (width - len(cells))
    if len(cells) < width:
        hint = "is the file cut off, or is this line a note?"
    elif "".join(cells[width:]).strip():
        hint = "name every column, row names too, and quote cells that hold the separator"
    else:
        return cells[:width]
    cause = f"the header has {width} columns but this row has {len(cells)}; {hint}"
    raise text.error(cause, text.line)
