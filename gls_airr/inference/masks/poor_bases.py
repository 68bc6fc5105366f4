"""Bases of low quality. They help to align a read and to find its clone, but are no evidence."""

from copy import copy

import numpy as np

from gls_airr.alignment.aligner import ChunkAlignment, LocusAlignment
from gls_airr.alignment.frames import CORE
from gls_airr.alignment.reads import ReadBuffer
from gls_airr.bases import UNKNOWN, Mask, count_true
from gls_airr.formats.qualities import OFFSET, QUALITY
from gls_airr.formats.records import RecordChunk
from gls_airr.inference.masks.declared import mask_lower_case
from gls_airr.inference.repertoire import Reads, unpack

# As many as the aligner needs to find a V.
MIN_OWN_BASES = 30


class PoorBases:
    def __init__(self, chunk: RecordChunk, alignment: ChunkAlignment, min_quality: int) -> None:
        self._marks = _marks(chunk, alignment, min_quality)
        self.good = alignment.buffer
        """The reads with N for each poor base."""
        if self._marks:
            self.good = copy(self.good)
            self.good.codes = np.where(self._marks.codes == 1, np.uint8(UNKNOWN), self.good.codes)

    def blank(self, reads: Reads, locus: LocusAlignment) -> Mask:
        """Blank them in V and J. Gives the reads that this leaves with too little of V."""
        if not self._marks:
            return np.zeros(len(locus.reads), bool)
        as_called = reads.mismatches.copy()
        touched = mask_lower_case(reads, locus, self._marks)
        reads.poor_mismatches[:] = (as_called - reads.mismatches).clip(0, 255)
        lost: Mask = touched & (count_true(unpack(reads.v)[:, :CORE] < UNKNOWN) < MIN_OWN_BASES)
        return lost


def _marks(chunk: RecordChunk, alignment: ChunkAlignment, min_quality: int) -> ReadBuffer | None:
    """Laid out as the alignment's buffer, with 1 for a poor base; None if there is none."""
    cells = chunk.columns.get(QUALITY, [])
    to_marks = bytes(ord("C" if code < OFFSET + min_quality else "A") for code in range(256))
    marks = [cell.encode("ascii", "replace").translate(to_marks).decode() for cell in cells]
    if not min_quality or not any("C" in read for read in marks):
        return None
    # A table's column of this name may hold something else.
    rows = zip(marks, chunk.sequences, alignment.reverse.tolist(), strict=True)
    return ReadBuffer(
        [
            "A" * len(read) if len(own) != len(read) else own[::-1] if reverse else own
            for own, read, reverse in rows
        ]
    )
