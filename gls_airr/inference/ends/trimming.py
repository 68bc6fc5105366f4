"""How a locus trims one segment and adds bases, and so whether a base of an end is germline.

A clone keeps r bases of the end and its palindrome, with chance T(r). Added bases follow, as a
Markov chain q. Both are fitted to all alleles of the segment. At one site, a clone that has the
allele's bases so far has the base x with likelihood

    h C g(x) + (1 - h) q(x)

h is the chance that the site was kept, and C how much better the bases after it then fit. g(x) is
the share of the gene's clones that start with x, or mutate to it. Genes differ in h and q, by
amounts that are measured on the sample's other sites.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import expit, logit, logsumexp

from gls_airr.bases import UNKNOWN, Codes, Floats, Ints, Mask
from gls_airr.inference.d_alleles.sites import HEAT, LOG_HEAT_PRIOR, STRAY_PRIOR, STRAY_SHARES
from gls_airr.inference.ends.stretches import PALINDROME, Stretches

_FIT_STEPS, _FITTED_CLONES = 15, 6000
# Standard deviations between sites, of the log odds of being kept and of one added base.
_SPREADS = np.geomspace(0.08, 1.3, 13)
# Before the sample's own sites are seen, they are as wide as in real repertoires.
_USUAL_SPREAD, _SPREAD_DOUBT, _OUTLIERS = 0.5, 0.8, 0.05
# In standard deviations, with Student's tails.
_STEPS = np.sinh(np.linspace(-3.4, 3.4, 17))
_STEP_PRIOR = np.gradient(_STEPS) * (1 + _STEPS**2 / 6) ** -3.5
_SHARES, _SHARE_PRIOR = np.array([0.25, 0.35, 0.5, 0.65, 0.8, 1]), np.array([1, 3, 6, 3, 1, 4])
# Large shares that need not be an allele. Where junctions are short, selection can favour an added
# base this much, as it does for proline 95 of kappa chains.
_LARGE, _BY_SELECTION = np.array([0.2, 0.3, 0.4, 0.5]), np.array([0.02, 0.01, 0.003, 0])
# In one library of twenty, chimeras and wrong calls give an allele the ends of its relatives. They
# make about a hundredth of the relatives' clones, and about a tenth of its own at most.
_LEAKY, _LEAK, _MOST_LEAK = 0.05, 0.01, 0.1
# Both spreads this far out together are about one site in a hundred.
_HIGH = 1.65
# No model is exact, so a site weighs no more than this many clones.
_MOST_CLONES = 600


class Sites(NamedTuple):
    """One allele's end: a row for each site, and a column for each clone."""

    bases: Codes
    germline: Codes
    """One item a site."""
    counted: Mask
    """Whether the clone has the allele's bases up to the site, and the next is no other gene's."""
    kept: Floats
    follows: Floats
    added: Floats
    """q, with a column for each base."""
    rate: Floats
    counts: Ints
    """Of the counted clones, with a column for each base."""


class Trimming:
    def __init__(self, pooled: Stretches) -> None:
        step = len(pooled.reads) // _FITTED_CLONES + 1
        s = Stretches._make(np.ascontiguousarray(array[..., ::step]) for array in pooled)
        self._lengths: Floats = np.full(len(s.germline) + 1, 1 / (len(s.germline) + 1))
        self._added: Floats = np.full((4, 4), 0.25)
        pairs, known = _pairs(s).ravel(), s.bases < UNKNOWN
        for _ in range(_FIT_STEPS):
            weights = self._lengths[:, None] * _running(self._ratios(s))
            weights /= weights.sum(axis=0)
            self._lengths = (weights.sum(axis=1) + 0.5) / (len(s.reads) + len(weights) / 2)
            # Only the first two added bases are learned from, since D or J soon follows.
            trimmed = np.zeros(known.shape)
            for lag in range(2):
                trimmed[lag : lag + len(weights)] += weights
            table = np.bincount(pairs, (trimmed * known).ravel(), 16).reshape(4, 4) + 5
            self._added = table / table.sum(axis=1, keepdims=True)

    def _ratios(self, s: Stretches) -> Floats:
        """Of each base as germline, against its being added."""
        bases, added = (a[: len(s.germline)] for a in (s.bases, self._added.take(_pairs(s))))
        emitted = np.where(bases == s.germline, 1 - s.rate, s.rate / 3)
        return np.where(bases < UNKNOWN, emitted / added, 1)

    def sites(self, s: Stretches) -> Sites:
        count, ratios = len(s.germline) - PALINDROME, self._ratios(s)
        running, bases, germline = _running(ratios), s.bases[:count], s.germline[:count]
        longer = self._lengths[::-1].cumsum()[::-1]
        kept = longer[1 : count + 1, None] * running[:count]
        kept /= kept + (self._lengths[:, None] * running).cumsum(axis=0)[:count]
        follows = np.empty(kept.shape)
        for site in range(count):
            after = ratios[site + 1 :]
            if (mirror := 2 * count - 1 - site) < len(s.germline):
                own = s.germline.copy()
                own[mirror] = bases[site] ^ 3
                after = self._ratios(s._replace(germline=own))[site + 1 :]
            chances = self._lengths[site + 1 :] / longer[site + 1]
            follows[site] = (chances[:, None] * _running(after)).sum(axis=0)
        agrees = _running((bases == germline) | (bases >= UNKNOWN))[:count] > 0
        counted = agrees & (bases < UNKNOWN) & (s.bases[1 : count + 1] < UNKNOWN)
        counts = np.stack([(counted & (bases == base)).sum(axis=1) for base in range(4)], axis=1)
        added = self._added[_pairs(s._replace(bases=germline))[:, 0] // 4]
        return Sites(bases, germline[:, 0], counted, kept, follows, added, s.rate, counts)


def _pairs(s: Stretches) -> Ints:
    """Each base with the one before it, as an index of the table of added bases."""
    pairs: Ints = (np.vstack([s.before, s.bases[:-1]]) & 3) * 4 + (s.bases & 3)
    return pairs


def _running(factors: Floats | Mask) -> Floats:
    """The products of the first none, one, two and so on of the rows."""
    products = np.ones((len(factors) + 1, factors.shape[1]))
    for i, row in enumerate(factors):
        np.multiply(products[i], row, out=products[i + 1])
    return products


class Spread(NamedTuple):
    kept: float
    added: float


def _mean(sites: Sites, values: Floats) -> Floats:
    mean: Floats = (values * sites.counted).sum(axis=1) / np.maximum(sites.counts.sum(axis=1), 1)
    return mean


def spread_of(ends: list[Sites]) -> Spread:
    """How far sites depart from the pooled model, where mutation does not blur it."""
    kept, rate = np.concatenate([[_mean(e, e.kept), _mean(e, e.rate)] for e in ends], axis=1)
    counts, added = np.vstack([e.counts for e in ends]), np.vstack([e.added for e in ends])
    own = np.concatenate([e.germline for e in ends])[:, None] == np.arange(4)
    plain = (kept > 0) & (1 - kept > 5 * rate * kept)
    kept, rate, counts, added, own = (a[plain] for a in (kept, rate, counts, added, own))
    clones, usual = counts.sum(axis=1), added[own]
    share = kept * (1 - rate) + (1 - kept) * usual
    slope = kept * (1 - kept) * (1 - usual)
    of_kept = (counts[own] / clones - share) / slope, share * (1 - share) / clones / slope**2
    others, chance = (a[~own].reshape(-1, 3) for a in (counts, added / (1 - usual[:, None])))
    total = others.sum(axis=1, keepdims=True) + 1e-9
    variance = 1 / (total * chance * (1 - chance))
    of_added = ((others - total * chance) * variance).ravel(), variance.ravel()
    return Spread(_spread(*of_kept, weight=1), _spread(*of_added, weight=2 / 3))


def _spread(residuals: Floats, variances: Floats, weight: float) -> float:
    """The root mean square of its posterior. True alleles are outliers."""

    def density(spread: Floats | float) -> Floats:
        total = variances + np.square(spread)
        chance: Floats = np.exp(-(residuals**2) / total / 2) / np.sqrt(total)
        return chance

    fit = np.log(density(_SPREADS[:, None]) + _OUTLIERS * density(3.0) + 1e-300).sum(axis=1)
    fit = weight * fit - (np.log(_SPREADS / _USUAL_SPREAD) / _SPREAD_DOUBT) ** 2 / 2
    return float(np.sqrt((np.exp(fit - logsumexp(fit)) * _SPREADS**2).sum()))


def plain_fits(sites: Sites, share: float) -> Floats:
    """By site and base, the log likelihood if that share of clones start with the base. It takes
    the pooled model as exact, which is enough to choose what is worth weighing."""
    seen, rate = sites.bases & 3, sites.rate
    kept = sites.kept * sites.follows
    added = (1 - sites.kept) * np.take_along_axis(sites.added, seen, axis=1)
    rest = added + kept * (
        rate / 3 + (1 - share) * (1 - 4 * rate / 3) * (seen == sites.germline[:, None])
    )
    gains = np.log1p(kept * share * (1 - 4 * rate / 3) / rest) * sites.counted
    by_base = np.stack([(gains * (seen == base)).sum(axis=1) for base in range(4)], axis=1)
    fits: Floats = by_base - by_base[np.arange(len(seen)), sites.germline][:, None]
    return fits


class Weight(NamedTuple):
    log_odds: float
    """The log Bayes factor for a germline base, against trimming, added bases and mutation."""
    alone: float
    """If it is germline, the probability that the allele's own base is not."""


def weigh(
    sites: Sites, site: int, base: int, spread: Spread, selected: bool, relatives: float
) -> Weight:
    """`relatives` are the clones of similar alleles that have the base, over the allele's own."""
    counted, own = sites.counted[site], sites.germline[site]
    bases = sites.bases[site, counted]
    kinds = (bases == base) + 2 * (bases == own)
    steps = np.round(
        [np.log(sites.follows[site, counted]), np.log(sites.rate[counted])] * np.array([[2], [1.5]])
    )
    marks = np.vstack([kinds, steps])
    _, first, clones = np.unique([1e6, 1e3, 1] @ marks, return_index=True, return_counts=True)
    cells = marks[:, first]
    new, old, follows, rate = (
        cells[0] == 1,
        cells[0] == 2,
        np.exp(cells[1] / 2),
        np.exp(cells[2] / 1.5),
    )
    weights = clones * min(1, _MOST_CLONES / len(bases))
    # The axes are share, heat, the site's chance of being kept, its added bases, and cell.
    usual = sites.kept[site, counted].mean()
    kept = expit(logit(usual) + spread.kept * _STEPS)[:, None, None]
    q = sites.added[site]
    tilted = expit(logit(q[base]) + spread.added * _STEPS)[:, None]
    added = np.where(
        new, tilted, (1 - tilted) * np.where(old, q[own], 1 - q[own] - q[base]) / (1 - q[base])
    )
    hot = np.minimum(HEAT[::2, None, None, None] * rate / 3, 0.6)
    from_old = np.where(new, hot, np.where(old, 1 - hot - 2 * rate / 3, 2 * rate / 3))
    from_new = np.where(new, 1 - rate, np.where(old, rate / 3, 2 * rate / 3))
    prior = LOG_HEAT_PRIOR[::2, None, None] + np.log(np.outer(_STEP_PRIOR, _STEP_PRIOR))
    foreign = ((1 - kept) * added + 1e-30).astype(np.float32)

    def evidence(shares: Floats, chances: Floats) -> Floats:
        s = shares[:, None, None, None, None]
        # The large array is in single precision, in which logarithms take a third of the time.
        each = (kept * follows * (s * from_new + (1 - s) * from_old)).astype(np.float32) + foreign
        fits = np.einsum("...c,c", np.log(each, out=each), weights.astype(np.float32)) + prior
        total: Floats = logsumexp(fits, axis=(1, 2, 3)) + np.log(chances / chances.sum())
        return total

    leak = np.clip(_LEAK * relatives, 1e-3, _MOST_LEAK)
    leaked = _LEAKY * np.gradient(_LARGE) / leak * np.exp(-_LARGE / leak)
    large = _LARGE, leaked + _BY_SELECTION * selected
    shares, chances = np.hstack([(STRAY_SHARES, STRAY_PRIOR), large])
    allele, stray = evidence(_SHARES, _SHARE_PRIOR), evidence(shares, chances)
    total = float(logsumexp(allele))
    return Weight(total - float(logsumexp(stray)), float(np.exp(allele[-1] - total)))


def shares_of(sites: Sites, site: int, base: int, spread: Spread) -> tuple[float, float, float]:
    """The base's share of the clones, what is usual without an allele, and its 99th percentile."""
    counted = sites.counted[site]
    kept, mutated = sites.kept[site, counted].mean(), sites.rate[counted].mean() / 3
    added = sites.added[site, base]
    wide = expit(logit(kept) - _HIGH * spread.kept), expit(logit(added) + _HIGH * spread.added)
    usual, high = (float(h * mutated + (1 - h) * q) for h, q in ((kept, added), wide))
    return float(sites.counts[site, base] / counted.sum()), usual, max(usual, high)
