"""A mutation profile from several subjects' clones and genotypes."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

import numpy as np
from scipy.special import nbdtrc

from gls_airr.bases import Floats, Ints, Mask
from gls_airr.germline import Allele
from gls_airr.inference.clones import find_clones
from gls_airr.inference.masks.library import mask_library
from gls_airr.inference.profile.sites import CONTEXT, POSITIONS, Profile, Sites, joined
from gls_airr.inference.refine.allele_set import AlleleSet
from gls_airr.inference.refine.groups import j_groups, share_out, v_groups
from gls_airr.inference.refine.parameters import Parameters
from gls_airr.inference.refine.tallies import sample_likelihood, sample_sites
from gls_airr.inference.sample import Sample
from gls_airr.inference.settings import Settings
from gls_airr.loci import LOCUS

Subject = Mapping[tuple[str, str], Sites]

# Lighter clones tell little of hypermutation, and most of errors and of alleles that were missed.
MIN_LOAD = 3
# One subject counts for at most this many mutations at a site, which is some 300 clones.
_MOST_EXPOSURE = 5000
# A count that the other subjects give less than this chance is taken for an allele that was missed.
_OUTLIER, _OUTLIER_SHAPE, _OUTLIER_ROUNDS = 1e-3, 5, 3
# But only if it is at least this many clones for each of the germline base.
_LEAST_ODDS = 0.05


def subject_sites(sample: Sample, alleles: Sequence[Allele], settings: Settings) -> Subject:
    """One subject's changes, counted over their clones against their own alleles."""
    p, found = Parameters(), {}
    for locus, whole in sample.repertoires.items():
        clones = find_clones(whole, settings.clones)
        repertoire, _ = mask_library(whole, settings.clones, settings.reads)
        for groups in (v_groups(repertoire, clones, p), j_groups(repertoire, clones, p)):
            segment = groups[0].segment if groups else None
            own = [a for a in alleles if a.locus == locus and a.kind == segment]
            if segment and own and LOCUS[locus].mutates:
                shares = share_out(own, groups) if len(groups) > 1 else [own]
                sets = list(map(AlleleSet, groups, shares))
                sites = sample_sites(sets, sample_likelihood(sets), MIN_LOAD)[0]
                found[locus, segment.name] = _merged(sites.where(sites.exposure > 0))
    return found


def learn_profile(subjects: Iterable[Subject], name: str) -> Profile:
    parts = defaultdict(list)
    for subject in subjects:
        for key, sites in subject.items():
            parts[key].append(sites)
    pooled = {key: _pooled(joined(sites)) for key, sites in sorted(parts.items())}
    return Profile(name, {key: sites for key, sites in pooled.items() if len(sites.gene)})


def _index(sites: Sites) -> tuple[Ints, Ints]:
    """The first item of each distinct site, and each item's site."""
    genes = np.unique(sites.gene, return_inverse=True)[1]
    keys = (genes * POSITIONS + sites.position) * 4**CONTEXT + sites.context
    _, first, index = np.unique(keys, return_index=True, return_inverse=True)
    return first, index


def _sums(index: Ints, values: Floats) -> Floats:
    sums = np.zeros((index.max(initial=-1) + 1, *values.shape[1:]))
    np.add.at(sums, index, values)
    return sums


def _merged(sites: Sites) -> Sites:
    """A gene's alleles share the sites at which their contexts are the same."""
    first, index = _index(sites)
    exposure, counts = _sums(index, sites.exposure), _sums(index, sites.counts)
    return sites.where(first)._replace(exposure=exposure, counts=counts)


def _outliers(index: Ints, exposure: Floats, counts: Floats, kept: Mask) -> Mask:
    """Each subject is set against the others, so that an allele cannot vouch for itself."""
    other_exposure = (_sums(index, exposure * kept)[index] - exposure * kept)[:, None]
    other_counts = _sums(index, counts * kept[:, None])[index] - counts * kept[:, None]
    expected = (other_counts + 1) * exposure[:, None] / np.maximum(other_exposure, 1e-9)
    success = _OUTLIER_SHAPE / (_OUTLIER_SHAPE + expected)
    tail = nbdtrc(np.maximum(counts.astype(np.int64) - 1, 0), _OUTLIER_SHAPE, success)
    common = counts * Parameters.reference_load >= _LEAST_ODDS * exposure[:, None]
    tail = np.where(common & (counts >= 2) & kept[:, None], tail, 1).min(axis=1)
    # One subject at a time, so that a site which varies much does not lose most of them.
    least = np.full(index.max(initial=0) + 1, _OUTLIER)
    np.minimum.at(least, index, tail)
    outliers: Mask = tail <= least[index]
    return outliers


def _pooled(sites: Sites) -> Sites:
    first, index = _index(sites)
    weight = 1 / (1 + sites.exposure / _MOST_EXPOSURE)
    exposure, counts = sites.exposure * weight, sites.counts * weight[:, None]
    kept = np.ones(len(index), bool)
    # Once one subject's allele is out, another's stands out too.
    for _ in range(_OUTLIER_ROUNDS):
        kept &= ~_outliers(index, exposure, counts, kept)
    exposure, counts, weight = exposure * kept, counts * kept[:, None], weight * kept
    total, seen = np.maximum(_sums(index, exposure), 1e-9), _sums(index, counts)
    rate, people = seen / total[:, None], _sums(index, kept.astype(float))
    # The variance between subjects is what their scatter has beyond that of counting.
    fitted = rate[index] * exposure[:, None]
    noise = fitted * weight[:, None] * (1 + rate[index] * Parameters.reference_load)
    scatter = _sums(index, (counts - fitted) ** 2 - noise)
    # Most of that is chance, so only what exceeds two standard errors is kept.
    scatter -= 2 * np.sqrt(_sums(index, 2 * noise**2 + noise))
    scatter /= np.maximum(_sums(index, exposure**2), 1e-9)[:, None]
    pooled = sites.where(first)._replace(
        people=people.astype(np.int64),
        exposure=total.round(1),
        counts=seen.round(2),
        spread=np.sqrt(np.maximum(scatter, 0)).round(5),
    )
    return pooled.where(pooled.exposure > 0)
