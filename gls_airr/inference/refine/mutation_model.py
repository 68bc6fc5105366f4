"""How likely each base change is, learned from the sample's own mutations."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gls_airr.bases import OUTSIDE, UNKNOWN, Codes, Floats, Ints, Mask, kmer_codes
from gls_airr.inference.consensus import base_counts
from gls_airr.inference.refine.groups import FAR, Group
from gls_airr.inference.refine.intercept import InterceptTest
from gls_airr.inference.refine.working_set import WorkingSet

_CLONES_AN_ALLELE = 600
# A gene's weight stops growing at this many mutations, so that no one gene sets a context's rate.
_MUTATIONS_AN_ALLELE = 4000
# A count is capped at this multiple of its prediction: it may be an allele not yet found.
_CAP = 5
# Mutations' worth of belief in the coarser prediction.
_SHRINKAGE = 3
# An allele this close to another may share its SNPs, so it says nothing about its mutations.
_RELATED = 8
# Where a gene lacks the base that the rest of its family has, selection often restores it.
_CONSERVED, _TO_CONSERVED = 0.85, 1.5
_CONTEXTS = (1, 3, 5)


class Tally(NamedTuple):
    """An item for each allele."""

    rows: Codes
    counts: Floats
    """Changes, by column and new base."""
    exposure: Floats
    """For each column, the summed load of the clones that cover it."""


class _Level(NamedTuple):
    """Changes that were seen, and those that the coarser contexts predict."""

    coarse: Ints
    """The context at this level of each 5-mer."""
    by_context: Floats
    """By seen or predicted, context and new base."""
    by_site: Floats
    """By seen or predicted, allele, column and new base."""


class MutationModel:
    """Rates are the share of a clone's mutations that make one change."""

    def __init__(self, sets: Sequence[WorkingSet]) -> None:
        self.test = InterceptTest(np.concatenate([_loads(members) for members in sets]))
        width = max(members.group.width for members in sets)
        tallies = [_tally(members, width) for members in sets]
        self._tally = tally = Tally(*map(np.concatenate, zip(*tallies, strict=True)))
        self._family = np.repeat([m.group.family for m in sets], [len(m.rows) for m in sets])
        self._contexts = _contexts(tally.rows)
        # Before any data, each of the three changes at 290 sites is as likely.
        self._mean = (tally.counts.sum() + 30) / (3 * tally.exposure.sum() + 30 * 870)
        self._predicted = np.repeat(self._mean * tally.exposure[:, :, None], 4, axis=2)
        self._levels = [self._learn(size) for size in _CONTEXTS]
        self._rates: dict[bytes, Floats] = {}

    def _learn(self, size: int) -> _Level:
        coarse = np.arange(4**5) >> 5 - size & 4**size - 1
        contexts = coarse[self._contexts]
        capped = np.minimum(self._tally.counts, _CAP * self._predicted + 2)
        by_site = np.array([capped, self._predicted])
        cells = (4 * contexts[:, :, None] + np.arange(4)).ravel()
        sums = np.array([np.bincount(cells, values.ravel(), 4 ** (size + 1)) for values in by_site])
        by_context = sums.reshape(2, -1, 4).astype(float)
        self._predicted = self._predicted * _ratio(by_context)[contexts]
        return _Level(coarse, by_context, by_site)

    def rates(self, group: Group, row: Codes) -> Floats:
        """By column and new base: the 5-mer's rate, adjusted by that site in the family's genes."""
        key = row.tobytes()
        if key not in self._rates:
            tally, width = self._tally, len(row)
            family = self._family == group.family
            related = family & ((tally.rows[:, :width] != row).sum(axis=1) <= _RELATED)
            contexts, rates = _contexts(row[None])[0], np.full((width, 4), self._mean)
            for coarse, by_context, by_site in self._levels:
                # A site's own counts are left out: they are what the rate is used to judge.
                same = coarse[self._contexts[related, :width]] == coarse[contexts]
                own = (by_site[:, related, :width] * same[:, :, None]).sum(axis=1)
                rates *= _ratio(np.maximum(by_context[:, coarse[contexts]] - own, 0))
            self._rates[key] = rates * self._site_factor(row, family & ~related)
        return self._rates[key]

    def _site_factor(self, row: Codes, others: Mask) -> Floats:
        rows, counts = self._tally.rows[others, : len(row)], self._tally.counts[others, : len(row)]
        predicted = self._predicted[others, : len(row)]
        seen = np.minimum(counts, 2 * _CAP * predicted + 2)
        # Sites differ between genes too, so each gene counts as only a few mutations.
        weight = (rows == row)[:, :, None] / (1 + predicted / _SHRINKAGE)
        factor: Floats = ((seen * weight).sum(axis=0) + 2) / ((predicted * weight).sum(axis=0) + 2)
        factor[base_counts(rows) > max(_CONSERVED * len(rows), 2)] *= _TO_CONSERVED
        return factor


def _ratio(seen_and_predicted: Floats) -> Floats:
    ratio: Floats = (seen_and_predicted[0] + _SHRINKAGE) / (seen_and_predicted[1] + _SHRINKAGE)
    return ratio


def _contexts(rows: Codes) -> Ints:
    return kmer_codes(np.pad(rows, ((0, 0), (2, 2))), 5)


def _loads(members: WorkingSet) -> Ints:
    """Mutations in each clone, not counting the SNPs of a known allele that the set lacks."""
    group, distance = members.group, members.nearest().distance
    if group.segment == "V":
        distance = np.minimum(distance, group.repertoire.reads.mismatches[group.reads])
    return (distance + group.other_load)[distance < FAR]


def _tally(members: WorkingSet, width: int) -> Tally:
    group, nearest = members.group, members.nearest()
    counts = np.zeros((len(members.alleles), width, 4))
    exposure = np.zeros(counts.shape[:2])
    loads = nearest.distance + group.other_load
    usable = loads > 0
    if group.segment == "V":
        usable &= nearest.distance <= group.repertoire.reads.mismatches[group.reads] + _RELATED
    for index, row in enumerate(members.rows):
        own = np.flatnonzero(usable & (nearest.allele == index))
        own = own[:: len(own) // _CLONES_AN_ALLELE + 1]
        rows, sites = group.rows[own], np.flatnonzero(row < UNKNOWN)
        weight = 1 / (1 + loads[own].sum() / _MUTATIONS_AN_ALLELE)
        counts[index, sites] = base_counts(rows)[sites] * weight
        counts[index, sites, row[sites]] = 0
        exposure[index, sites] = (loads[own].astype(np.float32) @ (rows < UNKNOWN))[sites] * weight
    padding = (0, 0), (0, width - group.width)
    return Tally(np.pad(members.rows, padding, constant_values=OUTSIDE), counts, exposure)
