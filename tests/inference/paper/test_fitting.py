from math import comb

import numpy as np
import pytest

from gls_airr.inference.paper.excluded_bases import shared_span
from gls_airr.inference.paper.fitting import MAX_SLOPE, MIN_SLOPE, bin_uncertainty, fit_positions
from gls_airr.inference.paper.prefilters import objections
from gls_airr.inference.settings import CallOptions

LOADS = np.arange(18)
TOTALS = np.full((1, 18), 400)


def beta_quantile(k, n, share):
    grid = np.linspace(0, 1, 20_001)
    below = sum(comb(n + 1, i) * grid**i * (1 - grid) ** (n + 1 - i) for i in range(k + 1, n + 2))
    return np.interp(share, below, grid)


@pytest.mark.parametrize(("k", "n"), [(1, 2), (1, 200), (5, 10), (30, 200), (10, 10)])
def test_bin_uncertainty_is_that_of_the_beta_posterior(k, n):
    exact = (beta_quantile(k, n, 5 / 6) - beta_quantile(k, n, 1 / 6)) / 2
    assert bin_uncertainty(np.array(k), np.array(n)) == pytest.approx(exact, rel=0.02)


def test_bins_with_no_mutation_or_no_read():
    none, one, empty = bin_uncertainty(np.array([0, 1, 0]), np.array([50, 50, 0]))
    assert (none, empty) == (one, 0.5)


def fitted(frequency, snps):
    return fit_positions(np.rint(TOTALS * frequency).astype(int), TOTALS, snps, CallOptions())


def test_a_hot_spot_is_one_line():
    fits = fitted(0.03 * LOADS, 2)
    assert fits.one_piece_slope[0] == pytest.approx(0.03)
    assert objections(fits, TOTALS, 2, CallOptions()) == ["one line fits"]


def test_an_allele_is_a_step_at_its_number_of_snps():
    frequency = np.where(LOADS >= 3, 0.5 + 0.002 * LOADS, 0.002 * LOADS)
    fits = fitted(frequency, 3)
    assert fits.intercept[0] == pytest.approx(0.505, abs=0.01)
    assert objections(fits, TOTALS, 3, CallOptions()) == [""]
    assert objections(fitted(frequency, 5), TOTALS, 5, CallOptions()) == ["no discontinuity"]


def test_the_bounded_fit_is_the_best_in_its_box():
    rng = np.random.default_rng(1)
    mutated = rng.binomial(
        400, np.clip(rng.random((30, 1)) + rng.normal(0, 0.1, (30, 1)) * LOADS, 0, 1)
    )
    fits = fit_positions(mutated, np.repeat(TOTALS, 30, axis=0), 2, CallOptions())
    x = fits.loads[2:]
    for i, (y, error) in enumerate(
        zip(fits.frequency[:, 2:], fits.uncertainty[:, 2:], strict=True)
    ):
        intercepts = fits.lowest_intercept[i] + np.linspace(0, 3 * y.std(), 60)[:, None, None]
        slopes = np.linspace(MIN_SLOPE, MAX_SLOPE, 300)[:, None]
        searched = (((y - intercepts - slopes * x) / error) ** 2).sum(axis=2).min()
        ours = (((y - fits.intercept[i] - fits.slope[i] * x) / error) ** 2).sum()
        assert ours <= searched + 1e-6


def test_the_shortest_reads_are_left_out_at_each_end():
    starts, stops = np.array([0] * 97 + [4, 9, 30]), np.array([300] * 97 + [250, 290, 296])
    assert shared_span(starts, stops, 0.01) == (9, 290)
    assert shared_span(starts, stops, 0) == (30, 250)
