"""Which alleles a sample carries, and whether some of its clones are a guest's: a second person's.

An allele has k of its gene's n clones. Its true share is t, and mutation adds `noise` times the
unknown heat of its sites, so k is beta-binomial about t + heat × noise / n. In one person t is
none, a chromosome's share, or seldom a small one. A guest with a share f of the clones gives t near
f / 2 to alleles of many genes at once. Alleles are taken to be independent.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import betaln

from gls_airr.bases import Floats, Ints
from gls_airr.germline import Allele
from gls_airr.inference.fingerprints.counts import Counts

# None, and then each is twice the last.
_SHARES = np.append(0, 2.0 ** np.arange(-9, 1))
# How likely each share is for an allele that is carried, weakly used, or not carried.
_CARRIED = np.array([0, 0, 0, 0, 0, 0, 0, 0.03, 0.17, 0.55, 0.25])
_WEAK = np.array([0, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0]) / 8
_LACKED = np.array([0.88, 0.02, 0.02, 0.02, 0.02, 0.02, 0.02, 0, 0, 0, 0])
# A guest's shares of the light and of the mutated clones are each one of these, by index.
_GUEST_STEPS = np.array([0, 4, 5, 6, 7, 8, 9])
# A guest's allele has all, a half or a quarter of that.
_DOSES = (0.25, 0.5, 0.25)
# The heat of a site is about log-normal.
_HEATS = 3.0 ** np.arange(-2, 5)
_HEAT_PRIOR = np.array([0.14, 0.26, 0.28, 0.19, 0.09, 0.03, 0.01])
# Of a gene's clones, chimeras and read errors give this share to any allele.
_FLOOR = 1e-4
# The beta's first parameter: a share strays by about 1 / sqrt of this from its mean.
_SHAPE = 6.0
# The chance that a gene has a second allele, and that a guest brings one that the host lacks.
_HETEROZYGOUS, _GUEST_DIFFERS = 0.35, 0.35
# The chance for each further allele that a copy of the gene has it, or that it is weakly used.
_DUPLICATED, _WEAKLY_USED = 0.01, 0.008
# A name with about this many alleles stands for several genes, as many macaque names do.
_CLUSTER = 25
# The chance that a guest's library has no reads of a locus.
_LOCUS_MISSED = 0.2
# With more of a gene's clones tied, the reads do not show the allele's sites.
_MAX_TIED = 0.15


class Locus(NamedTuple):
    """Log likelihood ratios. Those of a guest are by its shares of the two strata."""

    presence: Floats
    """For each allele, that it is carried."""
    any_guest: Floats
    known_guest: Floats
    """For each allele, that there is a guest who has it."""
    clones: Floats
    """The number in each stratum."""


class Guest(NamedTuple):
    log_odds: float
    """For a guest of unknown genotype against none."""
    share: float
    signs: list[Floats]
    """For each locus and allele, the log likelihood ratio for a guest who has it."""


def weigh_locus(counts: Counts, alleles: Sequence[Allele]) -> Locus:
    gene = np.unique([allele.gene for allele in alleles], return_inverse=True)[1]
    totals = np.array([np.bincount(gene, row)[gene] for row in counts.shared], float)
    likelihoods = _likelihoods(counts.sure, totals, counts.noise)
    rivals = np.bincount(gene)[gene] - 1
    shown = counts.tied.sum(axis=0) <= _MAX_TIED * totals.sum(axis=0)
    # Tied clones may hide an allele, and a gene's only allele says nothing.
    presence = np.maximum(_presence(likelihoods), np.where(shown, -np.inf, 0)) * (rivals > 0)
    rank, each = _ranks(counts.shared.sum(axis=0), gene), 1 / np.maximum(rivals, 1)
    # A gene's commonest allele is the host's, and a guest shows only where the host has none.
    telling = (shown & (rank > 0))[:, None, None]
    gain = telling * (_guest_share(likelihoods) - likelihoods[:, :1, :1])
    copied = _DUPLICATED + np.minimum((rivals / _CLUSTER) ** 2, 0.5) ** np.maximum(rank - 1, 1)

    def if_brought(commonness: Floats) -> Floats:
        prior = np.outer((rank == 1) * _HETEROZYGOUS * commonness + copied, _CARRIED)
        prior += _WEAKLY_USED * _WEAK
        prior[:, 0] = 1 - prior.sum(axis=1)
        alone = (_same_share(likelihoods) * prior).sum(axis=1)
        ratios: Floats = 1 + (prior[:, 0] / alone)[:, None, None] * gain
        return ratios

    any_guest = np.log1p((_GUEST_DIFFERS * each)[:, None, None] * (if_brought(each) - 1))
    # An allele that a known person has is a common one, and so likelier to be the host's too.
    known_guest = np.log(if_brought(np.ones(len(gene))))
    return Locus(presence, any_guest.sum(axis=0), known_guest, counts.shared.sum(axis=1))


def find_guest(loci: Sequence[Locus]) -> Guest:
    gain = with_missed_loci(np.array([one.any_guest for one in loci]))
    # With no share of either stratum there is no guest.
    gain[0, 0] = -np.inf
    weights = np.exp(gain - gain.max())
    log_odds = gain.max() + np.log(weights.mean())
    weights /= weights.sum()
    shares, clones = _SHARES[_GUEST_STEPS], np.sum([one.clones for one in loci], axis=0)
    overall = np.add.outer(shares * clones[0], shares * clones[1]) / max(clones.sum(), 1)
    share = np.exp((weights * np.log(np.maximum(overall, _SHARES[1]))).sum())
    signs = [(one.known_guest * weights).sum(axis=(1, 2)) for one in loci]
    return Guest(float(log_odds), float(share), signs)


def with_missed_loci(evidence: Floats) -> Floats:
    """Log likelihood ratios for a guest, added up over their first axis: the loci."""
    found = np.logaddexp(evidence + np.log1p(-_LOCUS_MISSED), np.log(_LOCUS_MISSED))
    total: Floats = found.sum(axis=0)
    return total


def _likelihoods(clones: Floats, totals: Floats, noise: Floats) -> Floats:
    """By allele, its share of the light clones and its share of the mutated, up to a factor."""
    k, n = clones[..., None, None], totals[..., None, None]
    stray = noise[..., None, None] * _HEATS / np.maximum(n, 1) + _FLOOR
    mean = np.minimum(_SHARES[:, None] + stray, 0.95)
    rest = _SHAPE * (1 - mean) / mean
    logs = betaln(k + _SHAPE, np.maximum(n - k, 0) + rest) - betaln(_SHAPE, rest)
    light, mutated = np.exp(np.maximum(logs - logs.max(axis=(2, 3), keepdims=True), -300))
    joint: Floats = np.einsum("ash,ath->ast", light * _HEAT_PRIOR, mutated)
    return joint


def _same_share(likelihoods: Floats) -> Floats:
    return np.diagonal(likelihoods, axis1=1, axis2=2)


def _guest_share(likelihoods: Floats) -> Floats:
    steps = (np.maximum(_GUEST_STEPS - down, 0) for down in range(len(_DOSES)))
    mean: Floats = np.average([likelihoods[:, s][:, :, s] for s in steps], axis=0, weights=_DOSES)
    return mean


def _presence(likelihoods: Floats) -> Floats:
    carried, lacked = ((_same_share(likelihoods) * p).sum(axis=1) for p in (_CARRIED, _LACKED))
    ratios: Floats = np.log(carried / lacked)
    return ratios


def _ranks(clones: Floats, gene: Ints) -> Floats:
    """Each allele's place in its gene, from zero for the commonest."""
    order = np.lexsort((-clones, gene))
    ranks = np.empty(len(gene))
    ranks[order] = np.arange(len(gene)) - np.searchsorted(gene[order], gene[order])
    return ranks
