"""A sample's clones, counted by their nearest reference allele, and what mutation alone adds."""

from math import comb
from typing import NamedTuple

import numpy as np

from gls_airr.alignment.frames import CORE, Frame
from gls_airr.bases import OUTSIDE, UNKNOWN, Floats, Ints, count_true, differ, keep_between
from gls_airr.inference.repertoire import Repertoire, blocks
from gls_airr.workers import threaded_map

# Nearly unmutated clones and the rest are counted apart, as two strata.
_STRATA = 2
_LIGHT_LOAD = 1
# A read that starts inside V may start with a primer, and another sample with another.
_PRIMER_BASES = 27
# Mutation all but never carries a clone to an allele further away than this.
_REACH = 7
# The ways in which one base of a V can change.
_CHANGES = 3 * 290
# Alleles differ at hot sites, so a clone with one of their changes is this much likelier to have
# the next.
_CLUSTERING = 4.0
# By the sites between two alleles: a clone changes sides once most of them have mutated.
_HITS = np.arange(_REACH + 1) // 2 + 1
_WAYS = np.array([comb(sites, hits) for sites, hits in enumerate(_HITS.tolist())])


class Counts(NamedTuple):
    """Each has a row for each stratum, and a column for each reference V of one locus."""

    sure: Floats
    """Clones that fit the allele better than any other."""
    tied: Floats
    """Clones that fit it best, but whose reads do not reach the sites that tell it from another."""
    shared: Floats
    """Every clone once: a tied one is divided among its alleles."""
    noise: Floats
    """The clones of other alleles that mutation would make `sure`, at sites of average heat."""


def count_clones(repertoire: Repertoire, reads: Ints, frame: Frame) -> Counts:
    """`reads` has one for each clone."""
    total = np.zeros((len(Counts._fields), _STRATA, len(frame.alleles)))
    pieces = blocks(reads[repertoire.reads.shift[reads] == 0])
    for counts in threaded_map(lambda b: _count(repertoire, b, frame), pieces, repertoire.threads):
        total += counts
    return Counts(*total)


def _count(repertoire: Repertoire, reads: Ints, frame: Frame) -> Counts:
    rows = repertoire.v_rows(reads)[:, :CORE]
    primer_end = repertoire.reads.start[reads] + _PRIMER_BASES
    keep_between(rows, np.where(repertoire.reads.has_leader[reads], 0, primer_end), CORE, OUTSIDE)
    scores = frame.core_scores(rows)
    best = scores.argmax(axis=1)
    loads = count_true(differ(rows, frame.rows[best, :CORE]))
    # A mismatch in place of a match costs four.
    top = scores[np.arange(len(reads)), best]
    pairs = np.flatnonzero(scores >= (top - 4 * _REACH)[:, None])
    clone, allele = np.divmod(pairs, scores.shape[1])
    further, load = np.rint((top[clone] - scores.take(pairs)) / 4).astype(int), loads[clone]
    nearest = further == 0
    ties = np.bincount(clone, nearest)[clone]
    # A tie that mutation made is mere noise. One between alleles that the read cannot tell apart
    # may hide either.
    tied = np.flatnonzero(nearest & (ties > 1))
    apart = differ(frame.rows[allele[tied], :CORE], frame.rows[best[clone[tied]], :CORE])
    alike = np.zeros(len(clone))
    alike[tied] = ~(apart & (rows[clone[tied]] < UNKNOWN)).any(axis=1)

    def tally(weights: Floats, loads: Ints) -> Floats:
        cells = (loads > _LIGHT_LOAD) * len(frame.alleles) + allele
        sums = np.bincount(cells, weights, _STRATA * len(frame.alleles))
        return sums.astype(float).reshape(_STRATA, -1)

    hits = _HITS[further]
    chance = _WAYS[further] * (load * _CLUSTERING / _CHANGES) ** hits / _CLUSTERING
    return Counts(
        tally(1.0 * (nearest & (ties == 1)), load),
        tally(alike * (np.bincount(clone, alike)[clone] > 1), load),
        tally(nearest / ties, load),
        tally(chance * (load >= hits), load + further - 2 * hits),
    )
