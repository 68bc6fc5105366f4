"""A chunk of reads in one array, from which windows are cut without bounds checks."""

from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from gls_airr.bases import Codes, Ints, encode

# Room on each side of a read for any V window that overlaps it, with its band.
_PADDING = 416


class ReadBuffer:
    def __init__(self, sequences: Sequence[str]) -> None:
        self.lengths: Ints = np.fromiter(map(len, sequences), np.int64, len(sequences))
        # Each read starts on a multiple of four, so its seeds do not depend on its neighbours.
        slots = (self.lengths + _PADDING + 3) & ~3
        self.starts: Ints = _PADDING + np.cumsum(slots) - slots
        padded = map(str.ljust, sequences, slots.tolist(), "\0" * len(sequences))
        self.codes = encode("".join(["\0" * _PADDING, *padded]))

    def window(self, reads: Ints, offsets: Ints, width: int) -> Codes:
        """`width` codes of each read, from its offset. Beyond the read they are OUTSIDE."""
        if width > _PADDING:
            rest = self.window(reads, offsets + _PADDING, width - _PADDING)
            return np.hstack([self.window(reads, offsets, _PADDING), rest])
        begin = self.starts[reads] + np.clip(offsets, -width, self.lengths[reads])
        rows: Codes = sliding_window_view(self.codes, width)[begin]
        return rows
