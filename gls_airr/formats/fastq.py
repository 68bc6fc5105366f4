"""FASTQ files."""

from collections.abc import Iterator

from gls_airr.formats.batches import Batch
from gls_airr.formats.fasta import title_lines
from gls_airr.formats.limits import MAX_LINE_LENGTH, MAX_READ_LENGTH
from gls_airr.formats.text import Text, quoted


def fastq_batches(text: Text) -> Iterator[Batch]:
    """Headers, raw sequences and qualities."""
    text.skip_lines(title_lines(text.head(), "@") or 0)
    rest: list[str] = []
    for block in text:
        lines = rest + block[:-1].split("\n")
        batch, used = _four_line(lines, text, len(block)) or _wrapped(lines, text, len(block))
        text.line += used
        rest = lines[used:]
        if batch.lines:
            yield batch
        if sum(map(len, rest)) + len(rest) > MAX_LINE_LENGTH + 4 * MAX_READ_LENGTH:
            raise text.error(f"the sequence is longer than {MAX_READ_LENGTH:,} bases", text.line)
    if rest:
        raise text.error("the last FASTQ record is incomplete; is the file cut off?", text.line)


def _four_line(lines: list[str], text: Text, size: int) -> tuple[Batch, int] | None:
    used = len(lines) - len(lines) % 4
    headers = ("\n" + "\n".join(lines[0:used:4])).split("\n@")[1:]
    sequences, qualities = lines[1:used:4], lines[3:used:4]
    if (
        not used
        or 4 * len(headers) != used
        or not all(line[:1] == "+" for line in lines[2:used:4])
        or list(map(len, sequences)) != list(map(len, qualities))
        or (used < len(lines) and not lines[used].startswith("@"))
    ):
        return None
    starts = range(text.line, text.line + used, 4)
    return Batch([headers, sequences, qualities], starts, size), used


def _wrapped(lines: list[str], text: Text, size: int) -> tuple[Batch, int]:
    """The general form, with blank lines, and with sequence and quality over several lines."""
    headers, sequences, qualities, starts = [], [], [], []
    at = 0
    while at < len(lines):
        header = lines[at].lstrip()
        if not header:
            at += 1
            continue
        if not header.startswith("@"):
            cause = f"expected a FASTQ header starting with '@', found {quoted(header)}"
            raise text.error(cause, text.line + at)
        record = _record_body(lines, at, text)
        if record is None:
            break
        headers.append(header[1:])
        sequences.append(record[0])
        qualities.append(record[1])
        starts.append(text.line + at)
        at = record[2]
    return Batch([headers, sequences, qualities], starts, size), at


def _record_body(lines: list[str], header: int, text: Text) -> tuple[str, str, int] | None:
    """The sequence, its qualities and where the next record starts; None if the lines run out."""
    for plus in range(header + 1, len(lines)):
        marker = lines[plus].lstrip()[:1]
        if marker == "+":
            break
        if marker == "@":
            raise text.error("the FASTQ record has no '+' line", text.line + header)
    else:
        return None
    sequence = "".join(line.strip() for line in lines[header + 1 : plus])
    end, qualities = plus + 1, ""
    while len(qualities) < len(sequence):
        if end == len(lines):
            return None
        qualities += lines[end].strip()
        end += 1
    if len(qualities) != len(sequence):
        cause = f"the record's {len(sequence)} bases and its quality values differ in number"
        raise text.error(cause, text.line + header)
    return sequence, qualities, end
