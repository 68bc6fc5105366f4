"""J assignment: a profile finds the conserved codon, and each allele is extended from it."""

from dataclasses import dataclass

import numpy as np

from gls_airr.alignment.calls import Calls, choose, extend
from gls_airr.alignment.frames import J_ANCHOR, J_WIDTH, Frame
from gls_airr.alignment.reads import ReadBuffer
from gls_airr.alignment.scoring import ScoreTable, base_scores
from gls_airr.bases import OUTSIDE, UNKNOWN, Codes, Ints, Mask, keep_between

_PROFILE = slice(J_ANCHOR - 9, J_ANCHOR + 31)
_PROFILE_WIDTH = _PROFILE.stop - _PROFILE.start
# Places tried in one go for the conserved codon. Few junctions need a second stretch.
_PLACES = 80
_STRETCHES = 3
# At +1 a match and -2 a mismatch. Chance reaches this in under one read of a thousand.
_MIN_SCORE = 14
# A heavily mutated J passes on this, at +1 a match and -1 a mismatch from the conserved codon on.
_MIN_LENIENT_SCORE = 12
# A J that scores less than this may be chance beside a better one further on.
_SURE_SCORE = 22
# The 3' end is clipped only if that gains more than this, as it does after an indel.
_CLIP = 5
_NO_J = -1000


@dataclass
class JMatches:
    calls: Calls
    found: Mask
    rows: Codes
    """The reads in the J frame, and OUTSIDE beyond the alignment."""
    anchor: Ints
    """The place in the read of the conserved codon."""
    start: Ints
    """The first aligned column."""
    stop: Ints
    score: Ints


class JMatcher:
    def __init__(self, frame: Frame) -> None:
        self.frame = frame
        profile = base_scores(frame.rows[:, _PROFILE]).sum(axis=2)
        slid = np.zeros((_PLACES + _PROFILE_WIDTH - 1, UNKNOWN, _PLACES), np.int64)
        for place in range(_PLACES):
            slid[place : place + _PROFILE_WIDTH, :, place] = profile
        self._profiles = ScoreTable(slid)
        self._first, self._last = max(frame.starts.min(), 0), min(frame.stops.max(), J_WIDTH)

    def match(self, buffer: ReadBuffer, reads: Ints, core_end: Ints, v_end: Ints) -> JMatches:
        anchor = self._locate(buffer, reads, core_end)
        rows, scores, left, right = self._score(buffer, reads, anchor, v_end)
        for stretch in range(1, _STRETCHES):
            begin = core_end + stretch * _PLACES
            unsure = scores.max(axis=0) < _SURE_SCORE
            retry = np.flatnonzero(unsure & (begin < buffer.lengths[reads]))
            if not len(retry):
                break
            place = self._locate(buffer, reads[retry], begin[retry])
            again = self._score(buffer, reads[retry], place, v_end[retry])
            better = again[1].max(axis=0) > scores.max(axis=0)[retry]
            anchor[retry[better]] = place[better]
            rows[retry[better]] = again[0][better]
            for kept, new in zip((scores, left, right), again[1:], strict=True):
                kept[:, retry[better]] = new[:, better]
        top = scores.max(axis=0)
        read, allele = np.divmod(np.flatnonzero(((scores == top) & (top > _NO_J)).T), len(scores))
        calls, _ = choose(len(reads), read, allele, top[read])
        chosen = calls.best, np.arange(len(reads))
        start = J_ANCHOR - left[chosen].astype(np.int64)
        stop = J_ANCHOR + right[chosen].astype(np.int64)
        found = calls.best >= 0
        keep_between(rows, start, stop * found, OUTSIDE)
        return JMatches(calls, found, rows, anchor, start, stop, top)

    def _locate(self, buffer: ReadBuffer, reads: Ints, begin: Ints) -> Ints:
        offsets = begin + _PROFILE.start - J_ANCHOR
        windows = buffer.window(reads, offsets, _PLACES + _PROFILE_WIDTH - 1)
        places: Ints = begin + self._profiles.scores(windows).argmax(axis=1)
        return places

    def _score(
        self, buffer: ReadBuffer, reads: Ints, anchor: Ints, v_end: Ints
    ) -> tuple[Codes, Ints, Ints, Ints]:
        """The rows, then for each allele and read the score and the bases on either side."""
        rows = buffer.window(reads, anchor - J_ANCHOR, J_WIDTH)
        # V and J may both claim a base of a light chain; leave the conserved codon to the J.
        keep_between(rows, np.minimum(v_end - anchor, 0) + J_ANCHOR, J_WIDTH, OUTSIDE)
        columns = np.ascontiguousarray(rows.T)[:, None, :]
        germline = self.frame.rows.T[:, :, None]
        before, after = slice(self._first, J_ANCHOR), slice(J_ANCHOR, self._last)
        left_score, left = extend(columns[before][::-1], germline[before][::-1])
        right_score, right = extend(columns[after], germline[after])
        reach = (columns[J_ANCHOR:] <= UNKNOWN).view(np.uint8).sum(axis=0, dtype=np.uint8)
        whole = np.minimum(reach, (self.frame.stops - J_ANCHOR).astype(np.int16)[:, None])
        matches = (columns[after] == germline[after]).view(np.uint8).sum(axis=0, dtype=np.uint8)
        whole_score = 3 * matches.astype(np.int16) - 2 * whole
        lenient = 2 * matches.astype(np.int16) - whole
        clipped = lenient < right_score - _CLIP
        right = np.where(clipped, right, whole)
        scores = left_score + np.where(clipped, right_score - _CLIP, whole_score)
        credible = (scores >= _MIN_SCORE) | (left_score + lenient >= _MIN_LENIENT_SCORE)
        scores = np.where(credible.any(axis=0), scores, _NO_J)
        return rows, scores, left, right
