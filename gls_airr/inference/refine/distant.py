"""Whether the lightest clones of a novel allele bear out each of its bases."""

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


def _is_distant(members: WorkingSet, row: Codes) -> bool:
    group = members.group
    return bool(group.segment == "V" and (group.known_rows != row).sum(axis=1).min() >= DISTANT)


def _clones(members: WorkingSet, row: Codes) -> tuple[Ints, Ints]:
    """A sequence's least mutated clones, and an even draw of all its clones."""
    distance, apart = members.distance_to(row), members.apart(row)
    index = int(apart.argmin()) if len(apart) and not apart.min() else -1
    clones = np.flatnonzero(distance < members.nearest(index).distance)
    lightest = np.argsort(distance[clones], kind="stable")[: max(_LIGHTEST, len(clones) // 30)]
    return clones[lightest], clones[:: len(clones) // 1000 + 1]


def _counts(members: WorkingSet, row: Codes, clones: Ints) -> Ints:
    return base_counts(members.group.rows[clones]) * (row < UNKNOWN)[:, None]


def _own_and_runner_up(counts: Ints, row: Codes) -> tuple[Ints, Ints]:
    others = np.where(row[:, None] == np.arange(4), 0, counts)
    return counts[np.arange(len(row)), row & 3], others.max(axis=1)


def polished(members: WorkingSet, allele: Allele) -> Allele:
    """A hot spot can outvote the germline among all clones, but not among the lightest."""
    row = members.group.row(allele)
    if not _is_distant(members, row):
        return allele
    counts = _counts(members, row, _clones(members, row)[0])
    outvoted = np.less(*_own_and_runner_up(counts, row))
    return substituted(allele, {int(c): int(counts[c].argmax()) for c in np.flatnonzero(outvoted)})


def unsettled(members: WorkingSet, allele: Allele) -> bool:
    """Whether even its lightest clones leave one of a novel V's bases in doubt."""
    row = members.group.row(allele)
    if members.group.segment != "V":
        return False
    light, every = _clones(members, row)
    own, runner_up = _own_and_runner_up(_counts(members, row, light), row)
    if _is_distant(members, row):
        doubted = own < _AGREEMENT * (own + runner_up)
    else:
        # The template vouches for a base unless it is outvoted: that may be one more SNP.
        outvoted = np.less(*_own_and_runner_up(_counts(members, row, every), row))
        doubted = (own < runner_up) & outvoted
    return bool((doubted & (runner_up > 1) & ~members.group.poor)[: CORE - 3].any())
