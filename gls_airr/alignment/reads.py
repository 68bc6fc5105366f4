"""A chunk of reads in one array, from which windows are cut without bounds checks."""

from collections.abc import Sequence

import numpy as np

from gls_airr.bases import OUTSIDE, Codes, Ints, encode, keep_between, windows

# No seed reaches across this from one read to the next.
_SPACING = 12
# Room at each end of the array for the widest window.
_MARGIN = 416
_SPACERS = ["\0" * (_SPACING + extra) for extra in range(4)]


class ReadBuffer:
    def __init__(self, sequences: Sequence[str]) -> None:
        self.lengths: Ints = np.fromiter(map(len, sequences), np.int64, len(sequences))
        # Each read starts on a multiple of four, so its seeds do not depend on its neighbours.
        extra = -self.lengths & 3
        slots = self.lengths + _SPACING + extra
        self.starts: Ints = _MARGIN + np.cumsum(slots) - slots
        parts = ["\0" * _MARGIN] * (2 * len(sequences) + 2)
        parts[1:-1:2] = sequences
        parts[2:-1:2] = map(_SPACERS.__getitem__, extra.tolist())
        self.codes = encode("".join(parts))

    def window(self, reads: Ints, offsets: Ints, width: int) -> Codes:
        """`width` codes of each read, from its offset. Beyond the read they are OUTSIDE."""
        if width > _MARGIN:
            rest = self.window(reads, offsets + _MARGIN, width - _MARGIN)
            return np.hstack([self.window(reads, offsets, _MARGIN), rest])
        lengths = self.lengths[reads]
        begin = np.minimum(np.maximum(offsets, -width), lengths)
        rows: Codes = windows(self.codes, self.starts[reads] + begin, width)
        if (begin < -_SPACING).any() or (begin + width > lengths + _SPACING).any():
            keep_between(rows, -begin, lengths - begin, OUTSIDE)
        return rows
