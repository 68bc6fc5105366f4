"""The clones that D alleles and haplotypes are judged on, and their bases between V and J."""

from typing import NamedTuple

import numpy as np

from gls_airr.alignment.calls import extend
from gls_airr.alignment.frames import CORE, J_ANCHOR, Frame
from gls_airr.bases import OUTSIDE, UNKNOWN, Codes, Floats, Ints, Mask, between
from gls_airr.inference.clones import Clones
from gls_airr.inference.repertoire import JUNCTION_BASES, Repertoire, remembered, unpack
from gls_airr.loci import J

# More clones than this add time and no certainty.
MAX_CLONES = 50_000
_READ_ERROR = 0.003
_MAX_RATE = 0.25
# For each byte of a packed junction, its bases as one item.
_FOUR_BASES = (np.arange(256)[:, None] >> [6, 4, 2, 0] & 3).astype(np.uint8).view(np.uint32)[:, 0]


class Junctions(NamedTuple):
    """Arrays with an item a clone."""

    reads: Ints
    bases: Codes
    """From the base after the cysteine codon. Those of V and J are OUTSIDE."""
    rate: Floats
    """The chance that a base is mutated or misread, judged from the clone's V."""


class Joins(NamedTuple):
    """The same, with the bases of V and J left in."""

    reads: Ints
    bases: Codes
    length: Ints
    """Between the two conserved codons."""
    of_v: Ints
    """How many of those match the V."""
    of_j: Ints
    rate: Floats
    clear: Mask
    """Whether the bases after the cysteine were all read, and none masked. `bases` hides that."""


def judged_clones(repertoire: Repertoire, clones: Clones) -> Ints:
    """A read from each clone that reaches J; the least mutated if there are very many."""
    reads = clones.representative[repertoire.reads.junction_length[clones.representative] > 0]
    order = np.argsort(repertoire.reads.mismatches[reads], kind="stable")
    return np.sort(reads[order[:MAX_CLONES]])


@remembered
def joins_of(repertoire: Repertoire, reads: Ints) -> Joins:
    every = repertoire.reads
    packed = every.junction.take(reads, axis=0).astype(">u8").view(np.uint8)
    tails = repertoire.v_frame.rows[:, CORE:].T.take(every.nearest[reads], axis=1)
    heads = Frame(repertoire.known(J.name)).rows[:, :J_ANCHOR].T.take(every.j_call[reads], axis=1)
    after = unpack(every.v[reads, CORE // 2 :]).T.copy()
    _, of_v = extend(after, tails)
    _, of_j = extend(repertoire.j_rows(reads)[:, :J_ANCHOR].T[::-1].copy(), heads[::-1])
    rate = every.mismatches[reads] / np.maximum(every.aligned[reads], 1) + _READ_ERROR
    return Joins(
        reads,
        _FOUR_BASES.take(packed).view(np.uint8),
        every.junction_length[reads] - 6,
        of_v,
        of_j,
        np.minimum(rate, _MAX_RATE).astype(np.float32),
        ((after < UNKNOWN) | (after == OUTSIDE)).all(axis=0),
    )


def junctions_of(repertoire: Repertoire, reads: Ints) -> Junctions:
    joins = joins_of(repertoire, reads)
    own = between(JUNCTION_BASES, joins.of_v, joins.length - joins.of_j)
    return Junctions(reads, (joins.bases ^ OUTSIDE) * own.view(np.uint8) ^ OUTSIDE, joins.rate)
