"""Initial removal of less-likely alleles: keep the most common of each group of similar ones."""

import numpy as np

from gls_airr.alignment.frames import CORE, Frame
from gls_airr.germline import Allele
from gls_airr.inference.families import distances, single_linkage
from gls_airr.inference.repertoire import Repertoire
from gls_airr.inference.settings import PruneOptions


def prune_reference(repertoire: Repertoire, options: PruneOptions) -> tuple[Allele, ...]:
    """The minimal set, the most common allele first."""
    known = repertoire.known("V")
    counts = np.bincount(repertoire.reads.nearest, minlength=len(known))
    order = np.argsort(-counts, kind="stable")
    order = order[counts[order] >= max(options.min_prevalence * len(repertoire), 1)]
    if not len(order):
        return ()
    frame = Frame([known[i] for i in order])
    cores = frame.rows[:, :CORE]
    similar = distances(cores, cores) < options.group_snps
    similar &= frame.starts == frame.starts[:, None]
    if options.single_linkage:
        return tuple(frame.alleles[i] for i in np.unique(single_linkage(similar)))
    kept: list[int] = []
    for i in range(len(order)):
        if not similar[i, kept].any():
            kept.append(i)
    return tuple(frame.alleles[i] for i in kept)
