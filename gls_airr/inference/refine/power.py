"""The smallest allele that a sample could have shown."""

from functools import lru_cache

import numpy as np
from scipy.special import expit, logit

from gls_airr.bases import Floats, Ints
from gls_airr.inference.refine import hypotheses
from gls_airr.inference.refine.likelihood import FRACTIONS, Counts, Likelihood, level_prior
from gls_airr.inference.refine.parameters import Parameters
from gls_airr.inference.refine.posterior import marginal
from gls_airr.inference.refine.priors import usage
from gls_airr.inference.refine.rates import EVEN_RATE
from gls_airr.inference.settings import RefineOptions


@lru_cache(maxsize=4)
def _model(histogram: tuple[int, ...], profiled: bool) -> tuple[Likelihood, Floats]:
    p = Parameters()
    doubt = 1 if profiled else 1 + p.profile_clones / p.family_clones
    levels = level_prior(np.array(EVEN_RATE * p.reference_load), np.array(p.concentrations) / doubt)
    prior = np.outer(p.concentration_weights @ levels, p.curve_weights)
    return Likelihood(np.repeat(np.arange(len(histogram)), histogram), p), prior


def smallest_share(loads: Ints, clones: int, profiled: bool = True) -> float:
    """The share of a gene's clones at which a novel SNP at an average site would be called.

    `loads` are the sample's mutation counts. The result is above 1 if no share would do.
    """
    likelihood, prior = _model(tuple(np.bincount(loads).tolist()), profiled)
    p, options = likelihood.parameters, RefineOptions()
    error = hypotheses.artefact(hypotheses.ERROR, p.error)
    by_load = clones * likelihood.clones / likelihood.clones.sum()
    for share in expit(FRACTIONS[expit(FRACTIONS) * clones >= options.min_novel_clones]):
        others = by_load * (1 - share) / (1 + EVEN_RATE * likelihood.loads)
        logs = likelihood.by_fraction(Counts(by_load - others, others), prior)
        log_odds = p.novel_log_odds + marginal(logs, usage(p, same_gene=True))
        log_odds -= marginal(logs, hypotheses.HYPERMUTATION.prior + error.prior)
        if log_odds >= logit(options.min_novel_confidence):
            return float(share)
    return 2.0
