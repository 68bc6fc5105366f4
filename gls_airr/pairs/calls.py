"""Base calls of one byte each, and what two calls of one base say together.

A call holds its Phred score above the two bits of its base. Zero is no call.
"""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from gls_airr.bases import UNKNOWN, Codes, Ints, between, encode, letters
from gls_airr.formats.qualities import OFFSET

UNITS_A_BIT = 16
"""Scores are whole numbers, so that their sums are the same in any order."""
_BEST = 63
# For a read that comes with no qualities.
_ASSUMED = 30
# Two reads of one molecule share the errors of its PCR, so agreement proves no more than this.
_BEST_AGREED = 41
_WORST_DISPUTED = 2
# Real mates disagree more often than their best scores allow.
_LEAST_ERROR = 0.005


class Calls(NamedTuple):
    rows: Codes
    lengths: Ints

    @classmethod
    def of(cls, sequences: Sequence[str], qualities: Sequence[str]) -> "Calls":
        lengths = np.fromiter(map(len, sequences), np.int64, len(sequences))
        width = int(lengths.max(initial=1))
        codes = encode("".join([read.ljust(width, "N") for read in sequences]))
        text = "".join([cell.ljust(width, chr(OFFSET + _ASSUMED)) for cell in qualities])
        scores = np.frombuffer(text.encode(), np.uint8) - np.uint8(OFFSET)
        return cls(called(codes, scores.clip(1, _BEST)).reshape(-1, width), lengths)

    def take(self, rows: Ints) -> "Calls":
        return Calls(self.rows[rows], self.lengths[rows])

    def turned(self) -> "Calls":
        """The reverse complements."""
        width = self.rows.shape[1]
        rows = shifted(self.rows[:, ::-1], self.lengths - width, width)
        return Calls((rows ^ 3) * (rows > 0), self.lengths)

    def sequences(self, least_score: int = 1) -> list[str]:
        """With N for each base that scores less."""
        codes = np.where(self.rows >> 2 >= least_score, self.rows & 3, np.uint8(UNKNOWN))
        return self._lines(letters(codes))

    def qualities(self) -> list[str]:
        return self._lines((self.rows >> 2) + np.uint8(OFFSET))

    def _lines(self, text: Codes) -> list[str]:
        count, width = text.shape
        ended = np.pad(text, ((0, 0), (0, 1)))
        ended[np.arange(count), self.lengths] = ord("\n")
        return ended[between(width + 1, 0, self.lengths + 1)].tobytes().decode().split("\n")[:-1]


def called(codes: Codes, scores: Codes | int) -> Codes:
    calls: Codes = (scores << 2 | codes) * (codes < UNKNOWN)
    return calls


def shifted(rows: Codes, offsets: Ints, width: int) -> Codes:
    """`width` columns, in which each row starts at its offset."""
    padded = np.pad(rows, ((0, 0), (width, width)))
    starts = (width - offsets).clip(0, width + rows.shape[1])
    windows: Codes = sliding_window_view(padded, width, axis=1)[np.arange(len(rows)), starts]
    return windows


def consensus(first: Codes, second: Codes) -> Codes:
    """The better call. Its score is the sum of the two if they agree, else their difference."""
    return _tables()[0].take(_both(first, second))


def agreement(first: Codes, second: Codes) -> Ints:
    """For each row, the log odds that the calls are of the same bases and not of unrelated ones."""
    scores: Ints = _tables()[1].take(_both(first, second)).sum(axis=1, dtype=np.int32)
    return scores


def _both(first: Codes, second: Codes) -> Ints:
    both: Ints = first.astype(np.uint16) << 8 | second
    return both


@cache
def _tables() -> tuple[Codes, Ints]:
    first, second = np.divmod(np.arange(1 << 16), 1 << 8)
    one, other, same = first >> 2, second >> 2, (first ^ second) & 3 == 0
    high, low = np.maximum(one, other), np.minimum(one, other)
    agreed = np.maximum(high, np.minimum(high + low, _BEST_AGREED))
    score = np.where(same | (low == 0), agreed, np.maximum(high - low, _WORST_DISPUTED))
    merged = score << 2 | np.where(one >= other, first, second) & 3
    wrong, also = (np.clip(10 ** (-q / 10), _LEAST_ERROR, 0.75) for q in (one, other))
    equal = (1 - wrong) * (1 - also) + wrong * also / 3
    bits = np.log2(4 * np.where(same, equal, (1 - equal) / 3))
    return merged.astype(np.uint8), np.rint(UNITS_A_BIT * bits).astype(np.int8)
