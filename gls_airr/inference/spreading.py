"""The loci of a sample, spread over the cores."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import TypeVar

from gls_airr.progress import Advance, unheeded
from gls_airr.workers import ordered_map

R = TypeVar("R")

# From this many clones, a locus gives its families to several processes.
LARGE_LOCUS = 20_000


def each_locus(
    infer: Callable[[str, Advance], R], clones: Mapping[str, int], threads: int, progress: Advance
) -> dict[str, R]:
    """Large loci take all the cores in turn, and then the small ones run side by side."""
    results: dict[str, R] = {}

    def advance(size: int, done: float, total: float) -> None:
        progress(sum(map(clones.__getitem__, results)) + size * done / total, sum(clones.values()))

    small = sorted((x for x in clones if clones[x] < LARGE_LOCUS), key=lambda x: -clones[x])
    threads = max(min(threads, len(small)), 1)
    together = small if threads > 1 else []
    for locus in clones:
        if locus not in together:
            results[locus] = infer(locus, partial(advance, clones[locus]))
    for locus, result in zip(together, ordered_map(_run, infer, together, threads), strict=True):
        advance(clones[locus], 1, 1)
        results[locus] = result
    return {locus: results[locus] for locus in clones}


def _run(infer: Callable[[str, Advance], R], locus: str) -> R:
    return infer(locus, unheeded)
