"""The evidence between every two samples: one person, two, or one as the other's guest.

Take each allele that sample s surely carries, with its likelihood ratio L in sample t. Another
person lacks it with a chance r, learned from the cohort, and the same person seems to with a
small chance e. The log ratio that s has alleles which t's person lacks is then the sum of
log((1 − r + r / L) / (1 − e + e / L)). Two people each have such alleles. A mixture has them
against its host, who has none against it.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gls_airr.bases import Floats
from gls_airr.inference.fingerprints.fingerprint import Fingerprint
from gls_airr.inference.fingerprints.shares import with_missed_loci

# Log likelihood ratios beyond which an allele counts as carried, or a subject as judged for it.
_CARRIED, _JUDGED = 4.0, 2.0
# r before the cohort is seen, and how many subjects that is worth.
_USUALLY_LACKED, _PRIOR_SUBJECTS = 0.2, 4
_SEEMINGLY_LACKED = 0.01
# The log prior odds against one sample having all of another's alleles and more.
_ONE_SIDED = 3.0


class PairOdds(NamedTuple):
    """Log odds, with a row and a column for each sample."""

    same: Floats
    """That the two are of one person."""
    extra: Floats
    """That the row has alleles which the column's person lacks."""
    guest: Floats
    """That the column's person is a guest in the row."""


def weigh_pairs(samples: Sequence[Fingerprint], subjects: Sequence[int]) -> PairOdds:
    """`subjects` numbers the subject that each sample is said to be from."""
    extra = np.zeros((len(samples), len(samples)))
    guest = np.zeros_like(extra)
    for locus in dict.fromkeys(locus for sample in samples for locus in sample.loci):
        presence, signs = _markers(samples, locus)
        pooled = np.zeros((max(subjects) + 1, presence.shape[1]))
        np.add.at(pooled, list(subjects), presence)
        lacking = (pooled < -_JUDGED).sum(axis=0) + _USUALLY_LACKED * _PRIOR_SUBJECTS
        lacked = lacking / ((np.abs(pooled) > _JUDGED).sum(axis=0) + _PRIOR_SUBJECTS)
        against, carried = np.expm1(-presence), 1.0 * (presence > _CARRIED)
        ratios = np.log1p(np.maximum(lacked, _SEEMINGLY_LACKED) * against)
        extra += carried @ (ratios - np.log1p(_SEEMINGLY_LACKED * against)).T
        guest += with_missed_loci((signs @ carried.T)[None])
    others = np.logaddexp(np.logaddexp(extra, extra.T) - _ONE_SIDED, extra + extra.T)
    # Rounded, so that the order of a sum cannot tip a verdict.
    return PairOdds(*(each.round(3) for each in (-others, extra, guest)))


def _markers(samples: Sequence[Fingerprint], locus: str) -> tuple[Floats, Floats]:
    own = [sample.loci[locus].markers if locus in sample.loci else {} for sample in samples]
    columns = {name: i for i, name in enumerate(sorted(set().union(*own)))}
    ratios = np.zeros((len(samples), len(columns), 2))
    for row, markers in zip(ratios, own, strict=True):
        if markers:
            row[[columns[name] for name in markers]] = list(markers.values())
    return ratios[..., 0], ratios[..., 1]
