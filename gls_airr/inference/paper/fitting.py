"""Models and fitting: one line through the origin, against two with a step between them."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from gls_airr.bases import Floats, Ints
from gls_airr.inference.settings import CallOptions

MIN_SLOPE, MAX_SLOPE = -0.1, 1.0
# The normal quantile of 5/6, which bounds the central two thirds.
_Z = 0.9674


class Fits(NamedTuple):
    """For one number of SNPs. Each array has an item, or a row of bins, for each position."""

    loads: Ints
    """The bins that were fitted."""
    frequency: Floats
    uncertainty: Floats
    one_piece_slope: Floats
    one_piece_error: Floats
    lower_slope: Floats
    lower_slope_error: Floats
    intercept: Floats
    intercept_error: Floats
    lowest_intercept: Floats
    free_intercept: Floats
    """The upper intercept, were it not bounded."""
    slope: Floats
    slope_error: Floats
    two_piece_error: Floats

    @property
    def ratio(self) -> Floats:
        return self.one_piece_error / np.maximum(self.two_piece_error, 1e-3)


def bin_uncertainty(mutated: Ints, total: Ints) -> Floats:
    """Half the central two thirds of Beta(1 + k, 1 + n − k), by Paulson's approximation."""
    k = np.maximum(mutated, 1)
    a, b = 1.0 + k, 1.0 + np.maximum(total - k, 0)
    c, d = 1 / (9 * a), 1 / (9 * b)
    square = (1 - d) ** 2 - _Z**2 * d
    spread = np.sqrt(((1 - c) * (1 - d)) ** 2 - square * ((1 - c) ** 2 - _Z**2 * c))
    low, high = (a * (((1 - c) * (1 - d) + s) / square) ** 3 for s in (-spread, spread))
    return np.where(total > 0, (high / (high + b) - low / (low + b)) / 2, 0.5)


def fitted_loads(snps: int, options: CallOptions) -> range:
    if not options.centred_window:
        return range(snps + options.window)
    first = max(snps - options.window // 2, 0)
    return range(first, first + options.window)


def _loads(snps: int, bins: int, options: CallOptions) -> Ints:
    span = fitted_loads(snps, options)
    return np.arange(span.start, min(span.stop, bins))


def one_piece_errors(
    mutated: Ints, totals: Ints, snp_counts: Iterable[int], options: CallOptions
) -> Iterator[Floats]:
    """`Fits.one_piece_error` for each number of SNPs, without the cost of the other fits."""
    each = [_loads(snps, totals.shape[1], options) for snps in snp_counts]
    mutated, totals = (a[:, : max(loads[-1] for loads in each) + 1] for a in (mutated, totals))
    frequency, weights = mutated / np.maximum(totals, 1), 1 / bin_uncertainty(mutated, totals) ** 2
    for loads in each:
        yield _through_origin(loads, frequency[:, loads], weights[:, loads])[2] / (len(loads) - 1)


def fit_positions(mutated: Ints, totals: Ints, snps: int, options: CallOptions) -> Fits:
    """Fit rows of bins. They must reach at least two bins past `snps`."""
    loads = _loads(snps, totals.shape[1], options)
    frequency = mutated[:, loads] / np.maximum(totals[:, loads], 1)
    uncertainty = bin_uncertainty(mutated[:, loads], totals[:, loads])
    weights = uncertainty**-2
    low, high = loads < snps, loads >= snps
    one_slope, _, one_squares = _through_origin(loads, frequency, weights)
    lower = _through_origin(loads[low], frequency[:, low], weights[:, low])
    x, y, w = loads[high], frequency[:, high], weights[:, high]
    mean = (w * y).sum(axis=1) / w.sum(axis=1)
    # An empty bin is no observation of zero, so it does not widen the bounds.
    seen = totals[:, loads[high]] > 0
    filled = np.maximum(seen.sum(axis=1), 1)
    centred = (y - (y.sum(axis=1) / filled)[:, None]) * seen
    reach = options.intercept_sigmas * np.sqrt((centred**2).sum(axis=1) / filled)
    upper = _bounded_line(x, y, w, mean - reach, mean + reach)
    freedom = max(len(loads) - 2 - (snps > 1), 1)
    return Fits(
        *(loads, frequency, uncertainty, one_slope, one_squares / (len(loads) - 1)),
        *(lower[0], lower[1], upper.intercept, upper.intercept_error, mean - reach),
        *(upper.free_intercept, upper.slope, upper.slope_error),
        (lower[2] + upper.squares) / freedom,
    )


def _through_origin(x: Ints, y: Floats, w: Floats) -> tuple[Floats, Floats, Floats]:
    """The slope, its error, and the weighted sum of squared residuals."""
    information = np.maximum(w @ x**2, 1e-9)
    slope = np.clip((w * y) @ x / information, MIN_SLOPE, MAX_SLOPE)
    return slope, information**-0.5, (w * (y - slope[:, None] * x) ** 2).sum(axis=1)


class _Line(NamedTuple):
    intercept: Floats
    intercept_error: Floats
    free_intercept: Floats
    slope: Floats
    slope_error: Floats
    squares: Floats


def _bounded_line(x: Ints, y: Floats, w: Floats, lowest: Floats, highest: Floats) -> _Line:
    """Least squares in a box: the free optimum if it is inside, or else the best edge's."""
    s, sx, sxx, sy, sxy = w.sum(axis=1), w @ x, w @ x**2, (w * y).sum(axis=1), (w * y) @ x
    determinant = np.maximum(s * sxx - sx**2, 1e-9)
    free = (sxx * sy - sx * sxy) / determinant
    at_steepest = [(sy - slope * sx) / s for slope in (MIN_SLOPE, MAX_SLOPE)]
    intercepts = np.clip([free, lowest, highest, *at_steepest], lowest, highest)
    slopes = np.clip((sxy - intercepts * sx) / sxx, MIN_SLOPE, MAX_SLOPE)
    squares = (w * (y - intercepts[..., None] - slopes[..., None] * x) ** 2).sum(axis=2)
    best = squares.argmin(axis=0), np.arange(len(y))
    errors = np.sqrt(sxx / determinant), np.sqrt(s / determinant)
    return _Line(intercepts[best], errors[0], free, slopes[best], errors[1], squares[best])
