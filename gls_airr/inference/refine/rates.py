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
Pools = tuple[tuple[int, int], ...]
_CONTEXT_POOLS = (1, _ANYWHERE), (3, _ANYWHERE), (5, _ANYWHERE)
_SITE_POOLS = (1, _FAMILY), (5, _FAMILY), (1, _GENE), (5, _GENE)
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
        self._stages: list[list[tuple[_Totals, _Totals | None]]] = []
        for pools in (_CONTEXT_POOLS, _SITE_POOLS):
            expected = self._rates(sites, None) * sites.exposure[:, None]
            # No one site may rule a pool: it may be selected, or an allele not yet found.
            capped = np.minimum(sites.counts, p.pooled_excess * expected + p.shrinkage)
            capped = np.hstack([capped, expected]) / np.tile(1 + expected / p.pooled_mutations, 2)
            stage = []
            for (_, scope), (keys, own) in zip(
                pools, self._keys(sites, owners, pools), strict=True
            ):
                values = (
                    np.hstack([sites.counts, expected])
                    if scope == _GENE and owners is None
                    else capped
                )
                stage.append(
                    (_Totals(keys, values), None if owners is None else _Totals(own, values))
                )
            self._stages.append(stage)
        self._support = _Totals(keys, np.column_stack([sites.spread, sites.exposure, sites.people]))

    def __call__(self, sites: Sites, owners: Ints | None = None) -> Usual:
        support = self._support[self._keys(sites, None, _SITE_POOLS[-1:])[0][0]]
        rates = self._rates(sites, owners)
        return Usual(rates, support[:, :4], support[:, 4], support[:, 5].astype(np.int64))

    def _rates(self, sites: Sites, owners: Ints | None) -> Floats:
        rate: Floats = self._mean * _changes(sites)
        for stage, pools in zip(self._stages, (_CONTEXT_POOLS, _SITE_POOLS), strict=False):
            factor = np.ones(rate.shape)
            for (totals, left_out), (keys, own) in zip(
                stage, self._keys(sites, owners, pools), strict=True
            ):
                sums = totals[keys]
                if left_out and owners is not None:
                    sums = np.maximum(sums - left_out[own], 0)
                factor *= (sums[:, :4] + self._shrinkage) / (factor * sums[:, 4:] + self._shrinkage)
            rate *= factor
        return rate

    def _keys(self, sites: Sites, owners: Ints | None, pools: Pools) -> list[tuple[Ints, Ints]]:
        """For each pool: the sites' keys, and their keys within their own allele and position."""
        starts = run_starts(sites.gene)
        numbers = [
            (-1, self._families.get(g, -1), self._genes.get(g, -1)) for g in sites.gene[starts]
        ]
        scopes = np.repeat(np.reshape(numbers, (-1, 3)), np.diff(starts, append=len(sites.gene)), 0)
        places = (scopes.T.astype(np.int64) * POSITIONS + sites.position) * [[0], [1], [1]]
        own, keys = (0 if owners is None else owners) * POSITIONS + sites.position, []
        for size, scope in pools:
            context = sites.context >> CONTEXT - size & 4**size - 1
            keys.append((places[scope] * 4**size + context, own * 4**size + context))
        return keys


def _changes(sites: Sites) -> Floats:
    changes: Floats = (germline_bases(sites.context)[:, None] != np.arange(4)).astype(float)
    return changes
