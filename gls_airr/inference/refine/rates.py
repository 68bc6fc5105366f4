"""The usual rate of each change, from ever smaller pools of sites that are like it.

Each pool updates the rate from the one before, as a Gamma prior is updated by Poisson counts:

    rate ← rate · (changes seen + shrinkage) / (changes expected at that rate + shrinkage)

The same code serves a profile and the sample.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from gls_airr.bases import Floats, Ints, run_starts
from gls_airr.inference.profile.sites import CONTEXT, POSITIONS, Sites, germline_bases
from gls_airr.inference.refine.parameters import Parameters

# The length of context that a pool's sites share, and what else they share.
_ANYWHERE, _FAMILY, _GENE = range(3)
_CONTEXT_POOLS = np.array([(1, _ANYWHERE), (3, _ANYWHERE), (5, _ANYWHERE)])
_SITE_POOLS = np.array([(1, _FAMILY), (5, _FAMILY), (1, _GENE), (5, _GENE)])
# Before any data, each of the three changes at some 290 sites is as likely.
EVEN_RATE, _EVEN_EXPOSURE = 1 / 870, 30_000


class _Totals:
    """Sums of several quantities, by key. `values` has one axis before those of `keys`."""

    def __init__(self, keys: Ints, values: Floats) -> None:
        self._keys, index = np.unique(np.append(keys, np.iinfo(np.int64).max), return_inverse=True)
        self._sums = np.array([np.bincount(index[:-1], v.ravel(), len(self._keys)) for v in values])

    def __getitem__(self, keys: Ints) -> Floats:
        at = np.searchsorted(self._keys, keys)
        return np.asarray(self._sums.take(np.where(self._keys[at] == keys, at, -1), axis=1), float)


class Usual(NamedTuple):
    """Arrays by site and new base."""

    rate: Floats
    """Its odds against the germline base, for each mutation of a clone."""
    spread: Floats
    exposure: Floats
    """That of the same gene and context, on which the rate rests most."""
    people: Ints

    def at(self, index: tuple[Ints, Ints]) -> "Usual":
        return Usual._make(values[index] for values in self)


class Rates:
    def __init__(
        self, sites: Sites, families: Mapping[str, int], p: Parameters, owners: Ints | None = None
    ) -> None:
        """`owners` number the alleles that the sites belong to. An allele's own counts at a site
        then have no part in the rate of that site, by which they will be judged."""
        self._families, self._shrinkage = families, p.shrinkage
        self._genes = {gene: i for i, gene in enumerate(np.unique(sites.gene).tolist())}
        seen, exposure = sites.counts.sum(), 3 * sites.exposure.sum()
        self._mean = (seen + EVEN_RATE * _EVEN_EXPOSURE) / (exposure + _EVEN_EXPOSURE)
        self._stages: list[tuple[_Totals, _Totals | None]] = []
        rate = self._mean * _changes(sites)
        for pools in (_CONTEXT_POOLS, _SITE_POOLS):
            if self._stages:
                rate *= self._factor(*self._stages[0], *self._keys(sites, None, _CONTEXT_POOLS))
            counts, expected = sites.counts.T, rate * sites.exposure
            # No one site may rule a pool: it may be selected, or an allele not yet found.
            capped = np.minimum(counts, p.pooled_excess * expected + p.shrinkage)
            capped = np.vstack([capped, expected]) / np.tile(
                1 + expected / p.pooled_mutations, (2, 1)
            )
            whole = (pools[:, 1, None] == _GENE) & (owners is None)
            values = np.where(whole, np.vstack([counts, expected])[:, None], capped[:, None])
            keys, own = self._keys(sites, owners, pools)
            left_out = None if own is None else _Totals(own, values)
            self._stages.append((_Totals(keys, values), left_out))
        support = np.vstack([sites.spread.T, sites.exposure, sites.people])
        self._support = _Totals(keys[-1], support)

    def __call__(self, sites: Sites, owners: Ints | None = None) -> Usual:
        rate = self._mean * _changes(sites)
        for stage, pools in zip(self._stages, (_CONTEXT_POOLS, _SITE_POOLS), strict=True):
            keys, own = self._keys(sites, owners, pools)
            rate *= self._factor(*stage, keys, own)
        support = self._support[keys[-1]]
        exposure, people = support[[4] * 4], support[[5] * 4].astype(np.int64)
        return Usual(rate.T, support[:4].T, exposure.T, people.T)

    def _factor(
        self, totals: _Totals, left_out: _Totals | None, keys: Ints, own: Ints | None
    ) -> Floats:
        """What a run of pools multiplies the rate by, for each new base and site."""
        sums = totals[keys]
        if left_out and own is not None:
            sums = np.maximum(sums - left_out[own], 0)
        factor: Floats = np.ones((4, keys.shape[1]))
        for pool in sums.swapaxes(0, 1):
            factor *= (pool[:4] + self._shrinkage) / (factor * pool[4:] + self._shrinkage)
        return factor

    def _keys(self, sites: Sites, owners: Ints | None, pools: Ints) -> tuple[Ints, Ints | None]:
        """By pool and site: its key, and its key within its own allele and position."""
        sizes, scopes = pools[:, :1], pools[:, 1]
        context = sites.context >> CONTEXT - sizes & 4**sizes - 1
        context = context * len(pools) + np.arange(len(pools))[:, None]
        places, contexts = np.zeros(context.shape, np.int64), len(pools) * 4**CONTEXT
        if scopes.any():
            starts = run_starts(sites.gene)
            genes = sites.gene[starts].tolist()
            numbers = [(0, self._families.get(g, -1), self._genes.get(g, -1)) for g in genes]
            run = np.searchsorted(starts, np.arange(len(sites.gene)), "right") - 1
            places += np.array(numbers, np.int64).reshape(-1, 3).T[scopes][:, run] * POSITIONS
            places += sites.position
        own = None if owners is None else (owners * POSITIONS + sites.position) * contexts + context
        return places * contexts + context, own


def _changes(sites: Sites) -> Floats:
    changes: Floats = (germline_bases(sites.context) != np.arange(4)[:, None]).astype(float)
    return changes
