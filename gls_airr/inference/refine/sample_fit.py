"""The site prior fitted to the sample's own sites, by maximum marginal likelihood."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from math import sqrt

import numpy as np
from scipy.special import expit

from gls_airr.bases import Floats, Ints, scramble
from gls_airr.inference.profile.sites import Sites
from gls_airr.inference.refine.likelihood import LEVELS, Counts, Likelihood, floored_exp
from gls_airr.inference.refine.parameters import Parameters, Values
from gls_airr.inference.refine.priors import usage
from gls_airr.inference.refine.rates import Usual
from gls_airr.inference.refine.site_prior import SitePrior, selection
from gls_airr.inference.repertoire import blocks
from gls_airr.workers import threaded_map

# Changes whose likelihoods stay in the processor's cache.
_BLOCK = 512


def fitted(
    start: SitePrior,
    likelihood: Likelihood,
    sites: Sites,
    counts: Counts,
    rates: tuple[Usual, Usual],
    threads: int,
) -> SitePrior:
    """`rates` are the sample's own and the profile's; with no profile, `start` has no trust."""
    p, (own, profile) = start.parameters, (each.rate.sum(axis=1) @ sites.exposure for each in rates)
    chosen, times = _fitted_changes(sites, rates, p)
    counts = Counts(counts.carriers[chosen], counts.others[chosen[0], 0])
    rates = rates[0].at(chosen), rates[1].at(chosen)
    scaled, changes = (
        replace(start, scale=own / profile),
        list(blocks(np.arange(len(times)), _BLOCK)),
    )

    def likelihoods(at: Ints) -> tuple[Floats, Floats, Floats]:
        logs = likelihood.by_level(Counts(counts.carriers[at], counts.others[at]))
        peaks = logs.max(axis=(1, 2))
        by_level = floored_exp(logs - peaks[:, None, None]).astype(float)
        by_selection = np.tensordot(by_level, selection(p), ((1, 2), (1, 2)))
        return peaks, by_level @ p.curve_weights, by_selection

    parts = threaded_map(likelihoods, changes, threads)
    peaks, by_ordinary_level, by_selection = map(np.concatenate, zip(*parts, strict=True))

    @cache
    def as_ordinary(trust: float, widening: float) -> Floats:
        prior = replace(scaled, trust=trust, widening=widening)
        level = prior.level(*rates)
        priors = threaded_map(lambda at: prior.ordinary(level.at(at)), changes, threads)
        return np.asarray(np.vecdot(np.concatenate(priors), by_ordinary_level))

    def fit(trust: float, widening: float) -> float:
        # A site that fits nothing is selected or an allele, and has no say here.
        return float(times @ np.log(as_ordinary(trust, widening) + p.selected_chance))

    trust = _peak(p.trusts, lambda each: fit(each, start.widening)) if start.trust else start.trust
    widening = _peak(p.widenings, lambda each: fit(trust, each))
    best = replace(scaled, trust=trust, widening=widening)
    ordinary, level = as_ordinary(trust, widening), best.level(*rates)
    selected = by_selection * level.selectable[:, None]
    # Some sites are alleles not yet found, and those must not pass for selected ones.
    allele = np.zeros((len(times), 2))
    doubtful = np.flatnonzero(selected.sum(axis=1) > ordinary / sqrt(p.selected_chance))
    for odd in blocks(doubtful, _BLOCK // 8):
        logs = likelihood.by_fraction(Counts(*(c[odd] for c in counts)), best(level.at(odd)))
        usages = np.column_stack([usage(p, same_gene=True), usage(p, same_gene=False)])
        allele[odd] = np.exp(np.minimum(logs - peaks[odd, None], 200)) @ usages
    # Nor must a site that is far colder than usual.
    colder = np.log(level.odds[:, None]) > LEVELS
    cold = (by_ordinary_level * colder).sum(axis=1) / colder.sum(axis=1)
    kinds = np.column_stack([ordinary, allele, cold, selected[:, ::-1]])
    count = kinds.shape[1] - len(best.selected)
    (_, none), (gradual, some), (levelling, every) = (
        _mixture(kinds[:, :last], times, p) for last in (count, count + 1, None)
    )
    # Selected sites are much like alleles, so the sample must show that it has any: first of the
    # last kind, which never levels off, and then of the others.
    shown = expit(
        np.interp(best.trust**2, [0, 1], p.selection_log_odds) + np.diff([none, some, every])
    )
    # One of them may be the very candidate, which must not vouch for its own kind.
    levelling = np.maximum(levelling - 1 / (3 * len(sites.gene)), 0)
    return replace(
        best,
        selected=np.append(shown[1] * levelling[:count:-1], shown[0] * gradual[-1]),
        unseen=p.unseen_selected * (1 - best.trust) ** 2 / (times.sum() + p.prior_sites),
    )


def _peak(values: Values, fit: Callable[[float], float]) -> float:
    """Climbs from the middle, since the fit has one peak."""
    at = len(values) // 2
    for step in (-1, 1):
        while 0 <= at + step < len(values) and fit(values[at + step]) > fit(values[at]):
            at += step
    return values[at]


def _fitted_changes(
    sites: Sites, rates: tuple[Usual, Usual], p: Parameters
) -> tuple[tuple[Ints, Ints], Floats]:
    """The surprising changes and a draw of the rest, with how many each stands for.

    A change is drawn by how much it can tell, which is little if it is seldom expected or seen.
    """
    expected = np.minimum(rates[0].rate, rates[1].rate) * sites.exposure[:, None]
    surprising = (sites.counts > 1) & (sites.counts > expected + p.surprise * np.sqrt(expected))
    worth = expected + sites.counts
    chance = np.maximum(np.minimum(worth * p.fitted_sites / worth.sum(), 1), surprising)
    lots = scramble(np.arange(worth.size)).reshape(worth.shape) / 2.0**64
    site, base = np.nonzero(lots < chance)
    return (site, base), 1 / chance[site, base]


def _mixture(kinds: Floats, times: Floats, p: Parameters) -> tuple[Floats, float]:
    """The likeliest weights of the kinds of site, the first of which is nearly all of them."""
    weights = np.append(1, np.full(kinds.shape[1] - 1, 1 / p.prior_sites))
    for _ in range(p.fit_iterations):
        weights = weights * ((times / (kinds @ weights + 1e-300)) @ kinds)
        weights /= weights.sum()
    return weights, float(times @ np.log(kinds @ weights + 1e-300))
