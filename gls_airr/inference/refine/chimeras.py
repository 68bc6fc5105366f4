"""Whether a candidate is one sequence of the sample up to a point, and another after it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gls_airr.alignment.frames import CORE, first_column
from gls_airr.bases import UNKNOWN, Codes, Ints, differ
from gls_airr.inference.clones import Clones
from gls_airr.inference.consensus import base_counts
from gls_airr.inference.refine.working_set import WorkingSet
from gls_airr.inference.repertoire import Repertoire

LARGE_CLONE = "a large clone"
_LARGE_CLONE_READS = 100
_LARGE_CLONES = 50
# A base is the clone's if this share of its reads has it; elsewhere it may lend any base.
_FIXED = 0.85
_FRONT = 90


class Parents(NamedTuple):
    """Sequences that PCR could join, an item each."""

    names: list[str]
    rows: Codes
    """Through the cysteine."""
    starts: Ints
    sizes: Ints


class Join(NamedTuple):
    names: str
    smaller: int
    larger: int


def joined(parts: Sequence[Parents]) -> Parents:
    none = np.empty(0, np.int64)
    return Parents(
        [name for part in parts for name in part.names],
        np.vstack([np.empty((0, CORE), np.uint8), *(part.rows for part in parts)]),
        np.concatenate([none, *(part.starts for part in parts)]),
        np.concatenate([none, *(part.sizes for part in parts)]),
    )


def set_parents(members: WorkingSet, without: int = -1) -> Parents:
    kept = [i for i in range(len(members.alleles)) if i != without]
    starts = np.array([first_column(members.alleles[i]) for i in kept], np.int64)
    names = [members.alleles[i].name for i in kept]
    return Parents(names, members.rows[kept, :CORE], starts, members.sizes()[kept])


def clone_parents(repertoire: Repertoire, clones: Clones) -> Parents:
    """A large clone lends its mutations to chimeras that have other clones' junctions."""
    sizes = np.bincount(clones.label, repertoire.reads.copies).astype(np.int64)
    large = np.flatnonzero(sizes >= _LARGE_CLONE_READS)
    large = large[np.argsort(-sizes[large], kind="stable")[:_LARGE_CLONES]]
    rows, starts = np.zeros((len(large), CORE), np.uint8), np.zeros(len(large), np.int64)
    firsts = np.array([first_column(allele) for allele in repertoire.known("V")])
    for i, clone in enumerate(large):
        reads = np.flatnonzero(clones.label == clone)[:300]
        own = firsts[repertoire.reads.nearest[reads]] - repertoire.reads.shift[reads]
        starts[i] = np.sort(own)[len(own) // 2]
        counts = base_counts(repertoire.v_rows(reads[own == starts[i]])[:, :CORE])
        fixed = counts.max(axis=1) > _FIXED * counts.sum(axis=1)
        rows[i] = np.where(fixed, counts.argmax(axis=1), UNKNOWN)
    return Parents([LARGE_CLONE] * len(large), rows, starts.clip(0), sizes[large])


def find_parents(row: Codes, start: int, parents: Parents) -> Join | None:
    """The pair that explains a V, with the smaller of the two as large as it can be."""
    if len(parents.names) < 2:
        return None
    core = row[start:CORE]
    # Genes differ in length, so the first parent is lined up on the 5' end.
    places = np.minimum(parents.starts[:, None] + np.arange(len(core)), CORE - 1)
    before = differ(np.take_along_axis(parents.rows, places, axis=1), core)
    after = differ(parents.rows[:, start:], core)[:, ::-1]
    reach, back_reach = ((~wrong).cumprod(axis=1).sum(axis=1) for wrong in (before, after))
    possible = (reach[:, None] + back_reach >= len(core)) & ~np.eye(len(reach), dtype=bool)
    smaller = np.minimum(parents.sizes[:, None], parents.sizes) * possible
    larger = np.maximum(parents.sizes[:, None], parents.sizes)
    first, second = divmod(int(np.lexsort((larger.ravel(), smaller.ravel()))[-1]), len(reach))
    if not smaller[first, second]:
        return None
    one, other = parents.names[first], parents.names[second]
    names = "two large clones" if one == other == LARGE_CLONE else f"{one} and {other}"
    return Join(names, int(smaller[first, second]), int(larger[first, second]))


def near_large_clone(row: Codes, start: int, clones: int, parents: Parents) -> bool:
    """Whether a clone of the same family is large enough to make this many chimeras."""
    large = (np.array(parents.names, str) == LARGE_CLONE) & (parents.sizes > 5 * clones)
    places = np.minimum(parents.starts[large, None] + np.arange(_FRONT), CORE - 1)
    fronts = np.take_along_axis(parents.rows[large], places, axis=1)
    return bool((differ(fronts, row[start : start + _FRONT]).sum(axis=1) < _FRONT / 6).any())


def echoes_a_clone(row: Codes, start: int, carriers: Codes, rest: Codes, parents: Parents) -> bool:
    """Whether a candidate's clones also carry further mutations of one large clone, in part.

    Chimeras do, since they break at many places. An allele's clones share none but by chance.
    """
    carriers, rest, row = carriers[:, start:CORE], rest[:, start:CORE], row[start:CORE]
    for i in np.flatnonzero(np.array(parents.names) == LARGE_CLONE):
        clone = parents.rows[i, np.minimum(parents.starts[i] + np.arange(len(row)), CORE - 1)]
        further = np.flatnonzero(differ(clone, row))
        own = np.flatnonzero((clone == row) & ((rest == row).mean(axis=0) < 0.1))
        if len(own) > 1 and parents.sizes[i] > 3 * len(carriers):
            among, elsewhere = (
                (rows[:, further] == clone[further]).mean(axis=0) for rows in (carriers, rest)
            )
            if (among > np.maximum(0.25, 5 * elsewhere)).sum() > 1:
                return True
    return False
