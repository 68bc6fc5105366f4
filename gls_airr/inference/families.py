"""Distances between alleles, and the families within which mutation could confuse them."""

import numpy as np

from gls_airr.alignment.frames import FR3, Frame
from gls_airr.alignment.scoring import ScoreTable, base_scores
from gls_airr.bases import UNKNOWN, Codes, Ints, Mask, simplex
from gls_airr.inference.grouping import first_linked

_FAMILY_DISTANCE = 14


def distances(first: Codes, second: Codes) -> Ints:
    """Mismatches between every two rows, where both have a base."""
    both = (first < UNKNOWN).astype(np.float32) @ (second < UNKNOWN).astype(np.float32).T
    mismatches: Ints = ((3 * both - simplex(first) @ simplex(second).T) / 4).astype(np.int32)
    return mismatches


def mismatch_table(germlines: Codes) -> ScoreTable:
    """It gives the `distances` of many rows from these few, in less time."""
    return ScoreTable((base_scores(germlines) < 0).view(np.int8))


def single_linkage(linked: Mask) -> Ints:
    """For each item, the first item that a chain of links joins it to."""
    first, second = np.nonzero(linked)
    return first_linked(len(linked), [(first, second)]).astype(np.int64)


def families(frame: Frame) -> Ints:
    """A family number for each V, from sequence alone: names say nothing in some species."""
    return single_linkage(distances(frame.rows[:, FR3], frame.rows[:, FR3]) <= _FAMILY_DISTANCE)
