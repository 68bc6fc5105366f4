"""The distance between each read's true and inferred naive V, through the cysteine codon."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from operator import ne

from gls_airr.comparison.distance import differences

_CYSTEINE = 309
# Alleles with insertions have their cysteine later than IMGT position 310.
_LAST_COLUMN = 336
_GAP_PATTERN = str.maketrans("ACGT", "NNNN")


@dataclass(frozen=True)
class NaiveDistances:
    reads: dict[int, int]
    """The number of reads at each distance."""
    unassigned: int
    """True reads with no inferred germline to compare."""

    @property
    def compared(self) -> int:
        return sum(self.reads.values())

    @property
    def mean(self) -> float:
        total = sum(distance * count for distance, count in self.reads.items())
        return total / self.compared if self.reads else float("nan")


def v_part(germline_alignment: str) -> str:
    """An IMGT-gapped `germline_alignment` through its cysteine, without the read's insertions."""
    gapped = germline_alignment.replace("-", "")[:_LAST_COLUMN].upper()
    starts = range(_CYSTEINE, _LAST_COLUMN, 3)
    cysteine = next((i for i in starts if gapped[i : i + 3] in ("TGT", "TGC")), _CYSTEINE)
    # Where a V alignment stops early, the Ns that follow are not germline.
    return gapped[: cysteine + 3].rstrip(".N")


def naive_distance(true: str, inferred: str) -> int | None:
    """The Hamming distance where both `germline_alignment`s have cover; None if nowhere.

    Where the two have different gaps, they are aligned first and each gap base counts as one.
    """
    return _distance(v_part(true), v_part(inferred))


@lru_cache(maxsize=1 << 14)
def _distance(true: str, inferred: str) -> int | None:
    start = max(len(text) - len(text.lstrip(".")) for text in (true, inferred))
    stop = min(len(true), len(inferred))
    if start >= stop:
        return None
    first, second = true[start:stop], inferred[start:stop]
    same_gaps = first.translate(_GAP_PATTERN) == second.translate(_GAP_PATTERN)
    if same_gaps and len(true) == len(inferred):
        return int(sum(map(ne, first, second)))
    return differences(true.replace(".", ""), inferred.replace(".", ""))


def naive_distances(true: Mapping[str, str], inferred: Iterable[tuple[str, str]]) -> NaiveDistances:
    """Both give `germline_alignment` by `sequence_id`. Reads that the truth lacks are ignored."""
    waiting = set(true)
    reads: Counter[int] = Counter()
    for name, alignment in inferred:
        if name in waiting and (distance := naive_distance(true[name], alignment)) is not None:
            waiting.remove(name)
            reads[distance] += 1
    return NaiveDistances(dict(sorted(reads.items())), len(waiting))
