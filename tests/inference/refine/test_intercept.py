import numpy as np
import pytest

from gls_airr.inference.refine.intercept import ERROR_FLOOR, InterceptTest, by_load, expected_loads
from gls_airr.inference.refine.power import smallest_share
from gls_airr.inference.refine.weighing import NOVEL_PRIOR

RNG = np.random.default_rng(1)
MEANS = RNG.gamma(2, 3, 20_000)
LOADS = RNG.poisson(MEANS)
TEST = InterceptTest(LOADS)


def weigh(chance):
    carries = np.random.default_rng(2).random(len(LOADS)) < chance
    loads, carries = LOADS[:2000], carries[:2000]
    return TEST(by_load(loads[carries]), by_load(loads[~carries]), 0.002, ERROR_FLOOR)


def test_expected_loads_are_the_true_means():
    for load in range(3):
        assert expected_loads(LOADS)[load] == pytest.approx(MEANS[load == LOADS].mean(), rel=0.12)


@pytest.mark.parametrize("share", [0.35, 0.5, 0.99])
def test_a_constant_share_is_an_allele(share):
    assert weigh(share).log_bayes_factor > 3 - NOVEL_PRIOR


@pytest.mark.parametrize(("slope", "plateau"), [(0.002, 1), (0.04, 1), (0.05, 0.3), (0.1, 0.45)])
def test_a_share_that_climbs_and_levels_off_is_not(slope, plateau):
    assert weigh(plateau * -np.expm1(-slope * MEANS / plateau)).log_bayes_factor < 4


def test_one_percent_may_be_error():
    assert weigh(0.01).log_bayes_factor < -NOVEL_PRIOR - 3


def test_more_clones_and_fewer_mutations_show_smaller_shares():
    naive = np.random.default_rng(3).poisson(0.2, 5000)
    assert smallest_share(LOADS, 5) > 1
    assert smallest_share(naive, 2000) < smallest_share(naive, 60) < 1
    assert smallest_share(naive, 300) < smallest_share(LOADS + 10, 300)


@pytest.mark.parametrize("loss", [0.0001, 0.0003, 0.001, 0.003])
def test_thousands_of_carriers_that_seldom_lose_a_change_are_an_allele(loss):
    loads = np.random.default_rng(4).poisson(3 * MEANS[:5000] + 1)
    counts, test = by_load(loads), InterceptTest(loads)
    lost = counts * loss * test.loads
    assert test(counts - lost, lost, 0.001, ERROR_FLOOR).log_bayes_factor > 10 - NOVEL_PRIOR
