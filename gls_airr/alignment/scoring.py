"""Many rows scored against many targets, by looking up three bases at a time."""

import numpy as np

from gls_airr.bases import UNKNOWN, Codes, Ints

_STATES = UNKNOWN + 1
# Blocks of about this many scores stay in the processor's cache.
_BLOCK = 1 << 17


def base_scores(germlines: Codes) -> Ints:
    """For each column, base and germline: 3 for a match, -1 for a mismatch, 0 for no germline."""
    columns, bases = germlines.T[:, None, :], np.arange(UNKNOWN)[:, None]
    scores: Ints = (columns == bases) * np.int8(4) - (columns < UNKNOWN)
    return scores


class ScoreTable:
    """Sums of `weights[column, base, target]` over a row's bases. A missing base adds nothing.

    A matrix product gives the same sums, but takes four times as long.
    """

    def __init__(self, weights: Ints) -> None:
        self._width, _, targets = weights.shape
        largest = max(int(np.abs(weights).max(initial=0)), 1)
        self._total = np.promote_types(np.min_scalar_type(-largest * self._width - 1), np.int16)
        kind = np.min_scalar_type(-9 * largest)
        # So many triplets add up in their own narrow type without overflow.
        self._run = np.iinfo(kind).max // (3 * largest)
        padded = np.zeros((-(-self._width // 3) * 3, _STATES, targets), kind)
        padded[: self._width, :UNKNOWN] = weights
        first, second, third = (padded[i::3] for i in range(3))
        sums = first[:, :, None, None] + second[:, None, :, None] + third[:, None, None, :]
        self._tables = sums.reshape(len(sums), _STATES**3, targets)

    def scores(self, rows: Codes) -> Ints:
        targets = self._tables.shape[2]
        scores = np.zeros((len(rows), targets), self._total)
        size = _BLOCK // max(targets, 128) + 1
        for i in range(0, len(rows), size):
            self._add(self._triplets(rows[i : i + size]), scores[i : i + size])
        return scores

    def _triplets(self, rows: Codes) -> Ints:
        states = np.full((len(rows), 3 * len(self._tables)), UNKNOWN, np.uint8)
        own = states[:, : self._width]
        np.minimum(rows, own, out=own)
        flat = states.ravel()
        flat[:-2] = (flat[:-2] * np.uint8(_STATES) + flat[1:-1]) * np.uint8(_STATES) + flat[2:]
        return states[:, ::3].T.astype(np.intp, order="C")

    def _add(self, triplets: Ints, scores: Ints) -> None:
        partial, found = np.empty((2, *scores.shape), self._tables.dtype)
        for first in range(0, len(triplets), self._run):
            # Any mode but the default writes straight to `out`.
            self._tables[first].take(triplets[first], 0, partial, "clip")
            for i in range(first + 1, min(first + self._run, len(triplets))):
                partial += self._tables[i].take(triplets[i], 0, found, "clip")
            scores += partial
