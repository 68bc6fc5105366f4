"""Whether changes that look like SNPs are better told as an indel."""

import numpy as np

from gls_airr.alignment.frames import CORE
from gls_airr.bases import UNKNOWN, Codes, Ints, Mask, count_true, differ


def gap_explains(reads: Codes, rows: Codes, shifts: Ints, longest: int, most: Ints) -> Mask:
    """Which reads have no more than `most` mismatches to some V row, given one gap.

    A shift is how much longer the reads are than the row, and so the length of the gap.
    """
    explained = np.zeros(len(reads), bool)
    reads = np.ascontiguousarray(reads[:, :CORE])
    known = reads < UNKNOWN
    for row, shift in zip(rows[:, :CORE], shifts.tolist(), strict=True):
        if shift and abs(shift) <= longest:
            moved, inserted = np.concatenate([row[shift:], row[:shift]]), max(shift, 0) + 1
            # A mismatch on both sides stays one wherever the gap lies, unless it is inserted.
            both = (reads != moved) & (reads != row) & known & ((moved | row) < UNKNOWN)
            if len(near := np.flatnonzero(count_true(both) - inserted < most)):
                left = differ(reads[near], moved).cumsum(axis=1, dtype=np.int16)
                right = differ(reads[near], row)[:, ::-1].cumsum(axis=1, dtype=np.int16)[:, ::-1]
                fewest = (left[:, :-inserted] + right[:, inserted:]).min(axis=1)
                # Inserted bases match anything, so each codon of them counts as a mismatch.
                explained[near] |= fewest + inserted // 3 <= most[near]
    return explained


def slipped(new: Codes, old: Codes) -> bool:
    """Whether a stretch of `old`, moved by one base, makes two or more of the changes."""
    changed = differ(new, old).astype(np.int16)
    for shift in (-1, 1):
        saved = np.cumsum((changed - differ(new, np.roll(old, shift))) * (old < UNKNOWN))
        if (saved - np.minimum.accumulate(np.minimum(saved, 0))).max() >= max(2, changed.sum() / 2):
            return True
    return False
