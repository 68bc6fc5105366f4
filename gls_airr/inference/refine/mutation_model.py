"""How likely each base change is, learned from the sample's own mutations."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gls_airr.bases import UNKNOWN, Codes, Floats, Ints, kmer_codes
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


class MutationModel:
    """Rates are the share of a clone's mutations that make one change."""

    def __init__(self, sets: Sequence[WorkingSet]) -> None:
        self.test = InterceptTest(np.concatenate([_loads(members) for members in sets]))
        self._tallies = {members.group.known.alleles: _tally(members) for members in sets}
        tallies = list(self._tallies.values())
        counts = np.concatenate([tally.counts.reshape(-1, 4) for tally in tallies])
        exposure = np.concatenate([tally.exposure.ravel() for tally in tallies])
        contexts = np.concatenate([_contexts(tally.rows).ravel() for tally in tallies])
        # Before any data, each of the three changes at 290 sites is as likely.
        self._table = np.full((4**5, 4), (counts.sum() + 30) / (3 * exposure.sum() + 30 * 870))
        for size in _CONTEXTS:
            coarse = np.arange(4**5) >> 5 - size & 4**size - 1
            predicted = self._table[contexts] * exposure[:, None]
            capped = np.minimum(counts, _CAP * predicted + 2)
            for base in range(4):
                seen, due = (
                    np.bincount(coarse[contexts], values[:, base], 4**size)
                    for values in (capped, predicted)
                )
                self._table[:, base] *= ((seen + _SHRINKAGE) / (due + _SHRINKAGE))[coarse]
        self._rates: dict[bytes, Floats] = {}

    def rates(self, group: Group, row: Codes) -> Floats:
        """By column and new base: the 5-mer's rate, adjusted by that site in related genes."""
        key = row.tobytes()
        if key not in self._rates:
            tally = self._tallies[group.known.alleles]
            others = (tally.rows != row).sum(axis=1) > _RELATED
            alike = (tally.rows[others] == row)[:, :, None]
            predicted = self._table[_contexts(tally.rows[others])] * tally.exposure[others, :, None]
            seen = np.minimum(tally.counts[others], 2 * _CAP * predicted + 2)
            # Sites differ between genes too, so each gene counts as only a few mutations.
            weight = alike / (1 + predicted / _SHRINKAGE)
            factor = ((seen * weight).sum(axis=0) + 2) / ((predicted * weight).sum(axis=0) + 2)
            usual = base_counts(tally.rows[others]) > max(_CONSERVED * others.sum(), 2)
            factor[usual] *= _TO_CONSERVED
            self._rates[key] = self._table[_contexts(row[None])[0]] * factor
        return self._rates[key]


def _contexts(rows: Codes) -> Ints:
    return kmer_codes(np.pad(rows, ((0, 0), (2, 2))), 5)


def _loads(members: WorkingSet) -> Ints:
    """Mutations in each clone, not counting the SNPs of a known allele that the set lacks."""
    group, distance = members.group, members.nearest().distance
    if group.segment == "V":
        distance = np.minimum(distance, group.repertoire.reads.mismatches[group.reads])
    return (distance + group.other_load)[distance < FAR]


def _tally(members: WorkingSet) -> Tally:
    group, nearest = members.group, members.nearest()
    counts = np.zeros((len(members.alleles), group.width, 4))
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
    return Tally(members.rows, counts, exposure)
