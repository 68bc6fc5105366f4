"""Where the end of one read overlaps the start of another."""

import numpy as np

from gls_airr.bases import Floats, Ints
from gls_airr.pairs.calls import UNITS_A_BIT, Calls, agreement, shifted

CREDIBLE_BITS = 16
"""Nine good bases that agree. Unrelated reads reach it about once in ten thousand pairs."""
# Each base is a corner of a square, so a match adds 1 to a correlation and chance adds nothing.
# A call that is more often wrong than right would add only noise.
_CORNERS = np.array([1, 1j, -1, -1j] * 64, np.complex64) * (np.arange(256) >> 2 > 2)
# What each overlapping base costs, so that a short exact overlap beats a long chance one.
_COST = 0.3
# Blocks that stay in the processor's cache.
_BLOCK = 128


def best_overlaps(first: Calls, second: Calls) -> tuple[Ints, Floats]:
    """The place in `first` at which `second` most likely starts, and the bits in its favour.

    The place is negative if the molecule is shorter than the reads, which then run into adapter.
    """
    rows = np.arange(len(first.lengths))
    blocks = (rows[i : i + _BLOCK] for i in range(0, len(rows), _BLOCK))
    offsets = np.concatenate([_correlate(first.take(b), second.take(b)) for b in blocks])
    return offsets, overlap_bits(first, second, offsets)


def overlap_bits(first: Calls, second: Calls, offsets: Ints) -> Floats:
    return agreement(first.rows, shifted(second.rows, offsets, first.rows.shape[1])) / UNITS_A_BIT


def _correlate(first: Calls, second: Calls) -> Ints:
    """Every offset at once, by Fourier transform. Rounding gives back the exact whole numbers."""
    reach = first.rows.shape[1]
    size = -(-(reach + second.rows.shape[1]) // 128) * 128
    one, other = (np.fft.fft(_CORNERS.take(calls.rows), size) for calls in (first, second))
    scores = np.rint(np.fft.ifft(one * other.conj()).real)
    offsets = np.arange(size, dtype=np.int16)
    offsets[reach:] -= size
    ends, lengths = (calls.lengths.astype(np.int16)[:, None] for calls in (first, second))
    shared = np.minimum(ends, offsets + lengths) - np.maximum(offsets, 0)
    best: Ints = offsets[(scores - np.float32(_COST) * np.abs(shared)).argmax(axis=1)]
    return best.astype(np.int64)
