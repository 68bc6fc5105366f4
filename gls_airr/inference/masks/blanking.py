"""The one way in which bases are taken out of the evidence."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from gls_airr.alignment.frames import CORE, J_WIDTH, V_WIDTH, Frame
from gls_airr.alignment.v_genes import match_rows
from gls_airr.bases import OUTSIDE, UNKNOWN, Codes, Ints, Mask, between, count_true, differ
from gls_airr.inference.repertoire import Reads, Repertoire, blocks, pack, unpack

# Like every code from OUTSIDE up, it is no base. Its own number lets the outputs say where it is.
MASKED = OUTSIDE + 2
_V_ARRAYS = ("v", "start", "stop", "nearest", "mismatches", "shift")
_J_ARRAYS = ("j", "j_call")

Hide = Callable[[Ints, Codes], Mask]
"""Given some reads and their rows, which of their columns are to go."""


class Suspect(NamedTuple):
    """Bases of a library that look as if they were not the subject's."""

    sign: str
    """What was seen, as a clause."""
    advice: str
    switch: str
    """The field of ReadOptions that turns this mask off."""
    v: Hide | None = None
    j: Hide | None = None
    first: Callable[[Reads], None] = lambda _: None
    """What is to be done to the V rows before they are blanked."""


def blanked(repertoire: Repertoire, suspect: Suspect) -> Repertoire:
    """A repertoire without those bases. It shares the arrays that do not change."""
    changing = _V_ARRAYS * bool(suspect.v) + _J_ARRAYS * bool(suspect.j)
    reads = repertoire.reads._replace(**{n: getattr(repertoire.reads, n).copy() for n in changing})
    if suspect.v:
        suspect.first(reads)
        blank_v(reads, repertoire.v_frame, suspect.v)
    if suspect.j:
        blank_j(reads, Frame(repertoire.known("J")), suspect.j)
    return repertoire.with_reads(reads)


def blank_v(reads: Reads, frame: Frame, hide: Hide) -> None:
    """Blank V bases, and work out each read's span and nearest allele from those that are left."""
    for block in blocks(np.arange(len(reads.record))):
        at, rows = _blanked(reads.v, block, hide)
        if not len(at):
            continue
        known = rows < UNKNOWN
        stop = np.minimum(reads.stop[at], V_WIDTH - known[:, ::-1].argmax(axis=1))
        start = np.where(known.any(axis=1), np.minimum(known.argmax(axis=1), stop), stop)
        reads.start[at], reads.stop[at] = start, stop
        scores = frame.core_scores(rows)
        best = match_rows(frame, rows, scores)[0].best
        # A tie keeps the allele that the whole read had: it may be all that tells the gene.
        rank = np.arange(len(at))
        best = np.where(
            scores[rank, best] > scores[rank, reads.nearest[at]], best, reads.nearest[at]
        )
        mismatches = count_true(differ(rows[:, :CORE], frame.rows[best, :CORE]))
        # A read that now fits with no gap had its gap among the blanked bases.
        ungapped = (reads.shift[at] == 0) | (mismatches <= reads.mismatches[at])
        at = at[ungapped]
        reads.shift[at], reads.nearest[at] = 0, best[ungapped]
        reads.mismatches[at] = mismatches[ungapped]


def blank_j(reads: Reads, frame: Frame, hide: Hide) -> None:
    """Blank J bases, and call each read's J from those that are left."""
    for block in blocks(np.flatnonzero(reads.j_call >= 0)):
        at, rows = _blanked(reads.j, block, hide)
        matches = np.stack([count_true(rows == germline) for germline in frame.rows], axis=1)
        better = matches.max(axis=1) > matches[np.arange(len(at)), reads.j_call[at]]
        reads.j_call[at[better]] = matches.argmax(axis=1)[better]


def _blanked(packed: Codes, block: Ints, hide: Hide) -> tuple[Ints, Codes]:
    rows = unpack(packed[block])
    hidden = hide(block, rows) & (rows <= UNKNOWN)
    changed = hidden.any(axis=1)
    rows[hidden] = MASKED
    packed[block[changed]] = pack(rows[changed])
    return block[changed], rows[changed]


def first_bases(rows: Codes, count: Ints | int) -> Mask:
    """So many columns of each row, from its first base."""
    return between(rows.shape[1], 0, (rows < UNKNOWN).argmax(axis=1) + count)


def last_j_bases(rows: Codes, count: Ints | int) -> Mask:
    return first_bases(rows[:, J_WIDTH - 1 :: -1], count)[:, ::-1]
