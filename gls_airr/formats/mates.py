"""The two reads of a pair, matched by their names."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice, zip_longest
from typing import NamedTuple

from gls_airr.errors import InputError
from gls_airr.formats.limits import MAX_MATE_LENGTH
from gls_airr.formats.qualities import QUALITY
from gls_airr.formats.read_files import ReadFile, Reads
from gls_airr.formats.text import quoted

# The first word, up to any pRESTO annotation. A 10x contig's number does not make it a mate.
_NAME = re.compile(r"^[^\S\n]*([^\s|]*).*", re.MULTILINE)
_SUFFIX = re.compile(r"(?<!contig)[/._]R?[123]$", re.MULTILINE)
_MARK = re.compile(r"\s*\S+?(?: ([123]):[YN]:|/([123])(?:[\s|]|$))")
_REPAIR = "Give the reads as they were before any filter, or pair them again with `seqkit pair`"


class Mates(NamedTuple):
    """Consecutive reads of one end, column by column."""

    ids: Sequence[str]
    sequences: Sequence[str]
    qualities: Sequence[str]
    """Empty for a read that has none."""
    lines: Sequence[int]

    def take(self, rows: Sequence[int]) -> "Mates":
        columns: Iterable[Sequence[object]] = self
        return Mates._make([column[row] for row in rows] for column in columns)


Pairs = tuple[Mates, Mates]
_NONE = Mates((), (), (), ())


def pair_names(ids: Sequence[str]) -> list[str]:
    """What each id has in common with its mate's."""
    return _SUFFIX.sub("", "\n".join(_NAME.findall("\n".join(ids)))).split("\n")[: len(ids)]


def end_of(ids: Iterable[str]) -> str:
    """The number of the end that Illumina's marks give to all of these reads, or ""."""
    ends = {match[1] or match[2] if match else "" for match in map(_MARK.match, ids)}
    return ends.pop() if len(ends) == 1 else ""


def first_reads(file: ReadFile, count: int) -> Mates:
    return next(_batches(file, count), _NONE)


def pairs_in(files: Sequence[ReadFile], size: int) -> Iterator[Pairs]:
    """The pairs of two files, or of an interleaved one, `size` at a time."""
    for file in files:
        if not file.raw:
            raise InputError(file.name, "is not FASTQ or FASTA, so it cannot hold mates")
    done = 0
    for pairs in _interleaved(files[0], size) if len(files) == 1 else _abreast(files, size):
        _check_step(files, pairs, done)
        if not done:
            _check_distinct(files[-1], pairs)
        for file, mates in zip((files[0], files[-1]), pairs, strict=True):
            _check_lengths(file, mates)
        done += len(pairs[0].ids)
        yield pairs


def refuse_late_mates(file: ReadFile, first_id: str) -> None:
    """Have a file refused if its first read's mate turns up in it, as after `cat R1 R2`."""
    (name,), end = pair_names([first_id]), end_of([first_id])

    def check(reads: Reads) -> None:
        if reads.ids and name in "\n".join(reads.ids):
            for other, own, line in zip(reads.ids, pair_names(reads.ids), reads.lines, strict=True):
                if own == name and end_of([other]) not in ("", end):
                    cause = f"{quoted(other)} is the mate of the first read, but is not next to it"
                    raise InputError(file.name, f"{cause}; give R1 and R2 as two files", line)

    if end:
        file.check = check


def _batches(file: ReadFile, size: int) -> Iterator[Mates]:
    def rows(reads: Reads) -> Iterator[tuple[str, str, str, int]]:
        qualities = reads.columns.get(QUALITY) or [""] * len(reads.sequences)
        return zip(reads.ids or (), reads.sequences, qualities, reads.lines, strict=True)

    records = chain.from_iterable(map(rows, file))
    while batch := list(islice(records, size)):
        yield Mates._make(zip(*batch, strict=True))


def _abreast(files: Sequence[ReadFile], size: int) -> Iterator[Pairs]:
    return zip_longest(_batches(files[0], size), _batches(files[1], size), fillvalue=_NONE)


def _interleaved(file: ReadFile, size: int) -> Iterator[Pairs]:
    for both in _batches(file, 2 * size):
        count = len(both.ids)
        yield both.take(range(0, count, 2)), both.take(range(1, count, 2))


def _check_step(files: Sequence[ReadFile], pairs: Pairs, done: int) -> None:
    first, second = pairs
    names, others = pair_names(first.ids), pair_names(second.ids)
    if names == others:
        return
    row = next(i for i, (a, b) in enumerate(zip_longest(names, others)) if a != b)
    if row < min(len(names), len(others)):
        where = f"{files[0].name}, " * (len(files) > 1) + f"line {first.lines[row]}"
        cause = f"{quoted(second.ids[row])} is not the mate of {quoted(first.ids[row])} ({where})"
        cause += f", so the mates are out of step. {_REPAIR}"
        raise InputError(files[-1].name, cause, second.lines[row])
    if len(files) == 1:
        cause = f"the last read, {quoted(first.ids[row])}, has no mate; is the file cut off?"
        raise InputError(files[0].name, cause, first.lines[row])
    longer = int(row == len(names))
    where = f"{files[longer].name}, line {pairs[longer].lines[row]}"
    cause = f"ends after {done + row:,} reads, but their mates go on ({where}); is it cut off?"
    raise InputError(files[1 - longer].name, cause)


def _check_distinct(file: ReadFile, pairs: Pairs) -> None:
    first, second = pairs
    if first[:2] == second[:2]:
        cause = "the reads are the same as their mates; is one file given twice?"
        raise InputError(file.name, cause, second.lines[0])


def _check_lengths(file: ReadFile, mates: Mates) -> None:
    lengths = list(map(len, mates.sequences))
    if (longest := max(lengths)) > MAX_MATE_LENGTH:
        cause = f"the mate is longer than {MAX_MATE_LENGTH:,} bases"
        raise InputError(file.name, cause, mates.lines[lengths.index(longest)])
