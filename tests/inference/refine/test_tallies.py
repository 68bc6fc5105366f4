"""A member's counts are updated as the set changes, and must stay those of a fresh count."""

import numpy as np
from samples import sample_of, simulated

from gls_airr.bases import UNKNOWN
from gls_airr.inference.clones import find_clones
from gls_airr.inference.refine.allele_set import AlleleSet
from gls_airr.inference.refine.groups import v_groups
from gls_airr.inference.refine.parameters import Parameters
from gls_airr.inference.refine.tallies import sample_likelihood
from gls_airr.inference.settings import CloneOptions


def counted_one_by_one(members, index, likelihood):
    row, size = members.rows[index], len(likelihood.loads)
    carriers, others = np.zeros((len(row), 4, size)), np.zeros((len(row), 1, size))
    for clone in members.clones(index):
        bases, load = members.group.rows([clone])[0], members.distance(index)[clone]
        shown = (bases < UNKNOWN) & (row < UNKNOWN)
        changed = np.flatnonzero(shown & (bases != row))
        carriers[changed, bases[changed], likelihood.bins(load - 1)] += 1
        others[shown & (bases == row), 0, likelihood.bins(load)] += 1
    return carriers, others


def test_a_tally_follows_the_clones_that_come_and_go():
    reads = simulated("high-shm", reads=600, v_genes=4).sequences
    # Reads of several lengths, some with an unknown base.
    reads = [
        read[i % 40 : 100] + "N" * (i % 2) + read[100 + i % 2 :] for i, read in enumerate(reads)
    ]
    repertoire = sample_of(reads).repertoires["IGH"]
    group = max(
        v_groups(repertoire, find_clones(repertoire, CloneOptions()), Parameters()), key=len
    )
    first, *others = (group.known.alleles[i] for i in np.argsort(-group.call_counts)[:4])
    members = AlleleSet(group, [first])
    likelihood, sizes = sample_likelihood([members]), set()
    for allele in [*others, None]:
        sizes.add(len(members.clones(0)))
        for ours, plain in zip(
            members.tally(0, likelihood), counted_one_by_one(members, 0, likelihood), strict=True
        ):
            assert np.array_equal(ours, plain)
        if allele is others[-1]:
            members.remove(1)
        elif allele:
            members.add(allele)
    assert len(sizes) > 1
