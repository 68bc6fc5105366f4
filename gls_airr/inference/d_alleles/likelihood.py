"""How much better a D allele explains a junction than added bases alone.

The ratio sums over where the allele lies and how much of each end was trimmed:

    R = sum(place) sum(first <= last) P(place) P(first) P(last) prod(i = first..last) e(i)

Trimming is geometric. With m the clone's mutation rate, e is 4(1 - m) for a match and 4m/3 for a
mismatch, since an added base is any of four. Only places that share six bases in a row are summed.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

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
    windows,
)
from gls_airr.germline import MAX_D_LENGTH, Allele
from gls_airr.inference.d_alleles.junctions import Junctions, junctions_of
from gls_airr.inference.repertoire import Repertoire, remembered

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


class Support(NamedTuple):
    """The clones for which an allele's R is not zero."""

    clones: Ints
    ratio: Floats


class _Places(NamedTuple):
    start: Ints
    """In the padded junctions, end to end."""
    clone: Ints
    part: Floats
    """Of R."""
    support: Support


class DModel:
    def __init__(self, junctions: Junctions) -> None:
        self.junctions = junctions
        count, self._width = len(junctions.bases), MAX_D_LENGTH + junctions.bases.shape[1]
        padded = np.full((count + 1, self._width), OUTSIDE, np.uint8)
        padded[:count, MAX_D_LENGTH:] = junctions.bases
        self._padded = padded.ravel()
        known = np.flatnonzero(self._padded < UNKNOWN).astype(np.int32)
        if len(known) < SEED:
            known = np.zeros(SEED, np.int32)
        whole = known[SEED - 1 :] - known[: 1 - SEED] == SEED - 1
        kmers = kmer_codes(self._padded.take(known), SEED).astype(np.uint16)[whole]
        self._hits = known[: 1 - SEED][whole].take(np.argsort(kmers, kind="stable"))
        self._bounds = [0, *np.cumsum(np.bincount(kmers, minlength=4**SEED)).tolist()]
        self._found: dict[str, _Places] = {}
        self._usages: dict[tuple[str, ...], Floats] = {}

    def __len__(self) -> int:
        return len(self.junctions.reads)

    def place(self, allele: Allele, least: Floats | float = 0) -> Placed:
        """The places whose part of R is at least `least`, which may have an item a clone."""
        start, clone, part, _ = self._places(allele)
        kept = np.flatnonzero(part >= np.broadcast_to(least, len(self))[clone])
        return self._lay(encode(allele.sequence), start[kept])

    def _lay(self, codes: Codes, start: Ints) -> Placed:
        clone, offset = np.divmod(start, self._width)
        bases = windows(self._padded, start, len(codes)).T.copy()
        rate = self.junctions.rate[clone].astype(np.float64)
        wrong, gain, emissions = 4 * rate / 3, 4 - 16 * rate / 3, np.empty(bases.shape)
        for row, known, same in zip(
            emissions, bases < UNKNOWN, bases == codes[:, None], strict=True
        ):
            np.multiply(known, wrong, out=row)
            row += same * gain
        return Placed(clone, offset, bases, emissions)

    def _places(self, allele: Allele) -> _Places:
        if allele.sequence not in self._found:
            codes, keys = encode(allele.sequence), [self._hits[:0]]
            if len(codes) >= SEED:
                for index, kmer in enumerate(kmer_codes(codes, SEED).tolist()):
                    keys.append(self._hits[self._bounds[kmer] : self._bounds[kmer + 1]] - index)
            start = np.sort(np.concatenate(keys))
            start = start[run_starts(start)]
            clone, _, _, emissions = self._lay(codes, start)
            reaching, part = np.zeros((2, len(clone)))
            trims = _trims(len(codes))[:, 0].tolist()
            for i, emission in enumerate(emissions):
                reaching += trims[i]
                reaching *= emission
                part += reaching * (PLACE * trims[-1 - i])
            first = run_starts(clone)
            support = Support(clone[first], np.add.reduceat(part, first))
            self._found[allele.sequence] = _Places(start, clone, part, support)
        return self._found[allele.sequence]

    def support(self, allele: Allele) -> Support:
        return self._places(allele).support

    def ratio(self, allele: Allele) -> Floats:
        """R for each clone."""
        support, ratio = self.support(allele), np.zeros(len(self))
        ratio[support.clones] = support.ratio
        return ratio

    def ratios(self, alleles: Sequence[Allele]) -> "Ratios":
        without_d = Support(np.arange(len(self), dtype=np.int32), np.ones(len(self)))
        return Ratios([*map(self.support, alleles), without_d])

    def usage(self, alleles: Sequence[Allele]) -> Floats:
        """The share of clones that each row of `ratios` makes, by EM."""
        order = sorted(range(len(alleles)), key=lambda i: alleles[i].sequence)
        if (key := tuple(alleles[i].sequence for i in order)) not in self._usages:
            ratios = self.ratios([alleles[i] for i in order])
            usage = np.full(len(ratios.rows), 1 / len(ratios.rows))
            for _ in range(_FIT_STEPS):
                clones = usage * ratios.summed(1 / ratios.mixed(usage)) + 0.01
                usage = clones / clones.sum()
            self._usages[key] = usage
        return self._usages[key][np.argsort([*order, len(order)])]


@remembered
def d_model(repertoire: Repertoire, reads: Ints) -> DModel:
    return DModel(junctions_of(repertoire, reads))


class Ratios:
    """R, with a row for each allele and a last one for a junction with no D to be seen.

    Most are zero. Sums of the others are made in one order, whatever the BLAS.
    """

    def __init__(self, rows: Sequence[Support]) -> None:
        self.rows = rows
        clones, ratios = map(np.concatenate, zip(*rows, strict=True))
        bounds = np.cumsum([0, *(len(row.clones) for row in rows)], dtype=np.int32)
        self._by_allele = csr_array((ratios, clones, bounds), (len(rows), len(rows[-1].clones)))
        self._by_clone = self._by_allele.T

    def mixed(self, usage: Floats) -> Floats:
        """Each clone's ratio under all alleles together."""
        total: Floats = self._by_clone @ usage
        return total

    def summed(self, weights: Floats) -> Floats:
        """Each row's sum, with a weight for each clone."""
        total: Floats = self._by_allele @ weights
        return total

    def highest(self) -> Floats:
        """For each clone."""
        highest = np.ones(len(self.rows[-1].clones))
        np.maximum.at(highest, self._by_allele.indices, self._by_allele.data)
        return highest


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


def shared_out(ratios: Ratios, usage: Floats) -> Ints:
    """Each clone's allele, or -1. Clones that fit several go to each in proportion."""
    with_d = ratios.mixed(np.append(usage[:-1], 0))
    left = scramble(np.arange(len(with_d))) / 2.0**64 * with_d
    drawn = np.full(len(with_d), -1)
    for index, (clones, ratio) in enumerate(ratios.rows[:-1]):
        drawn[clones[left[clones] > 0]] = index
        left[clones] -= usage[index] * ratio
    return np.where(usage[-1] < with_d, drawn, -1)


def clear_calls(ratios: Ratios, usage: Floats) -> Ints:
    """Each clone's allele, or -1 if none is clearly the one."""
    least = _CLEAR * ratios.mixed(usage)
    calls = np.full(len(least), -1)
    for index, (clones, ratio) in enumerate(ratios.rows[:-1]):
        calls[clones[usage[index] * ratio >= least[clones]]] = index
    return calls
