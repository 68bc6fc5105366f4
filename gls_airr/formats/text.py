"""Any saved form of a text file, as blocks of whole lines that end in a newline."""

import codecs
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain

import numpy as np

from gls_airr.errors import InputError
from gls_airr.formats.compression import decompressed, peek
from gls_airr.formats.limits import MAX_LINE_LENGTH
from gls_airr.formats.signatures import why_not_text
from gls_airr.formats.sources import StrPath, byte_blocks, display_name

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_WINDOWS_1252 = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)
}
_UNDECODED = re.compile("[\udc80-\udcff]")


@dataclass
class Quirks:
    """What decoding has met so far."""

    legacy_encoding: bool = False
    ends_mid_line: bool = False


class Text:
    """One pass over a decoded file. Readers count lines as they split them, in `line`."""

    def __init__(self, blocks: Iterator[bytes], name: str) -> None:
        self.name = name
        self.line = 1
        """The number of the first line that the parser has not finished with."""
        self.quirks = Quirks()
        self.pieces = _decoded(decompressed(blocks, name), name, self.quirks)
        """The text cut anywhere, for a format without lines. Use these or the lines, not both."""
        self._blocks = _whole_lines(self.pieces, name, self.quirks)
        self._returned: list[str] = []

    @classmethod
    def open(cls, path: StrPath) -> "Text":
        return cls(byte_blocks(path), display_name(path))

    def __iter__(self) -> "Text":
        return self

    def __next__(self) -> str:
        return self._returned.pop() if self._returned else next(self._blocks)

    def put_back(self, block: str) -> None:
        if block:
            self._returned.append(block)

    def head(self, size: int = 1 << 16) -> str:
        """At least `size` characters, if there are so many, without using them up."""
        head = ""
        while len(head.lstrip()) < size and (block := next(self, "")):
            head += block
        self.put_back(head)
        return head

    def skip_lines(self, count: int) -> None:
        """Drop lines that `head` has shown."""
        self.put_back(next(self, "").split("\n", count)[-1])
        self.line += count

    def numbered_lines(self) -> Iterator[tuple[int, str]]:
        return enumerate((line for block in self for line in block[:-1].split("\n")), self.line)

    def error(self, cause: str, line: int | None = None) -> InputError:
        return InputError(self.name, cause, line)


def _decoded(blocks: Iterator[bytes], name: str, quirks: Quirks) -> Iterator[str]:
    head, blocks = peek(blocks)
    if cause := why_not_text(head):
        raise InputError(name, cause)
    encoding = _encoding(head)
    errors = "surrogateescape" if encoding == "utf-8" else "strict"
    decoder = codecs.getincrementaldecoder(encoding)(errors)
    newlines = io.IncrementalNewlineDecoder(None, translate=True)
    for block in chain(filter(None, blocks), [b""]):
        try:
            text = decoder.decode(block, final=not block)
        except UnicodeError:
            raise InputError(name, f"is cut off or is not valid {encoding.upper()} text") from None
        if "\0" in text:
            raise InputError(name, "holds zero bytes, so it is damaged or is not a text file")
        if not text.isascii():
            # Files joined end to end have byte-order marks in the middle too.
            text = text.replace("\ufeff", "")
            if _UNDECODED.search(text):
                quirks.legacy_encoding = True
                text = text.translate(_WINDOWS_1252)
        yield newlines.decode(text, final=not block)


def _whole_lines(pieces: Iterator[str], name: str, quirks: Quirks) -> Iterator[str]:
    rest = ""
    blank, line = 0, 1
    for piece in pieces:
        blank = blank + len(piece) if not piece or piece.isspace() else 0
        if blank > MAX_LINE_LENGTH:
            raise InputError(name, f"has over {MAX_LINE_LENGTH:,} blank characters in a row")
        end = piece.rfind("\n") + 1
        if len(rest) + (piece.find("\n") if end else len(piece)) > MAX_LINE_LENGTH:
            raise InputError(name, f"the line is longer than {MAX_LINE_LENGTH:,} characters", line)
        if end:
            line += _line_ends(piece)
            yield rest + piece[:end]
            rest = piece[end:]
        else:
            rest += piece
    # DOS programs end a file with Ctrl-Z.
    if rest := rest.rstrip("\x1a"):
        quirks.ends_mid_line = True
        yield rest + "\n"


def _line_ends(text: str) -> int:
    """Several times quicker than `str.count`."""
    codes = np.frombuffer(text.encode(errors="replace"), np.uint8)
    return int(np.count_nonzero(codes == ord("\n")))


def _encoding(head: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if head.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero half of each ASCII character.
    even, odd = head[0:512:2].count(0), head[1:512:2].count(0)
    if max(even, odd) > min(len(head), 512) / 4 and min(even, odd) * 8 < max(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def quoted(text: str) -> str:
    """A piece of the input that is short and safe enough to show in a message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")
