"""The intercept test: is a change there before any mutation, or does it come with mutation?

The share of clones that carry a candidate is fitted against their number of other mutations.
Mutation gives a curve through the origin that may level off. An allele adds an intercept, and
so, a little, does error. Everything but the intercept is integrated out on a grid.
"""

from typing import NamedTuple

import numpy as np

from gls_airr.bases import Floats, Ints

LOAD_EDGES = np.array([0, 1, 2, 3, 5, 7, 10, 14, 19, 26, 36])
_BIN_OF_LOAD = np.searchsorted(LOAD_EDGES, np.arange(1024), "right") - 1

INTERCEPTS = np.concatenate(
    [
        [0, 1e-4, 3e-4, 1e-3, 2e-3, 4e-3, 7e-3, 0.01, 0.014, 0.02, 0.028, 0.04, 0.055, 0.075, 0.1],
        [0.13, 0.17, 0.22, 0.28, 0.35, 0.43, 0.51, 0.6, 0.7, 0.8, 0.88, 0.95, 0.985, 0.999],
    ]
)
_SLOPES = np.concatenate([[1e-7, 1e-6, 1e-5, 3e-5, 1e-4], 2e-4 * 1.45 ** np.arange(25)])
_LOG_SLOPE_EDGES = (np.log(_SLOPES[1:]) + np.log(_SLOPES[:-1])) / 2
_PLATEAUS = np.array([0.03, 0.06, 0.1, 0.16, 0.24, 0.34, 0.46, 0.6, 0.78, 1.0])
# Per mutation: carriers that lose the change, or if negative, a slow rise beyond the plateau.
# Thousands of carriers of a cold site lose it too seldom for any but the smallest to fit.
_DRIFTS = np.array([-0.004, 0.0002, 0.001, 0.01, 0.04])
_DRIFT_PRIOR = np.array([0.15, 0.15, 0.45, 0.2, 0.05])


def _shape_priors() -> Floats:
    """By slope, shape and kind: ordinary sites with a low and a high plateau, and selected ones."""
    ordinary = _PLATEAUS**1.5 / (_PLATEAUS**1.5).sum()
    # No change that comes fast reaches nearly every clone: mutation has two other bases to choose.
    selected = np.array([0, 0.3, 1, 1, 1, 1, 0.7, 0.25, 0.01, 0.0003])
    kinds = np.stack([ordinary * (_PLATEAUS < 0.7), ordinary * (_PLATEAUS > 0.7), selected], axis=1)
    # Even under selection, a change needs a few mutations to get near its plateau.
    gradual = 1 / (1 + (2 * _SLOPES[:, None] / _PLATEAUS) ** 5)
    priors = gradual[:, :, None] * kinds
    priors[:, :, 2] /= np.maximum(priors[:, :, 2].sum(axis=1, keepdims=True), 1)
    with_drift = priors[:, :, None, :] * _DRIFT_PRIOR[:, None]
    shapes: Floats = with_drift.reshape(len(_SLOPES), -1, 3).astype(np.float32)
    return shapes


_SHAPE_PRIORS = _shape_priors()
# The hottest ordinary sites take about a twentieth of a gene's mutations.
_SLOPE_CEILINGS = 1 / (1 + (_SLOPES[:, None] / [0.06, 0.04]) ** [4, 6])
# Selected sites are slow or fast.
_SELECTED_SLOPES = np.array(
    [(_SLOPES > 0.015) & (_SLOPES < 0.05), (_SLOPES > 0.05) / (1 + (_SLOPES / 0.15) ** 4)]
)
_SELECTED_SLOPES /= _SELECTED_SLOPES.sum(axis=1, keepdims=True)
# Selected sites in a gene, at the least: a sample can show more, but cannot rule them out.
MIN_SELECTED_SITES = 0.1, 0.07
# The sample's count of them is a lower bound. A novel allele's prior leaves room for that; for a
# known allele it is raised, which brings its confidence in line with simulations.
_KNOWN_EXCESS = 3.0
# Selection favours hot sites, but not only those.
_COLD_RATE = 4e-4
# The spread of a site's log rate around its prediction (logistic scale).
_SLOPE_SCALE = 0.45
# No model is exact, so one bin never weighs more than this many clones of its rarer kind.
_BIN_WEIGHT = 50


def _prior(shares: list[float], log_weights: list[float]) -> Floats:
    at = np.log(np.maximum(INTERCEPTS, 1e-5))
    weights: Floats = np.exp(np.interp(at, np.log(shares), log_weights))
    return weights


def _normalised(weights: Floats) -> Floats:
    shares: Floats = weights / weights.sum()
    return shares


# A candidate's share of the clones of itself and its neighbour. Alleles of one gene are used
# about equally, or one is alone; different genes can be used very unequally.
_KNOTS = [1e-5, 1e-4, 0.01, 0.04, 0.2, 0.5, 0.88, 0.999]
ALLELE_SHARES = _normalised(_prior(_KNOTS, [-99, -9, -6, -2.2, -0.4, 0.4, -0.7, 1.7]))
GENE_SHARES = _normalised(_prior(_KNOTS, [-99, -3, -1.5, -0.7, -0.2, 0, -0.5, 1.2]))
# Intercepts that arise with no allele behind them. Each falls steeply beyond its reach.
ERROR_FLOOR = _prior([1e-5, 1e-3, 0.01, 0.02, 0.04, 0.1, 1], [0, -3, -6, -8, -15, -30, -80])
CHIMERA_FLOOR = _prior([1e-5, 1e-3, 0.01, 0.028, 0.055, 0.1, 1], [0, -1, -2, -4, -9, -20, -80])
HIGH_FLOOR = _prior([1e-5, 0.02, 0.1, 0.22, 0.35, 1], [0, -2, -4, -8, -20, -80])


class Test(NamedTuple):
    log_bayes_factor: float
    floor_matters: bool
    """Whether, with no allele, the data would need an intercept from error."""


def load_bins(loads: Ints) -> Ints:
    bins: Ints = _BIN_OF_LOAD.take(loads, mode="clip")
    return bins


def by_load(loads: Ints) -> Ints:
    return np.bincount(load_bins(loads), minlength=len(LOAD_EDGES))


def expected_loads(loads: Ints) -> Floats:
    """For each bin, the mutations that its clones would have on average (Robbins' formula).

    It is near zero for the unmutated clones of a naive sample, but not for those of a memory
    sample, which are only the lucky ones.
    """
    counts = np.bincount(np.clip(loads, 0, 200), minlength=202)
    above = np.add.reduceat(counts[1:] * np.arange(1, len(counts)), LOAD_EDGES)
    middles = (LOAD_EDGES + np.append(LOAD_EDGES[1:] - 1, 50)) / 2
    estimate = (above + 3 * (middles + 1)) / (np.add.reduceat(counts[:-1], LOAD_EDGES) + 3)
    return np.maximum.accumulate(np.clip(estimate, 0.01 + middles / 4, 2 * middles + 3))


class InterceptTest:
    def __init__(self, loads: Ints) -> None:
        self.selected_sites = np.array(MIN_SELECTED_SITES)
        self.loads = expected_loads(loads)
        x = self.loads.astype(np.float32)
        intercept = INTERCEPTS.astype(np.float32)[:, None, None, None, None]
        slope = _SLOPES.astype(np.float32)[:, None, None, None]
        plateau = _PLATEAUS.astype(np.float32)[:, None, None]
        drift = _DRIFTS.astype(np.float32)[:, None]
        gained = -plateau * np.expm1(-slope * x / plateau)
        gained = gained - (1 - gained) * np.expm1(np.minimum(drift, 0) * x) * (slope > 0.004)
        share = intercept * np.exp(-np.abs(drift) * x) + (1 - intercept) * gained
        share = np.clip(share.reshape(-1, len(x)), 1e-9, 1 - 1e-4)
        self._logs = np.ascontiguousarray(np.hstack([np.log(share), np.log1p(-share)]).T)

    def __call__(
        self,
        carriers: Floats,
        others: Floats,
        rate: float,
        floor: Floats,
        shares: Floats = ALLELE_SHARES,
        known: bool = False,
    ) -> Test:
        """Counts by load bin; `rate` is the predicted share of mutations that make the change."""
        log_likelihood = _tempered(carriers, others) @ self._logs
        by_slope = _over_shapes(log_likelihood - log_likelihood.max()).reshape(len(INTERCEPTS), -1)
        sites = self.selected_sites + known * _KNOWN_EXCESS * (
            self.selected_sites - MIN_SELECTED_SITES
        )
        selected = np.minimum(sites * (rate + known * _COLD_RATE), 0.3) @ _SELECTED_SLOPES
        slopes = np.column_stack([_ordinary_slopes(np.array([rate]))[0], selected])
        return _compare(by_slope @ slopes.ravel(), floor, shares)

    def kinds_of_site(self, carriers: Floats, others: Floats, rates: Floats) -> Floats:
        """For rows of counts with no intercept: the likelihoods if ordinary, slow and fast."""
        no_intercept = self._logs[:, : self._logs.shape[1] // len(INTERCEPTS)]
        log_likelihood = _tempered(carriers, others) @ no_intercept
        log_likelihood -= log_likelihood.max(axis=1, keepdims=True)
        by_slope = _over_shapes(log_likelihood).reshape(len(rates), len(_SLOPES), -1)
        ordinary = (by_slope[:, :, :2] * _ordinary_slopes(rates)).sum(axis=(1, 2))
        return np.column_stack([ordinary, by_slope[:, :, 2] @ _SELECTED_SLOPES.T])


def _tempered(carriers: Floats, others: Floats) -> Floats:
    weights = 1 / (1 + np.minimum(carriers, others) / _BIN_WEIGHT)
    # A bin of one kind alone would otherwise pin the fit more finely than the grid can.
    weights /= 1 + (carriers + others) * weights / 20_000
    return np.concatenate([carriers * weights, others * weights], axis=-1).astype(np.float32)


def _over_shapes(log_likelihood: Floats) -> Floats:
    likelihood: Floats = np.exp(np.maximum(log_likelihood, -75))
    by_slope = likelihood.reshape(-1, *_SHAPE_PRIORS.shape[:2]).transpose(1, 0, 2)
    return (by_slope @ _SHAPE_PRIORS).transpose(1, 0, 2)


def _ordinary_slopes(rates: Floats) -> Floats:
    """The prior of each slope, by predicted rate, with a low and with a high plateau."""
    z = np.clip((_LOG_SLOPE_EDGES - np.log(rates)[:, None]) / _SLOPE_SCALE, -60, 60)
    above = np.ones((len(rates), len(_SLOPES) + 1))
    above[:, 1:-1], above[:, -1] = 1 / (1 + np.exp(z)), 0
    prior: Floats = (above[:, :-1] - above[:, 1:])[:, :, None] * _SLOPE_CEILINGS
    return prior


def share_test(carriers: float, others: float, floor: Floats) -> Test:
    """The same comparison for one count, where mutation plays no part."""
    weight = 1 / (1 + min(carriers, others) / (1.5 * _BIN_WEIGHT))
    shares = np.maximum(INTERCEPTS, 1e-9)
    log_likelihood = weight * (carriers * np.log(shares) + others * np.log1p(-shares))
    return _compare(
        np.exp(np.maximum(log_likelihood - log_likelihood.max(), -75)), floor, GENE_SHARES
    )


def _compare(likelihood: Floats, floor: Floats, shares: Floats) -> Test:
    null = likelihood * floor / floor.sum()
    factor = np.log(likelihood @ shares + 1e-300) - np.log(null.sum() + 1e-300)
    return Test(float(factor), bool(null[INTERCEPTS >= 0.004].sum() > null.sum() / 2))
