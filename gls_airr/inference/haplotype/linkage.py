"""Phase from every heterozygous gene at once.

V, D and J of a rearrangement come from one chromosome, so the allele that a clone has of a
heterozygous gene, an anchor, says which. Only the two alleles of one gene are ever contrasted:
genes prefer certain partners, and that must not pass for linkage.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from itertools import product
from math import log
from typing import NamedTuple

import numpy as np
from scipy.special import logsumexp

from gls_airr.bases import Floats, Ints
from gls_airr.inference.haplotype.calls import Calls
from gls_airr.inference.haplotype.gene_maps import GeneMap
from gls_airr.inference.haplotype.states import FIRST, SECOND, SHARES, Genes
from gls_airr.loci import SEGMENTS, V

SURE = 0.99
# An allele is not placed by elimination alone.
MIN_CLONES = 2
_SPLIT_CLONES = 10
# An anchor must be this much likelier, as a log, than one that is unlinked or the other way round.
_LINKED = log(1000)
# The share of a chromosome's clones that have the other's allele: wrong calls, and chimeras.
_ERRORS = np.array(list(product((0.005, 0.015, 0.03, 0.06, 0.1, 0.16, 0.25), repeat=2)))


@dataclass(frozen=True)
class Anchor:
    name: str
    segment: str
    sides: tuple[tuple[int, ...], tuple[int, ...]]
    """The units that mark each chromosome."""
    errors: tuple[float, float] = (0.0, 0.0)
    log_odds: float = 0.0

    def turned(self) -> "Anchor":
        return replace(self, sides=(self.sides[1], self.sides[0]))


class Phase(NamedTuple):
    anchors: list[Anchor]
    states: Floats
    """For each unit, the probability of FIRST, SECOND and BOTH."""
    clones: Ints
    """For each unit, its clones with an anchor of each chromosome."""
    expected_errors: Floats
    """For each unit and chromosome, how many of those wrong anchors alone would give."""


class Linkage:
    def __init__(self, calls: Calls, gene_map: GeneMap) -> None:
        self._calls, units = calls, calls.units
        twinned = {unit.allele.gene for unit in units if len(unit.genes) > 1}
        in_blocks = {gene for block in gene_map.blocks for gene in block}
        self._genes = Genes([unit.allele.gene for unit in units], twinned, in_blocks)
        self._flat: Floats = np.zeros((len(units), len(SHARES)))

    def heterozygous(self) -> list[Anchor]:
        units = self._calls.units
        return [
            Anchor(gene, units[own[0]].allele.segment, ((own[0],), (own[1],)))
            for gene, own in self._genes.members.items()
            if len(own) == 2 and units[own[0]].allele.segment in self._calls.of
        ]

    def phase(self, only: Collection[str] | None = None) -> Phase:
        """`only` names the D and J genes that may be anchors."""
        pairs = self.heterozygous()
        partners = [a for a in pairs if not SEGMENTS[a.segment].numbered]
        anchors = self._join([a for a in partners if only is None or a.name in only])
        phase = self._place(anchors)
        # The V genes that are now phased are together one more anchor, for D and J.
        sides = [
            (first, second)
            for pair in pairs
            if SEGMENTS[pair.segment].numbered
            for (first,), (second,) in (pair.sides, pair.turned().sides)
            if min(phase.states[first, FIRST], phase.states[second, SECOND]) >= SURE
        ]
        if not self._splits(phase, sides):
            return self._place([])
        if not sides:
            return phase
        firsts, seconds = zip(*sides, strict=True)
        pooled = Anchor(f"{len(sides)} {V.name} genes", V.name, (firsts, seconds))
        if len(sides) == 1:
            pooled = replace(pooled, name=self._calls.units[firsts[0]].allele.gene)
        return self._place([*anchors, self._fitted(pooled, self._pins(anchors))[0]])

    def _splits(self, phase: Phase, pairs: Sequence[tuple[int, int]]) -> bool:
        """Whether the anchors sort anything. Uneven use alone can make one seem linked."""
        clones = phase.clones.sum(axis=1)
        one_sided = phase.states[:, [FIRST, SECOND]].max(axis=1) >= SURE
        parted = any(clones[list(pair)].min() >= MIN_CLONES for pair in pairs)
        return parted or bool((one_sided & (clones >= _SPLIT_CLONES)).any())

    def _join(self, waiting: list[Anchor]) -> list[Anchor]:
        """The best anchor names the chromosomes. Others join if they are linked to it."""
        anchors: list[Anchor] = []
        curves = self._flat
        while waiting:
            options = []
            for anchor in waiting:
                fits = [self._fitted(each, curves) for each in (anchor, anchor.turned())]
                if anchors:
                    fits.sort(key=lambda fit: -fit[1])
                (best, evidence), (_, turned) = fits
                options.append(replace(best, log_odds=evidence - max(turned if anchors else 0, 0)))
            best = max(options, key=lambda anchor: anchor.log_odds)
            if best.log_odds < _LINKED:
                break
            anchors.append(best)
            waiting = [anchor for anchor in waiting if anchor.name != best.name]
            curves = self._curves(anchors)[0]
        return anchors

    def _sides(self, anchor: Anchor) -> Ints:
        """Each clone's chromosome by this anchor, or -1."""
        side = np.full(len(self._calls.units) + 1, -1)
        side[list(anchor.sides[0])], side[list(anchor.sides[1])] = 0, 1
        return side[self._calls.of[anchor.segment]]

    def _table(self, sides: Ints, segments: Sequence[str]) -> Ints:
        """For each unit of these segments, its clones on each side."""
        table = np.zeros(3 * (len(self._calls.units) + 1), np.int64)
        for units in (self._calls.of[segment] for segment in segments):
            table += np.bincount(3 * (units + 1) + sides + 1, minlength=len(table))
        # The first row and column hold the clones that lack a unit or a side.
        return table.reshape(-1, 3)[1:, 1:]

    def _fitted(self, anchor: Anchor, curves: Floats) -> tuple[Anchor, float]:
        """The anchor with its error rates, and the log Bayes factor for its being linked."""
        sides = self._sides(anchor)
        table = self._table(sides, [name for name in self._calls.of if name != anchor.segment])
        balance = _balance(sides)
        fits = self._genes.evidence(curves + _log_curves(table, _ERRORS, balance))
        unlinked = self._genes.evidence(curves) + table.sum(axis=0) @ np.log([balance, 1 - balance])
        total = logsumexp(fits)
        first, second = (np.exp(fits - total)[:, None] * _ERRORS).sum(axis=0).tolist()
        return replace(anchor, errors=(first, second)), float(total - log(len(fits)) - unlinked)

    def _pins(self, anchors: Sequence[Anchor]) -> Floats:
        """An anchor's own alleles are as surely on their chromosomes as it is linked."""
        curves = self._flat.copy()
        for anchor in anchors:
            for units, own in zip(anchor.sides, (SHARES == 1, SHARES == 0), strict=True):
                curves[list(units)] -= anchor.log_odds * ~own
        return curves

    def _curves(self, anchors: Sequence[Anchor]) -> tuple[Floats, Ints, Floats]:
        """A clone counts once for each of its alleles, by the most exact anchor that it has."""
        curves = self._pins(anchors)
        clones, errors = np.zeros((len(curves), 2), np.int64), np.zeros((len(curves), 2))
        for segment, units in self._calls.of.items():
            free = np.ones(len(units), bool)
            for anchor in sorted(anchors, key=lambda anchor: sum(anchor.errors)):
                if anchor.segment != segment:
                    sides = self._sides(anchor)
                    table = self._table(np.where(free, sides, -1), [segment])
                    curves += _log_curves(table, np.array([anchor.errors]), _balance(sides))[0]
                    clones += table
                    errors += table.sum(axis=1, keepdims=True) * np.array(anchor.errors[::-1])
                    free &= sides < 0
        return curves, clones, errors

    def _place(self, anchors: list[Anchor]) -> Phase:
        curves, clones, errors = self._curves(anchors)
        return Phase(anchors, self._genes.posterior(curves), clones, errors)


def _balance(sides: Ints) -> float:
    """The share of an anchor's clones that have its first allele."""
    return float(((sides == 0).sum() + 1) / ((sides >= 0).sum() + 2))


def _log_curves(table: Ints, errors: Floats, balance: float) -> Floats:
    """Binomial log likelihoods, by pair of error rates, unit and share.

    An anchor's alleles are not used or recognised equally often, so the chromosomes are weighted
    such that a unit with equal shares has the anchor's own balance.
    """
    of_first, of_second = 1 - errors[:, :1], errors[:, 1:]
    weight = np.clip((balance - of_second) / (of_first - of_second), 0.1, 0.9)
    first = SHARES * weight / (SHARES * weight + (1 - SHARES) * (1 - weight))
    chance = (first * of_first + (1 - first) * of_second)[:, None]
    curves: Floats = table[:, :1] * np.log(chance) + table[:, 1:] * np.log1p(-chance)
    return curves
