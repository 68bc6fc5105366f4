"""V(D)J recombination: choose alleles, trim their ends, and add untemplated bases."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from gls_airr.bases import OUTSIDE, Codes, Ints, Mask, between
from gls_airr.simulation import text
from gls_airr.simulation.layout import N_WIDTH, Block, Layout
from gls_airr.simulation.settings import CHROMOSOMES

# Mean bases, about as in human repertoires. Light chains have short joins.
_V_TRIM, _D_TRIM, _J_TRIM, _LIGHT_J_TRIM = 1.8, 4.5, 6.0, 2.0
_N_LENGTH, _LIGHT_N_LENGTH = 6.5, 1.0
# T cell chains with no D, which are joined while TdT is still active.
_ALPHA_TRIM, _ALPHA_N_LENGTH = 3.5, 3.0
_SHORTEST_D = 3
# TdT prefers G, and so C on the other strand.
_N_BASES = np.array([0, 0, 0, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 3, 3, 3], np.uint8)
_JOIN_ATTEMPTS = 4


@dataclass(frozen=True)
class Rearrangements:
    v: Ints
    d: Ints
    j: Ints
    """Rows of the layout's blocks; -1 for no D."""
    rows: Codes
    chromosome: Ints
    """1 or 2; or 0 in a subject with no chromosomes."""


def recombine(rng: Generator, layout: Layout, count: int) -> Rearrangements:
    loci = sorted({item.allele.locus for item in layout.v.alleles})
    locus = rng.integers(len(loci), size=count)
    sides = CHROMOSOMES if layout.diploid else (0,)
    side = rng.choice(sides, count) if layout.diploid else np.zeros(count, np.int64)
    sources = {
        (name, each): (locus == number) & (side == each)
        for number, name in enumerate(loci)
        for each in sides
    }
    v, d, j = (_choose(rng, block, sources, count) for block in (layout.v, layout.d, layout.j))
    rows = np.empty((count, layout.width), np.uint8)
    rows[:, : layout.cysteine] = layout.v.rows[v, : layout.cysteine]
    # Joins with a stop codon are tried again. The few that are left are unproductive reads.
    pending = np.arange(count)
    for _ in range(_JOIN_ATTEMPTS):
        joined = _join(rng, layout, v[pending], d[pending], j[pending])
        rows[pending, layout.cysteine :] = joined
        pending = pending[has_stop(joined)]
    return Rearrangements(v, d, j, rows, side)


def has_stop(rows: Codes) -> Mask:
    return np.array(["*" in protein for protein in text.translations(rows)], bool)


def _choose(rng: Generator, block: Block, sources: dict[tuple[str, int], Mask], count: int) -> Ints:
    """`sources` has the clones of each locus and chromosome."""
    chosen = np.full(count, -1)
    for (locus, side), here in sources.items():
        shares = [item.share_of(side) * (item.allele.locus == locus) for item in block.alleles]
        if any(shares):
            chosen[here] = rng.choice(len(shares), here.sum(), p=shares)
    return chosen


def _join(rng: Generator, layout: Layout, v: Ints, d: Ints, j: Ints) -> Codes:
    """The columns from the cysteine codon on, with the junction in frame."""

    def length(mean: float, light_mean: float = 0, alpha_mean: float = 0) -> Ints:
        # Two geometric steps put the mode above zero, as in real joins.
        means = np.where(d >= 0, mean, np.where(layout.mutates[v], light_mean, alpha_mean))
        return (rng.standard_gamma(2, len(v)) * means / 2 + 0.5).astype(np.int64)

    v_stop = np.maximum(
        layout.v.stops[v] - layout.cysteine - length(_V_TRIM, _V_TRIM, _ALPHA_TRIM), 3
    )
    d_length = layout.d.stops[d]
    d_start = np.minimum(length(_D_TRIM), np.maximum(d_length - _SHORTEST_D, 0))
    d_stop = np.maximum(d_length - length(_D_TRIM), np.minimum(d_start + _SHORTEST_D, d_length))
    j_anchor = layout.junction.stop - 3 - layout.j.columns.start
    j_start = np.minimum(layout.j.starts[j] + length(_J_TRIM, _LIGHT_J_TRIM, _ALPHA_TRIM), j_anchor)
    n1 = np.minimum(length(_N_LENGTH - 1, _LIGHT_N_LENGTH, _ALPHA_N_LENGTH), N_WIDTH - 2)
    n2 = np.minimum(length(_N_LENGTH), N_WIDTH)
    n1 += -(v_stop + n1 + d_stop - d_start + n2 + j_anchor - j_start) % 3

    added = _N_BASES.take(rng.integers(len(_N_BASES), size=(2, len(v), N_WIDTH), dtype=np.uint8))
    return np.hstack(
        [
            _keep(layout.v.rows[v, layout.cysteine :], 0, v_stop),
            _keep(added[0], 0, n1),
            _keep(layout.d.rows[d], d_start, d_stop),
            _keep(added[1], 0, n2),
            _keep(layout.j.rows[j], j_start, layout.width),
        ]
    )


def _keep(rows: Codes, start: Ints | int, stop: Ints | int) -> Codes:
    np.putmask(rows, ~between(rows.shape[1], start, stop), OUTSIDE)
    return rows
