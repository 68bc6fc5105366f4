"""The usual rate of each change, from ever smaller pools of sites that are like it.

    rate = mean rate · Π over pools (changes seen + shrinkage) / (changes expected + shrinkage)

What a pool expects comes from the pools before it. The same code serves a profile and the sample.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from gls_airr.bases import Floats, Ints
from gls_airr.inference.profile.sites import CONTEXT, POSITIONS, Sites, germline_bases
from gls_airr.inference.refine.parameters import Parameters

# The length of context that a pool's sites share, and what else they share.
_ANYWHERE, _FAMILY, _GENE = range(3)
_POOLS = (
    *((1, _ANYWHERE), (3, _ANYWHERE), (5, _ANYWHERE)),
    *((1, _FAMILY), (5, _FAMILY), (1, _GENE), (5, _GENE)),
)
# Before any data, each of the three changes at some 290 sites is as likely.
EVEN_RATE, _EVEN_EXPOSURE = 1 / 870, 30_000


class _Totals:
    """Sums of rows of numbers, by key."""

    def __init__(self, keys: Ints, values: Floats) -> None:
        self._keys, index = np.unique(np.append(keys, np.iinfo(np.int64).max), return_inverse=True)
        self._sums = np.column_stack(
            [np.bincount(index[:-1], v, len(self._keys)) for v in values.T]
        )

    def __getitem__(self, keys: Ints) -> Floats:
        at = np.searchsorted(self._keys, keys)
        return np.asarray(self._sums[np.where(self._keys[at] == keys, at, -1)], float)


class Usual(NamedTuple):
    """An item for each site."""

    rate: Floats
    """For each new base: its odds against the germline base, for each mutation of a clone."""
    spread: Floats
    exposure: Floats
    """That of the same gene and context, on which the rate rests most."""
    people: Ints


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
        expected = self._mean * sites.exposure[:, None] * _changes(sites)
        self._pools: list[tuple[_Totals, _Totals | None]] = []
        for (_, scope), (keys, own) in zip(_POOLS, self._keys(sites, owners), strict=True):
            values = np.hstack([sites.counts, expected])
            if scope != _GENE:
                # No one site may rule a pool: it may be selected, or an allele not yet found.
                values[:, :4] = np.minimum(sites.counts, p.pooled_excess * expected + p.shrinkage)
                values /= np.tile(1 + expected / p.pooled_mutations, 2)
            totals = _Totals(keys, values)
            self._pools.append((totals, None if owners is None else _Totals(own, values)))
            expected = expected * self._ratio(totals[keys])
        self._support = _Totals(keys, np.column_stack([sites.spread, sites.exposure, sites.people]))

    def __call__(self, sites: Sites, owners: Ints | None = None) -> Usual:
        rate = self._mean * _changes(sites)
        for (totals, left_out), (keys, own) in zip(
            self._pools, self._keys(sites, owners), strict=True
        ):
            sums = totals[keys]
            rate *= self._ratio(np.maximum(sums - left_out[own], 0) if left_out else sums)
        support = self._support[keys]
        return Usual(rate, support[:, :4], support[:, 4], support[:, 5].astype(np.int64))

    def _keys(self, sites: Sites, owners: Ints | None) -> list[tuple[Ints, Ints]]:
        """For each pool: the sites' keys, and their keys within their own allele and position."""
        names, index = np.unique(sites.gene, return_inverse=True)
        gene = np.array([self._genes.get(name, -1) for name in names.tolist()], np.int64)[index]
        family = np.array([self._families.get(n, -1) for n in names.tolist()], np.int64)[index]
        places = 0 * gene, family * POSITIONS + sites.position, gene * POSITIONS + sites.position
        own, keys = (gene if owners is None else owners) * POSITIONS + sites.position, []
        for size, scope in _POOLS:
            context = sites.context >> CONTEXT - size & 4**size - 1
            keys.append((places[scope] * 4**size + context, own * 4**size + context))
        return keys

    def _ratio(self, sums: Floats) -> Floats:
        return (sums[:, :4] + self._shrinkage) / (sums[:, 4:] + self._shrinkage)


def _changes(sites: Sites) -> Floats:
    changes: Floats = (germline_bases(sites.context)[:, None] != np.arange(4)).astype(float)
    return changes
