"""GenBank and EMBL flat files. Only each entry's name, description and sequence are taken."""

import re
from collections.abc import Iterator

from gls_airr.formats.batches import Batch, batched
from gls_airr.formats.limits import MAX_LINE_LENGTH, MAX_TITLE_LINES
from gls_airr.formats.text import Text, quoted

COLUMNS = ("sequence_id", "sequence", "description")

_FIRST_LINE = re.compile(r"LOCUS +\S.* (bp|aa)\b|ID   [^\s;]+.*;.* (BP|AA)\.")
_NOT_BASES = str.maketrans("", "", "0123456789 \t")


def is_flat_file(head: str) -> bool:
    lines = head.lstrip().split("\n", MAX_TITLE_LINES)[:MAX_TITLE_LINES]
    return any(_FIRST_LINE.match(line[:200].lstrip()) for line in lines)


def flat_batches(text: Text) -> Iterator[Batch]:
    return batched((line, _cells(entry)) for line, entry in _entries(text))


def _entries(text: Text) -> Iterator[tuple[int, list[str]]]:
    entry: list[str] = []
    start = size = 0
    for number, line in text.numbered_lines():
        opens = _FIRST_LINE.match(line[:200].lstrip())
        if opens and entry:
            break
        if opens:
            entry, start, size = [line.lstrip()], number, 0
        elif entry and line.strip() == "//":
            yield start, entry
            entry = []
        elif entry:
            entry.append(line)
            size += len(line) + 1
            if size > MAX_LINE_LENGTH:
                raise text.error(f"the entry is longer than {MAX_LINE_LENGTH:,} characters", start)
        elif start and line.strip():
            raise text.error(f"expected an entry's LOCUS or ID line, found {quoted(line)}", number)
    if entry:
        raise text.error("the entry does not end in '//'; is the file cut off?", start)


def _cells(entry: list[str]) -> tuple[str, str, str]:
    name = entry[0].split()[1].rstrip(";")
    description: list[str] = []
    bases: list[str] = []
    keyword = ""
    for line in filter(str.strip, entry[1:]):
        words = line.split()
        if keyword in ("ORIGIN", "SQ"):
            bases.append(line)
            continue
        # A line that goes on from the one above is indented.
        if line[:3].strip():
            keyword = words.pop(0)
        if keyword in ("DEFINITION", "DE"):
            description += words
        elif keyword == "VERSION" and words:
            name = words[0]
    return name, "".join(bases).translate(_NOT_BASES), " ".join(description)
