"""Novel alleles far from the reference, where no template vouches for the other bases."""

import numpy as np

from gls_airr.alignment.frames import CORE
from gls_airr.bases import UNKNOWN, Codes, Ints
from gls_airr.germline import Allele
from gls_airr.inference.consensus import base_counts
from gls_airr.inference.naming import substituted
from gls_airr.inference.refine.working_set import WorkingSet

DISTANT = 8
_LIGHTEST = 8
_AGREEMENT = 0.7


def _lightest_counts(members: WorkingSet, row: Codes) -> Ints | None:
    """Base counts of a distant sequence's least mutated clones; None if it is not distant."""
    group = members.group
    if group.segment != "V" or (group.known_rows != row).sum(axis=1).min() < DISTANT:
        return None
    distance, apart = members.distance_to(row), members.apart(row)
    index = int(apart.argmin()) if len(apart) and not apart.min() else -1
    clones = np.flatnonzero(distance < members.nearest(index).distance)
    lightest = np.argsort(distance[clones], kind="stable")[: max(_LIGHTEST, len(clones) // 30)]
    return base_counts(group.rows[clones[lightest]]) * (row < UNKNOWN)[:, None]


def polished(members: WorkingSet, allele: Allele) -> Allele:
    """A hot spot can outvote the germline among all clones, but not among the lightest."""
    row = members.group.row(allele)
    counts = _lightest_counts(members, row)
    if counts is None:
        return allele
    outvoted = counts.max(axis=1) > counts[np.arange(len(row)), row & 3]
    return substituted(allele, {int(c): int(counts[c].argmax()) for c in np.flatnonzero(outvoted)})


def unsettled(members: WorkingSet, allele: Allele) -> bool:
    """Whether even its lightest clones leave one of its bases in doubt."""
    row = members.group.row(allele)
    counts = _lightest_counts(members, row)
    if counts is None:
        return False
    own = counts[np.arange(len(row)), row & 3]
    runner_up = np.where(row[:, None] == np.arange(4), 0, counts).max(axis=1)
    doubted = (own < _AGREEMENT * (own + runner_up)) & (runner_up > 1) & ~members.group.poor
    return bool(doubted[: CORE - 3].any())
