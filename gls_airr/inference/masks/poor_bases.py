"""Bases of low quality. They help to align a read and to find its clone, but are no evidence."""

from copy import copy

import numpy as np

from gls_airr.alignment.aligner import ChunkAlignment, LocusAlignment
from gls_airr.alignment.frames import CORE
from gls_airr.alignment.reads import ReadBuffer
from gls_airr.bases import UNKNOWN, Mask, count_true
from gls_airr.formats.qualities import OFFSET
from gls_airr.inference.masks.declared import mask_lower_case
from gls_airr.inference.repertoire import Reads, unpack

# As many as the aligner needs to find a V.
MIN_OWN_BASES = 30


def poor_marks(qualities: list[str], min_quality: int) -> list[str]:
    """For each base a letter whose code is 1 if it is poor, and else 0."""
    to_marks = bytes(ord("C" if code < OFFSET + min_quality else "A") for code in range(256))
    return [cell.encode("ascii", "replace").translate(to_marks).decode() for cell in qualities]


class PoorBases:
    def __init__(self, marks: list[str], alignment: ChunkAlignment) -> None:
        self._marks = _laid_out(marks, alignment)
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


def _laid_out(marks: list[str], alignment: ChunkAlignment) -> ReadBuffer | None:
    """As the alignment's buffer; None if no base is poor."""
    if not any("C" in read for read in marks):
        return None
    # A table's column of qualities may hold something else.
    rows = zip(marks, alignment.buffer.lengths.tolist(), alignment.reverse.tolist(), strict=True)
    return ReadBuffer(
        [
            "A" * length if len(own) != length else own[::-1] if reverse else own
            for own, length, reverse in rows
        ]
    )
