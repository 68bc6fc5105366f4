"""Distances between alleles, and the families within which mutation could confuse them."""

import numpy as np

from gls_airr.alignment.frames import CORE, Frame
from gls_airr.bases import UNKNOWN, Codes, Ints, Mask, simplex

# FR3 has one length in nearly all genes, so it compares genes whose CDRs differ in length.
_FR3 = slice(CORE - 111, CORE)
_FAMILY_DISTANCE = 14


def distances(first: Codes, second: Codes) -> Ints:
    """Mismatches between every two rows, where both have a base."""
    both = (first < UNKNOWN).astype(np.float32) @ (second < UNKNOWN).astype(np.float32).T
    mismatches: Ints = ((3 * both - simplex(first) @ simplex(second).T) / 4).astype(np.int32)
    return mismatches


def single_linkage(linked: Mask) -> Ints:
    """For each item, the first item that a chain of links joins it to."""
    label = np.arange(len(linked))
    while True:
        lowest = np.where(linked, label, label[:, None]).min(axis=1)
        if np.array_equal(lowest, label):
            return label
        label = lowest[lowest]


def families(frame: Frame) -> Ints:
    """A family number for each V, from sequence alone: names say nothing in some species."""
    return single_linkage(distances(frame.rows[:, _FR3], frame.rows[:, _FR3]) <= _FAMILY_DISTANCE)
