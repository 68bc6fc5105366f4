"""Collapsing clones: from each clone, the least mutated reads that share no mutated position."""

from collections.abc import Sequence

import numpy as np

from gls_airr.alignment.frames import CORE, Frame
from gls_airr.bases import Mask, differ, run_starts
from gls_airr.germline import Allele
from gls_airr.inference.clones import Clones
from gls_airr.inference.repertoire import Repertoire, blocks


def collapse_clones(repertoire: Repertoire, alleles: Sequence[Allele], clones: Clones) -> Mask:
    """Which reads are independent."""
    assigned = repertoire.assign(alleles)
    usable = assigned.allele >= 0
    kept: Mask = usable & ((assigned.mutations == 0) | (clones.sizes[clones.label] == 1))
    waiting = np.flatnonzero(usable & ~kept)
    # A copy of an earlier read of its clone has all its mutated positions in common with that.
    original = repertoire.originals[waiting]
    copied = (original < waiting) & usable[original]
    waiting = waiting[~copied | (clones.label[original] != clones.label[waiting])]
    if not len(waiting):
        return kept
    waiting = waiting[np.lexsort((assigned.mutations[waiting], clones.label[waiting]))]
    germline = Frame(alleles).rows[:, :CORE]
    mutated = np.concatenate(
        [
            np.packbits(
                differ(repertoire.v_rows(b)[:, :CORE], germline[assigned.allele[b]]), axis=1
            )
            for b in blocks(waiting)
        ]
    ).view(np.uint64)
    # Each round keeps the first waiting read of every clone, and drops those that overlap it.
    while len(waiting):
        first = run_starts(clones.label[waiting])
        kept[waiting[first]] = True
        leader = np.repeat(first, np.diff(first, append=len(waiting)))
        apart: Mask = np.bitwise_or.reduce(mutated & mutated[leader], axis=1) == 0
        apart[first] = False
        waiting, mutated = waiting[apart], mutated[apart]
    return kept
