"""The smallest allele that a sample could have shown."""

from functools import lru_cache
from math import log

import numpy as np

from gls_airr.bases import Floats, Ints
from gls_airr.inference.refine import intercept
from gls_airr.inference.refine.weighing import NOVEL_PRIOR
from gls_airr.inference.settings import RefineOptions

_AVERAGE_RATE = 1 / 870


@lru_cache(maxsize=4)
def _test(histogram: tuple[int, ...]) -> tuple[intercept.InterceptTest, Floats]:
    loads = np.repeat(np.arange(len(histogram)), histogram)
    return intercept.InterceptTest(loads), intercept.by_load(loads) / max(len(loads), 1)


def smallest_share(loads: Ints, clones: int) -> float:
    """The share of a gene's clones at which a novel SNP at an average site would be called.

    `loads` are the sample's mutation counts. The result is above 1 if no share would do.
    """
    test, spread = _test(tuple(np.bincount(np.minimum(loads, 200)).tolist()))
    options = RefineOptions()
    needed = log(options.min_novel_confidence / (1 - options.min_novel_confidence)) - NOVEL_PRIOR
    for share in intercept.INTERCEPTS[intercept.INTERCEPTS * clones >= options.min_novel_clones]:
        carriers = clones * spread * (share + (1 - share) * _AVERAGE_RATE * test.loads).clip(0, 1)
        result = test(carriers, clones * spread - carriers, _AVERAGE_RATE, intercept.ERROR_FLOOR)
        if result.log_bayes_factor >= needed:
            return float(share)
    return 2.0
