"""Which of the files given hold mates. A file's name says nothing, so its first reads decide."""

from collections.abc import Callable, Sequence
from itertools import groupby
from statistics import median

from gls_airr.errors import InputError
from gls_airr.formats.limits import MAX_MATE_LENGTH
from gls_airr.formats.mates import Mates, Pairs, end_of, first_reads, pair_names, refuse_late_mates
from gls_airr.formats.read_files import ReadFile
from gls_airr.formats.text import quoted

_HEAD = 256
# An index read has its cluster's name too, but holds only a barcode or a UMI.
_LONGEST_INDEX = 35
# Files that were filtered apart still share this many of their first names.
_LEAST_SHARED = 0.05

Judge = Callable[[Pairs], bool]
"""Whether reads with the same names are mates, by their bases."""


class _Head:
    def __init__(self, reads: Mates) -> None:
        self.reads = reads
        self.names = pair_names(reads.ids)
        self.rows = {name: row for row, name in enumerate(self.names)}
        self.end = end_of(reads.ids)


def find_mates(
    files: Sequence[ReadFile], declared: Sequence[Sequence[int]], judge: Judge
) -> list[tuple[int, ...]]:
    """The indexes of each R1 and R2, and of each interleaved file, `declared` among them."""
    found = [tuple(group) for group in declared]
    taken = {index for group in found for index in group}
    heads = {}
    for index, file in enumerate(files):
        if file.raw and index not in taken and _may_be_mates(reads := first_reads(file, _HEAD)):
            if _is_interleaved(head := _Head(reads), judge):
                found.append((index,))
            else:
                heads[index] = head
    alone = {}
    while heads:
        head = heads.pop(index := next(iter(heads)))
        if (other := _partner(head, heads, judge)) is None:
            alone[index] = head
            refuse_late_mates(files[index], head.reads.ids[0])
        else:
            found.append((other, index) if "" < heads.pop(other).end < head.end else (index, other))
    # Beside true pairs, these are the reads whose mates a filter has removed.
    if not found:
        _refuse_strangers(files, alone)
    return found


def _may_be_mates(reads: Mates) -> bool:
    lengths = list(map(len, reads.sequences)) or [0]
    return median(lengths) > _LONGEST_INDEX and max(lengths) <= MAX_MATE_LENGTH


def _is_interleaved(head: _Head, judge: Judge) -> bool:
    runs = [list(rows) for _, rows in groupby(range(len(head.names)), head.names.__getitem__)]
    twos = [rows for rows in runs if len(rows) == 2]
    if 4 * len(twos) <= len(head.names):
        return False
    first, second = map(head.reads.take, zip(*twos, strict=True))
    return _other_ends(end_of(first.ids), end_of(second.ids)) or judge((first, second))


def _partner(head: _Head, others: dict[int, _Head], judge: Judge) -> int | None:
    akin = [
        index
        for index, other in others.items()
        if len(head.rows.keys() & other.rows)
        > _LEAST_SHARED * len(min(head.names, other.names, key=len))
    ]
    for index in akin:
        if _other_ends(head.end, others[index].end):
            return index
    if not akin:
        return None
    # Only the nearest is tried, since many files that are no mates number their reads alike.
    other = others[akin[0]]
    shared = [name for name in head.rows if name in other.rows]
    first, second = (
        each.reads.take([each.rows[name] for name in shared]) for each in (head, other)
    )
    return akin[0] if judge((first, second)) else None


def _other_ends(one: str, other: str) -> bool:
    return bool(one and other and one != other)


def _refuse_strangers(files: Sequence[ReadFile], alone: dict[int, _Head]) -> None:
    ends = {head.end: index for index, head in alone.items()}
    if "1" in ends and "2" in ends:
        first, second = (alone[ends[end]].reads for end in "12")
        cause = (
            f"{quoted(second.ids[0])} is not the mate of {quoted(first.ids[0])} "
            f"({files[ends['1']].name}, line {first.lines[0]}), nor do the next reads match. "
            "The mates are out of step, or the files are of different samples"
        )
        raise InputError(files[ends["2"]].name, cause, second.lines[0])
