"""Rearrangements as JSON: an AIRR API reply, a list of records, or a record on each line.

A reply is often one very long line, so it is parsed a record at a time.
"""

import json
import re
from collections.abc import Iterator, Sequence
from typing import Any

from gls_airr.formats.batches import Batch, batched
from gls_airr.formats.limits import MAX_COLUMNS, MAX_LINE_LENGTH
from gls_airr.formats.text import Text

_START = re.compile(r'\s*(\[\s*)?\{\s*"')
_SPACE = re.compile(r"[\s\x1a]*")
_UNWRITABLE = re.compile("[\0\ud800-\udfff]")
_LISTS = ("rearrangement", "rearrangements")
_DECODER = json.JSONDecoder(strict=False)
_HEAD = 1 << 16


def holds_json(text: Text) -> bool:
    head = ""
    while len(head) < _HEAD and (piece := next(text.pieces, None)) is not None:
        head += piece
    if not _START.match(head):
        return False
    head = head.strip()
    try:
        _, end = _DECODER.raw_decode(head)
    except (ValueError, RecursionError):
        return True
    # OAS puts a line of JSON above a table.
    return head[end:].lstrip()[:1] in "{[\x1a"


def field_names(text: Text) -> list[str]:
    """Those of all records, since a record may leave out its empty fields."""
    names: dict[str, Any] = {}
    for line, record in _records(text):
        names |= record
        if len(names) > MAX_COLUMNS:
            raise text.error(f"has over {MAX_COLUMNS:,} columns", line)
    return list(names)


def json_batches(text: Text, fields: Sequence[str]) -> Iterator[Batch]:
    return batched(
        (line, [cell_text(record.get(name)) for name in fields]) for line, record in _records(text)
    )


def cell_text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return "T" if value else "F"
    if not isinstance(value, str):
        return json.dumps(value)
    return _UNWRITABLE.sub("?", value)


class _Scanner:
    """A cursor with enough text ahead of it for the longest value allowed."""

    def __init__(self, text: Text) -> None:
        self._text = text
        self._buffer = ""
        self._at = 0
        self._ended = False
        self.line = 1

    def _move(self, to: int) -> None:
        self.line += self._buffer.count("\n", self._at, to)
        self._at = to
        if not self._ended and len(self._buffer) - to < MAX_LINE_LENGTH:
            pieces, size = [self._buffer[to:]], 0
            for piece in self._text.pieces:
                pieces.append(piece)
                if (size := size + len(piece)) > MAX_LINE_LENGTH:
                    break
            else:
                self._ended = True
            self._buffer, self._at = "".join(pieces), 0

    def mark(self) -> str:
        """The next character that is not a space; empty at the end."""
        while True:
            space = _SPACE.match(self._buffer, self._at)
            self._move(space.end() if space else self._at)
            mark = self._buffer[self._at : self._at + 1]
            if not mark or not _SPACE.fullmatch(mark):
                return mark

    def take(self, *marks: str) -> str:
        if (mark := self.mark()) not in marks:
            expected = " or ".join(map(repr, marks))
            cause = f"expected {expected}, found {mark!r}" if mark else "it is cut off"
            raise self._text.error(f"is not valid JSON: {cause}", self.line)
        self._move(self._at + 1)
        return mark

    def value(self) -> Any:
        self.mark()
        try:
            value, end = _DECODER.raw_decode(self._buffer, self._at)
        except json.JSONDecodeError as error:
            line = self.line + self._buffer.count("\n", self._at, error.pos)
            doubt = "cut off" if self._ended else f"over {MAX_LINE_LENGTH:,} characters long"
            cause = f"is not valid JSON ({error.msg.removesuffix(' at')}); is the record {doubt}?"
            raise self._text.error(cause, line) from None
        except (ValueError, RecursionError):
            raise self._text.error("has a JSON value too long or too deep", self.line) from None
        self._move(end)
        return value

    def items(self, opening: str, closing: str) -> Iterator[None]:
        """Stops at each item of a list or an object, which the caller then reads."""
        self.take(opening)
        if self.mark() == closing:
            self.take(closing)
            return
        yield
        while self.take(",", closing) == ",":
            yield

    def record(self) -> tuple[int, dict[str, Any]]:
        self.mark()
        line, record = self.line, self.value()
        if not isinstance(record, dict):
            raise self._text.error("has a JSON record that is not an object", line)
        return line, record


def _records(text: Text) -> Iterator[tuple[int, dict[str, Any]]]:
    scanner = _Scanner(text)
    bare = False
    while mark := scanner.mark():
        if mark == "[":
            yield from (scanner.record() for _ in scanner.items("[", "]"))
        elif bare:
            yield scanner.record()
        else:
            line, bare = scanner.line, True
            fields: dict[str, Any] = {}
            for _ in scanner.items("{", "}"):
                key = str(scanner.value())
                scanner.take(":")
                if key.lower() in _LISTS and scanner.mark() == "[":
                    bare = False
                    yield from (scanner.record() for _ in scanner.items("[", "]"))
                elif len(fields) <= MAX_COLUMNS:
                    fields[key] = scanner.value()
                else:
                    raise text.error(f"has over {MAX_COLUMNS:,} columns", line)
            if bare:
                yield line, fields
