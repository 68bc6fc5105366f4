"""One base of a D allele: the clones that show it, and whether a variant there is germline."""

from typing import NamedTuple

import numpy as np
from scipy.special import logsumexp

from gls_airr.bases import Codes, Floats, Ints, run_starts
from gls_airr.germline import Allele
from gls_airr.inference.d_alleles.likelihood import DModel, coverage

# Two matching bases beyond a site give these odds that it was not trimmed away, and one does not.
_WITNESS_ODDS = 10.0
# A foreign base is any one base a quarter of the time. Thrice that allows for uneven trimming.
_FOREIGN = 0.75
# How much commoner than expected a wrong base may be at one site: log-normal, for hot spots.
HEAT = np.exp(np.linspace(-2, 3.5, 12))
LOG_HEAT_PRIOR = -0.5 * (np.log(HEAT) - 0.5) ** 2
# The share that a variant may have without being an allele, for faults that the model lacks.
STRAY_SHARES, STRAY_PRIOR = np.array([0, 0.02, 0.05, 0.1]), np.array([0.9, 0.07, 0.025, 0.005])
_SHARES = np.linspace(0.1, 1, 19)
_ALLELE_PRIOR = np.append((_SHARES * (1 - _SHARES))[:-1] ** 3, 0.05)


class Witnesses(NamedTuple):
    """Independent clones whose other bases show that a site is part of their D."""

    base: Codes
    mutation: Floats
    """The chance of any one wrong base by mutation."""
    foreign: Floats
    """The chance of one as an added base, or from another gene."""


class Sites:
    def __init__(
        self, model: DModel, host: Allele, usage: float, rivals: Floats, lineage: Ints
    ) -> None:
        """`rivals` is each clone's ratio under the other genes. Clones with one `lineage` number
        and one place of their D may be relatives, and count once."""
        # Below this, a place is no witness even of a site at which it has a mismatch.
        least = _WITNESS_ODDS * rivals * model.junctions.rate / max(usage, 1e-9)
        placed = model.place(host, least)
        inside, outside = coverage(placed)
        odds = usage * inside / (usage * outside + rivals[placed.clone])
        best = odds.max(axis=0)
        order = np.flatnonzero(best >= _WITNESS_ODDS)
        keys = lineage[placed.clone[order]] << 8 | placed.offset[order]
        ranked = np.lexsort((model.junctions.rate[placed.clone[order]], keys))
        kept = order[ranked[run_starts(keys[ranked])]]
        self._odds, self._bases = odds[:, kept], placed.bases[:, kept]
        self._rate = model.junctions.rate[placed.clone[kept]]

    def counts(self) -> Ints:
        """The witnesses of each site (a row) that have each base."""
        shown = self._odds >= _WITNESS_ODDS
        return np.stack([(shown & (self._bases == code)).sum(axis=1) for code in range(4)], axis=1)

    def at(self, site: int) -> Witnesses:
        shown = self._odds[site] >= _WITNESS_ODDS
        foreign = _FOREIGN / (1 + self._odds[site, shown])
        return Witnesses(self._bases[site, shown], self._rate[shown] / 3, foreign)


def germline_log_odds(witnesses: Witnesses, base: int, same_gene: bool = True) -> float:
    """The log Bayes factor for a germline `base`, against noise that is hot at this site.

    A witness has the base with probability s(1 - 3m - f) + (1 - s)(hm + f), for share s, heat h,
    and its chances m of a mutation and f of a foreign base.
    So an allele shows in the least mutated clones too, and a hot spot does not. Two alleles of one
    gene are used about equally, and two genes in any proportion.
    """
    steps = np.round(2 * np.log([witnesses.mutation, witnesses.foreign + 1e-4])).astype(int)
    levels, first, level = np.unique(steps[0] * 100 + steps[1], True, True)
    mutation, foreign = np.exp(steps[:, first] / 2)
    has = np.bincount(level, witnesses.base == base, len(levels))
    lacks = np.bincount(level, minlength=len(levels)) - has

    def evidence(shares: Floats, prior: Floats) -> float:
        s = shares[:, None, None]
        noise = np.minimum(HEAT[:, None] * mutation + foreign, 0.6)
        chance = s * (1 - 3 * mutation - foreign) + (1 - s) * noise
        fit = (has * np.log(chance) + lacks * np.log1p(-chance)).sum(axis=2)
        return float(logsumexp(fit + LOG_HEAT_PRIOR + np.log(prior / prior.sum())[:, None]))

    prior = _ALLELE_PRIOR if same_gene else np.ones(len(_SHARES))
    return evidence(_SHARES, prior) - evidence(STRAY_SHARES, STRAY_PRIOR)
