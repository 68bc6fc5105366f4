"""How much better a D allele explains a junction than added bases alone.

The ratio sums over where the allele lies and how much of each end was trimmed:

    R = sum(place) sum(first <= last) P(place) P(first) P(last) prod(i = first..last) e(i)

Trimming is geometric. With m the clone's mutation rate, e is 4(1 - m) for a match and 4m/3 for a
mismatch, since an added base is any of four. Only places that share six bases in a row are summed.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from gls_airr.bases import (
    OUTSIDE,
    UNKNOWN,
    Codes,
    Floats,
    Ints,
    encode,
    kmer_codes,
    run_starts,
    scramble,
    whole_kmers,
)
from gls_airr.germline import MAX_D_LENGTH, Allele
from gls_airr.inference.d_alleles.junctions import Junctions

SEED = 6
# The chance that trimming takes one more base, which makes its mean about six.
TRIM = 0.85
PLACE = 0.1
_CLEAR = 0.9
_FIT_STEPS = 20


class Placed(NamedTuple):
    """An allele laid on junctions: a column for each clone and place, a row for each base."""

    clone: Ints
    offset: Ints
    bases: Codes
    emissions: Floats


class Coverage(NamedTuple):
    """A row for each base of the allele, judged without looking at that base."""

    inside: Floats
    """The part of R in which the base belongs to the D."""
    outside: Floats


class DModel:
    def __init__(self, junctions: Junctions) -> None:
        self.junctions = junctions
        whole = whole_kmers(junctions.bases, SEED)
        kmers = kmer_codes(junctions.bases, SEED)[whole].astype(np.uint16)
        margins = (0, 0), (MAX_D_LENGTH, MAX_D_LENGTH)
        self._padded = np.pad(junctions.bases, margins, constant_values=OUTSIDE)
        clone, column = np.nonzero(whole)
        hits = clone * self._padded.shape[1] + column + MAX_D_LENGTH
        self._hits = hits.astype(np.int32)[np.argsort(kmers, kind="stable")]
        self._bounds = np.append(0, np.cumsum(np.bincount(kmers, minlength=4**SEED)))
        self._found: dict[str, tuple[Ints, Ints, Floats]] = {}

    def __len__(self) -> int:
        return len(self.junctions.reads)

    def place(self, allele: Allele, least: Floats | float = 0) -> Placed:
        """The places whose part of R is at least `least`, which may have an item a clone."""
        clone, offset, part = self._places(allele)
        kept = part >= np.broadcast_to(least, len(self))[clone]
        return self._lay(encode(allele.sequence), clone[kept], offset[kept])

    def _lay(self, codes: Codes, clone: Ints, offset: Ints) -> Placed:
        bases = sliding_window_view(self._padded, len(codes), axis=1)[clone, offset].T.copy()
        rate = self.junctions.rate[clone].astype(np.float64)
        emissions = (bases < UNKNOWN) * (4 * rate / 3)
        emissions += (bases == codes[:, None]) * (4 - 16 * rate / 3)
        return Placed(clone, offset, bases, emissions)

    def _places(self, allele: Allele) -> tuple[Ints, Ints, Floats]:
        """The clone and offset of each place, and its part of R."""
        if allele.sequence not in self._found:
            codes, keys = encode(allele.sequence), [self._hits[:0]]
            if len(codes) >= SEED:
                for index, kmer in enumerate(kmer_codes(codes, SEED).tolist()):
                    keys.append(self._hits[self._bounds[kmer] : self._bounds[kmer + 1]] - index)
            places = np.sort(np.concatenate(keys))
            clone, offset = np.divmod(places[run_starts(places)], self._padded.shape[1])
            reaching, part = np.zeros((2, len(clone)))
            trims = _trims(len(codes))
            for i, emission in enumerate(self._lay(codes, clone, offset).emissions):
                reaching = (reaching + trims[i]) * emission
                part += reaching * (PLACE * trims[-1 - i])
            self._found[allele.sequence] = clone, offset, part
        return self._found[allele.sequence]

    def ratio(self, allele: Allele) -> Floats:
        """R for each clone."""
        clone, _, part = self._places(allele)
        return np.bincount(clone, part, len(self)).astype(float, copy=False)

    def ratios(self, alleles: Sequence[Allele]) -> Floats:
        """A row for each allele, and a last one for a junction with no D to be seen."""
        return np.array([*map(self.ratio, alleles), np.ones(len(self))])


def _trims(length: int) -> Floats:
    return (1 - TRIM) * TRIM ** np.arange(length, dtype=float)[:, None]


def _reaching(emissions: Floats) -> Floats:
    """For each base, the weight of all starts at or before it, less its own emission."""
    reaching = np.broadcast_to(_trims(len(emissions)), emissions.shape).copy()
    for i in range(1, len(emissions)):
        reaching[i] += reaching[i - 1] * emissions[i - 1]
    return reaching


def coverage(placed: Placed) -> Coverage:
    emissions, trims = placed.emissions, _trims(len(placed.emissions))
    left, right = _reaching(emissions), _reaching(emissions[::-1])[::-1]
    before, after = np.zeros((2, *emissions.shape))
    for i in range(1, len(emissions)):
        before[i] = before[i - 1] + left[i - 1] * emissions[i - 1] * trims[-i]
        after[-1 - i] = after[-i] + right[-i] * emissions[-i] * trims[-i]
    return Coverage(left * right * (PLACE * (placed.bases < UNKNOWN)), PLACE * (before + after))


def mixed(usage: Floats, ratios: Floats) -> Floats:
    """Each clone's ratio under all alleles together. It sums in one order on any BLAS."""
    total: Floats = np.einsum("a,ac->c", usage, ratios)
    return total


def fit_usage(ratios: Floats) -> Floats:
    """The share of clones that each row of `DModel.ratios` makes, by EM."""
    usage = np.full(len(ratios), 1 / len(ratios))
    for _ in range(_FIT_STEPS):
        clones = usage * np.einsum("ac,c->a", ratios, 1 / mixed(usage, ratios)) + 0.01
        usage = clones / clones.sum()
    return usage


def shared_out(ratios: Floats, usage: Floats) -> Ints:
    """Each clone's allele, or -1. Clones that fit several go to each in proportion."""
    cumulative = np.cumsum(usage[:, None] * ratios, axis=0)
    spread = scramble(np.arange(ratios.shape[1])) / 2.0**64
    drawn = (cumulative[:-1] < spread * cumulative[-2:][0]).sum(axis=0)
    return np.where(usage[-1] < cumulative[-1] / 2, drawn, -1)


def clear_calls(ratios: Floats, usage: Floats) -> Ints:
    """Each clone's allele, or -1 if none is clearly the one."""
    weighted = usage[:, None] * ratios
    best = weighted.argmax(axis=0)
    clear = (weighted.max(axis=0) >= _CLEAR * weighted.sum(axis=0)) & (best < len(usage) - 1)
    return np.where(clear, best, -1)
