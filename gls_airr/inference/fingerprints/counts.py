"""A sample's clones, counted by their nearest reference allele, and what mutation alone adds."""

from typing import NamedTuple

import numpy as np
from scipy.special import comb

from gls_airr.alignment.frames import CORE, Frame
from gls_airr.bases import OUTSIDE, UNKNOWN, Floats, Ints, between, count_true, differ
from gls_airr.inference.repertoire import Repertoire, blocks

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
    for piece in blocks(reads[repertoire.reads.shift[reads] == 0]):
        total += _count(repertoire, piece, frame)
    return Counts(*total)


def _count(repertoire: Repertoire, reads: Ints, frame: Frame) -> Counts:
    rows = repertoire.v_rows(reads)[:, :CORE]
    primer_end = repertoire.reads.start[reads] + _PRIMER_BASES
    rows[between(CORE, 0, np.where(repertoire.reads.has_leader[reads], 0, primer_end))] = OUTSIDE
    scores = frame.core_scores(rows)
    best = scores.argmax(axis=1)
    loads = count_true(differ(rows, frame.rows[best, :CORE]))
    # A mismatch in place of a match costs four.
    behind = (scores.max(axis=1, keepdims=True) - scores) / 4
    clone, allele = np.nonzero(behind <= _REACH)
    further, load = np.rint(behind[clone, allele]), loads[clone]
    nearest = further == 0
    ties = np.bincount(clone, nearest)[clone]
    # A tie that mutation made is mere noise. One between alleles that the read cannot tell apart
    # may hide either.
    tied = np.flatnonzero(nearest & (ties > 1))
    apart = differ(frame.rows[allele[tied], :CORE], frame.rows[best[clone[tied]], :CORE])
    alike = np.zeros(len(clone))
    alike[tied] = ~(apart & (rows[clone[tied]] < UNKNOWN)).any(axis=1)

    def tally(weights: Floats, loads: Floats | Ints) -> Floats:
        cells = (loads > _LIGHT_LOAD) * len(frame.alleles) + allele
        sums = np.bincount(cells, weights, _STRATA * len(frame.alleles))
        return sums.astype(float).reshape(_STRATA, -1)

    # A clone changes sides once most of the sites between the two alleles have mutated.
    hits = further // 2 + 1
    chance = comb(further, hits) * (load * _CLUSTERING / _CHANGES) ** hits / _CLUSTERING
    return Counts(
        tally(1.0 * (nearest & (ties == 1)), load),
        tally(alike * (np.bincount(clone, alike)[clone] > 1), load),
        tally(nearest / ties, load),
        tally(chance * (load >= hits), load + further - 2 * hits),
    )
