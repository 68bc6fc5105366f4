"""FASTA files."""

import re
from collections.abc import Iterable, Iterator
from itertools import accumulate
from typing import NamedTuple

from gls_airr.formats.batches import Batch
from gls_airr.formats.limits import (
    MAX_LINE_LENGTH,
    MAX_READ_LENGTH,
    MAX_REFERENCE_CHARACTERS,
    MAX_REFERENCE_RECORDS,
    MAX_TITLE_LINES,
)
from gls_airr.formats.sources import StrPath
from gls_airr.formats.text import Text, quoted

_INDENTED_HEADER = re.compile(r"^[ \t]+>", re.MULTILINE)
_COMMENT = re.compile(r"^[;#].*", re.MULTILINE)
_BASES_ONLY = re.compile(r"[ACGTUNacgtun.\-]{20,}")


class FastaRecord(NamedTuple):
    name: str
    """The whole header, without the `>` and the spaces around it."""
    sequence: str
    """As written, gaps and case too, but without white space."""
    line: int


def read_fasta(path: StrPath) -> list[FastaRecord]:
    """A whole file of alleles. Reads are streamed by `RecordSource` instead."""
    return fasta_records(Text.open(path))


def write_fasta(path: StrPath, records: Iterable[tuple[str, str]]) -> None:
    """Two lines a record, whatever a name holds."""
    with open(path, "w", encoding="utf-8", errors="replace", newline="\n") as file:
        for name, sequence in records:
            header = " ".join(name.replace("\0", " ").splitlines())
            file.write(f">{header}\n{re.sub(r'[^A-Za-z.*-]', '', sequence)}\n")


def fasta_records(text: Text) -> list[FastaRecord]:
    records: list[FastaRecord] = []
    characters = 0
    for batch in fasta_batches(text):
        characters += batch.characters
        if len(records) + len(batch.lines) > MAX_REFERENCE_RECORDS:
            raise text.error(
                f"has over {MAX_REFERENCE_RECORDS:,} records, too many for a set of alleles; "
                "is it a file of reads?"
            )
        if characters > MAX_REFERENCE_CHARACTERS:
            raise text.error(f"has over {MAX_REFERENCE_CHARACTERS:,} characters")
        for name, sequence, line in zip(*batch.columns, batch.lines, strict=True):
            records.append(FastaRecord(name.strip(), "".join(sequence.split()), line))
    return records


def title_lines(head: str, marker: str) -> int | None:
    """How many lines come before the first that starts with `marker`; None if none does."""
    titles = 0
    for number, line in enumerate(head.split("\n")):
        if line.lstrip(" \t").startswith(marker):
            return number
        titles += bool(line.strip())
        # Bases above the first header are a record that lost its name, not a title.
        if titles > MAX_TITLE_LINES or _BASES_ONLY.search(line):
            break
    return None


def fasta_batches(text: Text) -> Iterator[Batch]:
    """Headers and raw sequences."""
    head = text.head()
    if not head.strip():
        return
    titles = title_lines(head, ">")
    if titles is None:
        first = head.lstrip().partition("\n")[0]
        line = head[: head.find(first)].count("\n") + 1
        raise text.error(f"expected a FASTA header starting with '>', found {quoted(first)}", line)
    text.skip_lines(titles)
    rest = ""
    for block in text:
        block = rest + _unindented(block)
        end = block.rfind("\n>") + 1
        if end:
            yield _parse(block[:end], text)
        rest = block[end:]
        if len(rest) > MAX_LINE_LENGTH + 4 * MAX_READ_LENGTH:
            raise text.error(f"the sequence is longer than {MAX_READ_LENGTH:,} bases", text.line)
    yield _parse(rest, text)


def _unindented(block: str) -> str:
    if (" " in block and " >" in block) or ("\t" in block and "\t>" in block):
        return _INDENTED_HEADER.sub(">", block)
    return block


def _parse(block: str, text: Text) -> Batch:
    lines = block.split("\n")
    first = text.line
    text.line += len(lines) - 1
    headers = "\n".join(lines[0:-1:2])[1:].split("\n>")
    sequences = lines[1::2]
    # The marks of a header and of a comment sort before the letters.
    plain = min(sequences, default="") >= "A" or not any(s[:1] in ">;#" for s in sequences)
    if 2 * len(headers) == len(lines) - 1 and plain:
        return Batch([headers, sequences], range(first, text.line, 2), len(block))
    records = block[1:-1].split("\n>")
    starts = list(accumulate((record.count("\n") + 1 for record in records[:-1]), initial=first))
    parts = [record.partition("\n") for record in records]
    bodies = [part[2] for part in parts]
    if "\n;" in block or "\n#" in block:
        bodies = [_COMMENT.sub("", body) for body in bodies]
    sequences = [body.replace("\n", "") for body in bodies]
    return Batch([[part[0] for part in parts], sequences], starts, len(block))
