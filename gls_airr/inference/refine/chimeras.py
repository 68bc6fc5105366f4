"""Whether a candidate is one sequence of the sample up to a point, and another after it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gls_airr.alignment.frames import CORE, first_column
from gls_airr.bases import UNKNOWN, Codes, Ints, differ
from gls_airr.inference.clones import Clones
from gls_airr.inference.consensus import base_counts
from gls_airr.inference.refine.allele_set import AlleleSet
from gls_airr.inference.refine.parameters import Parameters
from gls_airr.inference.repertoire import Repertoire

LARGE_CLONE = "a large clone"


class Templates(NamedTuple):
    """Sequences that PCR could join, an item each."""

    names: list[str]
    rows: Codes
    """Through the cysteine."""
    starts: Ints
    sizes: Ints


class Join(NamedTuple):
    names: str
    clones: float
    """How many would have the sequence if every molecule were a chimera."""


def joined(parts: Sequence[Templates]) -> Templates:
    none = np.empty(0, np.int64)
    return Templates(
        [name for part in parts for name in part.names],
        np.vstack([np.empty((0, CORE), np.uint8), *(part.rows for part in parts)]),
        np.concatenate([none, *(part.starts for part in parts)]),
        np.concatenate([none, *(part.sizes for part in parts)]),
    )


def set_templates(members: AlleleSet, without: int = -1) -> Templates:
    kept = [i for i in range(len(members.alleles)) if i != without]
    starts = np.array([first_column(members.alleles[i]) for i in kept], np.int64)
    names = [members.alleles[i].name for i in kept]
    return Templates(names, members.rows[kept, :CORE], starts, members.sizes()[kept])


def clone_templates(repertoire: Repertoire, clones: Clones, p: Parameters) -> Templates:
    """A large clone lends its mutations to chimeras that have other clones' junctions."""
    sizes = np.bincount(clones.label, repertoire.reads.copies).astype(np.int64)
    large = np.flatnonzero(sizes >= p.large_clone_reads)
    large = large[np.argsort(-sizes[large], kind="stable")[: p.large_clones]]
    rows, starts = np.zeros((len(large), CORE), np.uint8), np.zeros(len(large), np.int64)
    firsts = np.array([first_column(allele) for allele in repertoire.known("V")])
    for i, clone in enumerate(large):
        reads = np.flatnonzero(clones.label == clone)[: p.max_inspected]
        own = firsts[repertoire.reads.nearest[reads]] - repertoire.reads.shift[reads]
        starts[i] = np.sort(own)[len(own) // 2]
        counts = base_counts(repertoire.v_rows(reads[own == starts[i]])[:, :CORE])
        # Where its reads disagree, a clone may lend any base.
        fixed = counts.max(axis=1) > p.fixed_share * counts.sum(axis=1)
        rows[i] = np.where(fixed, counts.argmax(axis=1), UNKNOWN)
    return Templates([LARGE_CLONE] * len(large), rows, starts.clip(0), sizes[large])


def find_join(row: Codes, start: int, templates: Templates) -> Join | None:
    """The pair of templates that is likeliest to make a V."""
    if len(templates.names) < 2:
        return None
    core = row[start:CORE]
    # Genes differ in length, so the first parent is lined up on the 5' end.
    places = np.minimum(templates.starts[:, None] + np.arange(len(core)), CORE - 1)
    before = differ(np.take_along_axis(templates.rows, places, axis=1), core)
    after = differ(templates.rows[:, start:], core)[:, ::-1]
    reach, back_reach = ((~wrong).cumprod(axis=1).sum(axis=1) for wrong in (before, after))
    # The places at which a switch from the first template to the second gives the sequence.
    places = np.maximum(reach[:, None] + back_reach + 1 - len(core), 0)
    np.fill_diagonal(places, 0)
    clones = np.outer(templates.sizes, templates.sizes) * places / len(core)
    first, second = divmod(int(clones.argmax()), len(reach))
    if not clones[first, second]:
        return None
    one, other = templates.names[first], templates.names[second]
    names = "two large clones" if one == other == LARGE_CLONE else f"{one} and {other}"
    return Join(names, float(clones.sum() / templates.sizes.sum()))
