"""The likelihood of a candidate's carriers, by the mutation load of their clones.

Among clones with x other mutations, one of the parent has become a carrier at odds

    u / (1 - u) · curve(x),    curve(x) ∝ 1 - exp(-saturation · x), and 1 at the reference load,

where u is the site's *level*. A *fraction* a of all clones start as carriers, so

    P(carrier) = a · exp(-loss · x) + (1 - a) · odds / (1 + odds).

Counts are binomial, with each bin's weight capped. a and u are integrated on the grids below.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import betaln, expit, exprel, gammainc

from gls_airr.bases import Floats, Ints
from gls_airr.inference.refine.parameters import Parameters

# Log odds. The first cell of each grid stands for zero.
FRACTIONS = np.concatenate([[-30], np.arange(-11, -5, 0.75), np.arange(-5, 3.1, 0.4), [4, 5, 7]])
FRACTION_EDGES = np.concatenate(
    [[-np.inf], FRACTIONS[1:] - np.gradient(FRACTIONS[1:]) / 2, [np.inf]]
)
LEVELS = np.concatenate([[-30], np.arange(-9, -4.5, 0.5), np.arange(-4.5, 3, 0.2)])
_LEVEL_EDGE = LEVELS[1] - (LEVELS[2] - LEVELS[1]) / 2
_WIDTHS = np.append(1, np.gradient(LEVELS[1:]))
_LOG_DENSITY = np.log(
    [expit(LEVELS), expit(-LEVELS), np.full(len(LEVELS), np.e), _WIDTHS], dtype=np.float32
)
_MOST_MUTATIONS = 200
_LEAST_LOG = -80


class Counts(NamedTuple):
    """Clones, with the load bins on the last axis."""

    carriers: Floats
    others: Floats


class Likelihood:
    def __init__(self, loads: Ints, parameters: Parameters) -> None:
        """`loads` are the mutation counts of the sample's clones."""
        self.parameters = p = parameters
        self._bins = np.searchsorted(p.load_edges, np.arange(_MOST_MUTATIONS), "right") - 1
        self.clones = self.by_load(loads)
        self.loads = _expected_loads(loads, p)
        saturations = np.array(p.saturations)[:, None]
        self.exposure = self.loads / p.reference_load
        self.curves = self.exposure * exprel(-saturations * self.loads)
        self.curves /= exprel(-saturations * p.reference_load)
        odds = np.exp(LEVELS)[:, None, None] * self.curves
        a = expit(FRACTIONS)[:, None, None, None]
        free = (1 - a) / (1 + odds) - a * np.expm1(-np.outer(p.losses, self.loads))
        logs = np.concatenate([np.log1p(-free), np.log(free)], axis=-1)
        self._logs = np.ascontiguousarray(np.moveaxis(logs, -1, 0), np.float32)

    def bins(self, loads: Ints) -> Ints:
        bins: Ints = self._bins.take(loads, mode="clip")
        return bins

    def by_load(self, loads: Ints) -> Floats:
        return np.bincount(self.bins(loads), minlength=self._bins[-1] + 1).astype(float)

    def by_fraction(self, counts: Counts, prior: Floats) -> Floats:
        """The log likelihood of each fraction, for one candidate or an array of them.

        `prior` is over levels and curves.
        """
        logs = self._weighted(counts) @ self._logs.reshape(len(self._logs), -1)
        logs = logs.reshape(*logs.shape[:-1], len(FRACTIONS), -1)
        logs += np.log(prior + 1e-300).astype(np.float32).reshape(*prior.shape[:-2], 1, -1)
        peaks = logs.max(axis=-1, keepdims=True)
        logs -= peaks
        result: Floats = np.log(floored_exp(logs).sum(axis=-1)) + peaks[..., 0]
        return result.astype(float)

    def by_level(self, counts: Counts) -> Floats:
        """For many sites with a = 0: the log likelihood of each level and curve."""
        return np.tensordot(self._weighted(counts), self._logs[:, 0], 1)

    def _weighted(self, counts: Counts) -> Floats:
        """No curve is exact. Without a cap, a million clones would turn misfit into an allele."""
        carriers, others = np.broadcast_arrays(*counts)
        weights = 1 / (1 + np.minimum(carriers, others) / self.parameters.bin_clones)
        weights /= 1 + (carriers + others) * weights / self.parameters.pure_bin_clones
        return np.concatenate([carriers * weights, others * weights], axis=-1, dtype=np.float32)


def level_prior(mean: Floats, concentration: Floats) -> Floats:
    """Beta(mean · concentration, (1 - mean) · concentration) on the levels, as a new last axis."""
    alpha, beta = mean * concentration, (1 - mean) * concentration
    logs = np.stack(
        [alpha, beta, -betaln(alpha, beta), np.ones(alpha.shape)], axis=-1, dtype=np.float32
    )
    mass = floored_exp(logs.reshape(-1, 4) @ _LOG_DENSITY).reshape(*alpha.shape, -1)
    # So near zero, a Beta distribution is a Gamma, whose integral is far quicker.
    mass[..., 0] = gammainc(alpha, (beta + (alpha - 1) / 2) * np.logaddexp(0, _LEVEL_EDGE))
    mass /= (mass @ np.ones(len(LEVELS), np.float32))[..., None]
    return mass


def floored_exp(logs: Floats) -> Floats:
    """In place, and never a subnormal number, which is very slow."""
    np.maximum(logs, _LEAST_LOG, out=logs)
    return np.exp(logs, out=logs)


def _expected_loads(loads: Ints, p: Parameters) -> Floats:
    """For each bin, the mutations that its clones would have on average (Robbins' formula).

    It is near zero for the unmutated clones of a naive sample, but not for those of a memory
    sample, which are only the lucky ones.
    """
    edges = np.array(p.load_edges)
    counts = np.bincount(np.clip(loads, 0, _MOST_MUTATIONS), minlength=_MOST_MUTATIONS + 2)
    above = np.add.reduceat(counts[1:] * np.arange(1, len(counts)), edges)
    middles = edges + (np.diff(edges, append=2 * edges[-1] - edges[-2]) - 1) / 2
    clones = np.add.reduceat(counts[:-1], edges) + p.load_prior_clones
    estimate = (above + p.load_prior_clones * (middles + 1)) / clones
    return np.maximum.accumulate(np.clip(estimate, 0.01 + middles / 4, 2 * middles + 3))
