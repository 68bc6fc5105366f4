"""Whether a candidate is one sequence of the sample up to a point, and another after it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gls_airr.alignment.frames import CORE
from gls_airr.bases import NO_GERMLINE, UNKNOWN, Codes, Ints
from gls_airr.inference.clones import Clones
from gls_airr.inference.consensus import consensus
from gls_airr.inference.refine.working_set import WorkingSet
from gls_airr.inference.repertoire import Repertoire

_LARGE_CLONE = 100
_LARGE_CLONES = 50


class Parents(NamedTuple):
    """Sequences that PCR could join, an item each."""

    names: list[str]
    rows: Codes
    """Through the cysteine."""
    starts: Ints
    sizes: Ints

    def plus(self, other: "Parents") -> "Parents":
        rows = np.vstack([self.rows, other.rows])
        starts, sizes = np.append(self.starts, other.starts), np.append(self.sizes, other.sizes)
        return Parents(self.names + other.names, rows, starts, sizes)


def set_parents(members: WorkingSet, without: int = -1) -> Parents:
    kept = [i for i in range(len(members.alleles)) if i != without]
    starts = np.array([CORE - len(members.alleles[i].core) for i in kept], np.int64)
    names = [members.alleles[i].name for i in kept]
    return Parents(names, members.rows[kept, :CORE], starts, members.sizes()[kept])


def clone_parents(repertoire: Repertoire, clones: Clones) -> Parents:
    """A large clone lends its mutations to chimeras that have other clones' junctions."""
    sizes = np.bincount(clones.label, repertoire.reads.copies).astype(np.int64)
    large = np.flatnonzero(sizes >= _LARGE_CLONE)
    large = large[np.argsort(-sizes[large], kind="stable")[:_LARGE_CLONES]]
    rows = np.full((len(large), CORE), NO_GERMLINE, np.uint8)
    starts = np.zeros(len(large), np.int64)
    known = repertoire.known("V")
    for i, clone in enumerate(large):
        reads = np.flatnonzero(clones.label == clone)[:200]
        rows[i] = consensus(repertoire.v_rows(reads)[:, :CORE])
        starts[i] = CORE - len(known[repertoire.reads.nearest[reads[0]]].core)
    return Parents(["a large clone"] * len(large), rows, starts, sizes[large])


def joined(parents: Sequence[Parents]) -> Parents:
    whole = Parents([], np.empty((0, CORE), np.uint8), np.empty(0, np.int64), np.empty(0, np.int64))
    for part in parents:
        whole = whole.plus(part)
    return whole


def find_parents(row: Codes, start: int, parents: Parents) -> tuple[str, int] | None:
    """The pair that explains a V, and the size of its smaller one."""
    if len(parents.names) < 2:
        return None
    core = row[start:CORE]
    # Genes differ in length, so the first parent is lined up on the 5' end.
    places = np.minimum(parents.starts[:, None] + np.arange(len(core)), CORE - 1)
    fronts, backs = np.take_along_axis(parents.rows, places, axis=1), parents.rows[:, start:]
    before, after = ((rows != core) & ((rows | core) < UNKNOWN) for rows in (fronts, backs))
    reach = (~before).cumprod(axis=1).sum(axis=1)
    back_reach = (~after[:, ::-1]).cumprod(axis=1).sum(axis=1)
    possible = (reach[:, None] + back_reach >= len(core)) & ~np.eye(len(reach), dtype=bool)
    smaller = np.minimum(parents.sizes[:, None], parents.sizes) * possible
    first, second = np.unravel_index(smaller.argmax(), smaller.shape)
    if not smaller[first, second]:
        return None
    return f"{parents.names[first]} and {parents.names[second]}", int(smaller[first, second])
