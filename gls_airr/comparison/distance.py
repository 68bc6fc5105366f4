"""How far apart two germline sequences are."""

import heapq
import sys
from collections.abc import Mapping
from functools import lru_cache
from operator import ne
from typing import NamedTuple

from Bio.Align import PairwiseAligner

_WORD = 7
_SHORTLIST = 12
_ALIGNER = PairwiseAligner(
    mode="global", match_score=1, mismatch_score=-1, open_gap_score=-5, extend_gap_score=-1
)
_ALIGNER.end_gap_score = 0


@lru_cache(maxsize=1 << 14)
def differences(first: str, second: str) -> int:
    """Bases changed, inserted or deleted. Where one runs past an end of the other is free."""
    # Biopython's own `counts` tells inner gaps from those at the ends only since 1.86.
    ours, theirs = _ALIGNER.align(first, second)[0].aligned.tolist()
    if not ours:
        return 0
    changed = sum(
        sum(map(ne, first[slice(*mine)], second[slice(*other)]))
        for mine, other in zip(ours, theirs, strict=True)
    )
    spanned = sum(blocks[-1][1] - blocks[0][0] for blocks in (ours, theirs))
    return int(changed + spanned - 2 * sum(stop - start for start, stop in ours))


class Neighbour(NamedTuple):
    name: str
    distance: int


def nearest(sequence: str, others: Mapping[str, str]) -> Neighbour:
    """Of sequences by name, the one with the fewest `differences`."""
    words = _words(sequence)
    # Alignment is slow, and only those that share the most words can be the nearest.
    likely = heapq.nlargest(_SHORTLIST, others, key=lambda name: len(words & _words(others[name])))
    found = [Neighbour(name, differences(sequence, others[name])) for name in likely]
    return min(found, key=lambda neighbour: neighbour.distance)


@lru_cache(maxsize=1 << 12)
def _words(sequence: str) -> frozenset[str]:
    return frozenset(sys.intern(sequence[i : i + _WORD]) for i in range(len(sequence) - _WORD + 1))
