"""Aligning a V sequence to the columns of the IMGT numbering.

A general aligner puts gaps where they gain a match or two. IMGT has fixed places for them, so
this one lets those codons be skipped cheaply, and leaves the length of a CDR free.
"""

from itertools import pairwise

import numpy as np

from gls_airr.bases import UNKNOWN, Ints, encode

CYS_COLUMN = 309
"""The 0-based column of codon 104 in IMGT-gapped text."""

_WIDTH = CYS_COLUMN + 3
# The last positions of FR1, CDR1, FR2, CDR2 and FR3.
REGION_ENDS = (78, 114, 165, 195, _WIDTH)
_CDRS = (range(78, 114), range(165, 195))
# The framework codons that some V families lack.
_OPTIONAL_CODONS = (10, 73, 81, 82)

_MATCH, _MISMATCH, _GAP_OPEN, _OVERHANG, _OPTIONAL = 3, -2, -20, -4, -6
_NEVER = -(10**6)


def _column_scores(template: str) -> tuple[Ints, dict[int, int]]:
    """Each column's score for each base code, and by end column the cost of skipping a codon."""
    scores = np.zeros((_WIDTH, UNKNOWN + 1), np.int32)
    codes = encode(template)
    scores[:, :UNKNOWN] = np.where(codes[:, None] == np.arange(UNKNOWN), _MATCH, _MISMATCH)
    scores[CYS_COLUMN : CYS_COLUMN + 2] *= 2
    skips = {3 * codon: _OPTIONAL for codon in _OPTIONAL_CODONS}
    skips.update({end: 0 for end in range(3, _WIDTH, 3) if template[end - 3 : end] == "..."})
    for loop in _CDRS:
        scores[loop.start : loop.stop] = 0
        skips.update(dict.fromkeys(range(loop.start + 3, loop.stop + 1, 3), 0))
    return scores, skips


def align_to_columns(sequence: str, template: str) -> list[tuple[int, int]]:
    """The (column, index) of each base that has a column, up to the end of codon 104."""
    scores, skips = _column_scores(template[:_WIDTH].ljust(_WIDTH, "."))
    gains = scores[:, np.minimum(encode(sequence), UNKNOWN)]
    steps = np.arange(len(sequence) + 1, dtype=np.int32)
    # best[c, i] is the score of the first i bases in the first c columns. Gaps are affine.
    best = np.full((_WIDTH + 1, len(steps)), _OVERHANG, np.int32)
    best[0, 0] = 0
    deleting = np.full(len(steps) - 1, _NEVER, np.int32)
    for column in range(1, _WIDTH + 1):
        above, row = best[column - 1], best[column, 1:]
        deleting = np.maximum(deleting, above[1:] + _GAP_OPEN) - 1
        np.maximum(above[:-1] + gains[column - 1], deleting, out=row)
        if column in skips:
            np.maximum(row, best[column - 3, 1:] + skips[column], out=row)
        inserting = np.maximum.accumulate(best[column] + steps)[:-1] - steps[1:] + _GAP_OPEN
        np.maximum(row, inserting, out=row)
    return _trace(best, gains, skips)


def _trace(best: Ints, gains: Ints, skips: dict[int, int]) -> list[tuple[int, int]]:
    column, index = _WIDTH, int(best[-1].argmax())
    if best[:, -1].max() + _OVERHANG > best[column, index]:
        column, index = int(best[:, -1].argmax()), best.shape[1] - 1
    pairs = []
    while column and index:
        score = best[column, index]
        if score == best[column - 1, index - 1] + gains[column - 1, index - 1]:
            column, index = column - 1, index - 1
            pairs.append((column, index))
        elif column in skips and score == best[column - 3, index] + skips[column]:
            column -= 3
        elif (source := _gap_source(best[:column, index], score)) is not None:
            column = source
        else:
            index = _gap_source(best[column, :index], score) or 0
    return pairs[::-1]


def _gap_source(before: Ints, score: int) -> int | None:
    found = np.flatnonzero(before + _GAP_OPEN - np.arange(len(before), 0, -1) == score)
    return int(found[-1]) if len(found) else None


def gapped_text(sequence: str, pairs: list[tuple[int, int]]) -> str:
    """Every base of the sequence, with dots in the columns that have none."""
    (first_column, first), (last_column, last) = pairs[0], pairs[-1]
    # A column holds a dot, or a base and any that are inserted after it.
    columns = ["."] * (last_column + 1)
    for (column, index), (_, following) in pairwise([*pairs, (0, last + 1)]):
        columns[column] = sequence[index:following]
    regions = []
    for start, stop in pairwise([0, *REGION_ENDS]):
        region = "".join(columns[start:stop])
        if range(start, stop) in _CDRS and first_column <= start and stop <= last_column:
            regions.append(_gapped_loop(region.replace(".", ""), stop - start))
        else:
            regions.append(_squeezed(region, len(columns[start:stop])))
    body = "".join(regions).lstrip(".")
    return sequence[:first].rjust(first_column, ".") + body + sequence[last + 1 :]


def _gapped_loop(bases: str, width: int) -> str:
    """IMGT gaps a CDR at the top of its loop, with an odd codon on the left."""
    left = (len(bases) // 3 + 1) // 2 * 3
    return bases[:left] + "." * (width - len(bases)) + bases[left:]


def _squeezed(region: str, width: int) -> str:
    """Let inserted bases use up a framework's gaps, so that later regions keep their numbers."""
    body = region.lstrip(".")
    return region[: len(region) - len(body)] + body.replace(".", "", len(region) - width)


def in_framework(column: int) -> bool:
    return not any(column in loop for loop in _CDRS)
