"""The sample's own mutations, counted over every allele of its sets."""

from collections.abc import Sequence

import numpy as np

from gls_airr.bases import Ints
from gls_airr.inference.profile.sites import Sites, joined, sites_of
from gls_airr.inference.refine.allele_set import AlleleSet
from gls_airr.inference.refine.likelihood import Counts, Likelihood
from gls_airr.workers import threaded_map


def sample_likelihood(sets: Sequence[AlleleSet]) -> Likelihood:
    return Likelihood(np.concatenate([each.loads() for each in sets]), sets[0].group.parameters)


def sample_sites(
    sets: Sequence[AlleleSet], likelihood: Likelihood, min_load: int = 0
) -> tuple[Sites, Counts, Ints]:
    """The sites of every allele, their counts by new base and load, and the allele of each."""
    parts, tallies, used = [], [], np.array(likelihood.parameters.load_edges) >= min_load

    def tallies_of(members: AlleleSet) -> list[Counts]:
        return [members.tally(index, likelihood) for index in range(len(members.alleles))]

    counted = threaded_map(tallies_of, sets, sets[0].group.repertoire.threads)
    for members, of_set in zip(sets, counted, strict=True):
        for index, (allele, tally) in enumerate(zip(members.alleles, of_set, strict=True)):
            columns, sites = sites_of(allele, members.group.width)
            usable = members.unshared(index)[columns] & tally.others[columns].any(axis=(1, 2))
            carriers, others = (counts[columns[usable]] * used for counts in tally)
            exposure = others[:, 0] @ likelihood.loads
            parts.append(sites.where(usable)._replace(exposure=exposure, counts=carriers.sum(2)))
            tallies.append((carriers, others))
    owners = np.repeat(np.arange(len(parts)), [len(part.gene) for part in parts])
    return joined(parts), Counts(*map(np.concatenate, zip(*tallies, strict=True))), owners
