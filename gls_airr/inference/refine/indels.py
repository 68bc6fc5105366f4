"""Whether changes that look like SNPs are better told as an indel."""

import numpy as np

from gls_airr.alignment.frames import CORE
from gls_airr.bases import UNKNOWN, Codes, Ints, differ


def one_gap_distances(reads: Codes, rows: Codes, shifts: Ints, longest: int) -> Ints:
    """Each read's fewest mismatches to any V row, given one gap of that row's shift.

    A shift is how much longer the reads are than the row.
    """
    best = np.full(len(reads), CORE)
    reads = reads[:, :CORE]
    for row, shift in zip(rows[:, :CORE], shifts.tolist(), strict=True):
        if shift and abs(shift) <= longest:
            before = differ(reads, np.roll(row, -shift)).cumsum(axis=1, dtype=np.int16)
            after = differ(reads, row)[:, ::-1].cumsum(axis=1, dtype=np.int16)[:, ::-1]
            inserted = max(shift, 0) + 1
            fewest = (before[:, :-inserted] + after[:, inserted:]).min(axis=1)
            # Inserted bases match anything, so each codon of them counts as a mismatch.
            best = np.minimum(best, fewest + inserted // 3)
    return best


def slipped(new: Codes, old: Codes) -> bool:
    """Whether a stretch of `old`, moved by one base, makes two or more of the changes."""
    changed = differ(new, old).astype(np.int16)
    for shift in (-1, 1):
        saved = np.cumsum((changed - differ(new, np.roll(old, shift))) * (old < UNKNOWN))
        if (saved - np.minimum.accumulate(np.minimum(saved, 0))).max() >= max(2, changed.sum() / 2):
            return True
    return False
