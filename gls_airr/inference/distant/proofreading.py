"""The germline base at each site where a draft's clones disagree, and how sure it is.

In memory cells, a hot spot's mutants can outnumber the germline base. Each base is weighed as the
germline's by three things that a majority ignores: the others must grow with the mutation load,
its context must be hot enough for them, and related genes most likely have it too.
"""

from collections.abc import Sequence
from itertools import combinations

import numpy as np
from scipy.special import gammaln, softmax, xlogy

from gls_airr.alignment.frames import CORE, Frame, first_column
from gls_airr.bases import UNKNOWN, Floats, Ints, Mask, count_true, differ, encode
from gls_airr.inference.consensus import base_counts
from gls_airr.inference.distant.borrowing import with_borrowed
from gls_airr.inference.distant.drafts import Draft, as_variant
from gls_airr.inference.distant.relatives import Relatives
from gls_airr.inference.families import families
from gls_airr.inference.naming import substituted
from gls_airr.inference.profile.sites import CONTEXT, Sites, joined, sites_of
from gls_airr.inference.refine.parameters import Parameters
from gls_airr.inference.refine.rates import Rates
from gls_airr.reference.likely_genes import radius

# A base is weighed if it has this share of the count of the draft's.
_CONTESTED = 0.15
_LOAD_EDGES = np.array(Parameters.load_edges)
# One more than each bin's middle, since a clone with no other mutation was only lucky.
_LOADS = _LOAD_EDGES + np.gradient(_LOAD_EDGES) / 2 + 0.5
# A site's odds of mutation over its context's, as a log; and their spread at trust 0 and 1.
_EXCESS, _SPREADS = np.linspace(-3, 4.5, 16), (1.0, 0.6)
# The odds grow as one of these powers of the load, from the load at which the rates hold.
_POWERS, _USUAL_LOAD = np.array([0.6, 1, 1.4]), 15
# How firmly the context says which base a site mutates to.
_FIRMNESS, _ANY_BASE = 4, 0.4
# Species differ this many times more often at the sites that mutate most.
_HOT_DIVERGENCE = 3
# A gene that is twice as far off has an eighth of the say on a base.
_KINSHIP = 3
# The chance that a gene has two alleles with two given bases at a site.
_TWO_ALLELES = 1e-3
_DISPERSION = 2
_PAIRS = np.array([np.isin(range(4), pair) for pair in combinations(range(4), 2)])


def proofread(drafts: Sequence[Draft], relatives: Relatives, profile: Sites | None) -> list[Draft]:
    """V drafts, each with its likeliest bases and its certainty."""
    # The first pass learns how contexts mutate from some drafts whose hottest bases are wrong.
    for _ in range(2):
        usual = _UsualOdds(drafts, profile)
        drafts = [
            _proofread(drafts, index, usual, relatives) if draft.variant.changes else draft
            for index, draft in enumerate(drafts)
        ]
    return list(drafts)


class _UsualOdds:
    """What the other drafts show of each context, blended with the profile as far as it fits."""

    def __init__(self, drafts: Sequence[Draft], profile: Sites | None) -> None:
        self.sites = [_sites(draft, str(index)) for index, draft in enumerate(drafts)]
        numbers = families(Frame([draft.variant.allele for draft in drafts])).tolist()
        family, p = {str(index): number for index, number in enumerate(numbers)}, Parameters()
        sites = joined(self.sites)
        owners = sites.gene.astype(int)
        self._own = self._profile = Rates(sites, family, p, owners)
        self._scale, self.trust = 1.0, 0.0
        if profile and sites.counts.any():
            self._profile = Rates(with_borrowed(profile, self.sites), family, p)
            own, theirs = self._own(sites, owners).rate, self._profile(sites).rate
            self._scale = sites.counts.sum() / (sites.exposure @ theirs).sum()

            def fit(trust: float) -> float:
                """Negative binomial, so that a few selected sites do not decide."""
                expected = self._blend(own, theirs, trust) * sites.exposure[:, None] + 1e-9
                spent = (sites.counts + _DISPERSION) * np.log(expected + _DISPERSION)
                return float((xlogy(sites.counts, expected) - spent).sum())

            self.trust = max(p.trusts, key=fit)

    def _blend(self, own: Floats, theirs: Floats, trust: float) -> Floats:
        rates: Floats = own ** (1 - trust) * (self._scale * theirs) ** trust
        return rates

    def __call__(self, index: int, at: Ints) -> Floats:
        """By site of a draft, germline base and new base."""
        sites, middle = self.sites[index].where(np.repeat(at, 4)), 2 * (CONTEXT // 2)
        bases = np.tile(np.arange(4), len(at))
        sites = sites._replace(context=sites.context & ~(3 << middle) | bases << middle)
        own = self._own(sites, np.full(len(bases), index)).rate
        rates = self._blend(own, self._profile(sites).rate, self.trust) if self.trust else own
        return rates.reshape(-1, 4, 4) * _USUAL_LOAD


def _sites(draft: Draft, gene: str) -> Sites:
    allele = draft.variant.allele
    columns, sites = sites_of(allele, CORE)
    rows, ours = draft.rows[:, columns], encode(allele.core)
    counts = base_counts(rows) * (np.arange(4) != ours[:, None])
    exposure = count_true(differ(rows, ours)).astype(float) @ (rows == ours)
    return sites._replace(gene=np.full(len(ours), gene), exposure=exposure, counts=counts * 1.0)


def _proofread(
    drafts: Sequence[Draft], index: int, usual: _UsualOdds, relatives: Relatives
) -> Draft:
    draft, allele = drafts[index], drafts[index].variant.allele
    rows, ours = draft.rows[:, first_column(allele) : CORE], encode(allele.core)
    others = usual.sites[index].counts.max(axis=1)
    at = np.flatnonzero((others > 0) & (others >= _CONTESTED * (rows == ours).sum(axis=0)))
    if not len(at):
        return draft
    wrong = differ(rows, ours)
    bins = np.searchsorted(_LOAD_EDGES, count_true(wrong)[:, None] - wrong[:, at], "right") - 1
    clone, site = np.nonzero(rows[:, at] < UNKNOWN)
    tally = np.zeros((len(at), 4, len(_LOADS)))
    np.add.at(tally, (site, rows[clone, at[site]], bins[clone, site]), 1)
    odds, spread = usual(index, at), np.interp(usual.trust, [0, 1], _SPREADS)
    prior = _prior(drafts, index)[at]
    alone = prior + _log_likelihood(tally, np.eye(4, dtype=bool), odds, spread)
    both = np.log(_TWO_ALLELES) + np.log(np.exp(prior) @ _PAIRS.T)
    both += _log_likelihood(tally, _PAIRS, _PAIRS / 2 @ odds, spread)
    best = alone.argmax(axis=1)
    carried = softmax(np.hstack([alone, both]), axis=1) @ np.vstack([np.eye(4), _PAIRS])
    columns = (at + first_column(allele)).tolist()
    mended = substituted(allele, dict(zip(columns, best.tolist(), strict=True)))
    return Draft(
        draft.variant if mended == allele else as_variant(mended, draft.rows, relatives),
        draft.rows,
        float(carried[np.arange(len(at)), best].prod()),
    )


def _prior(drafts: Sequence[Draft], index: int) -> Floats:
    """By base of the core and its value, as a log: from the template, and the other genes."""
    allele, template = drafts[index].variant[:2]
    kin = [template, *(draft.variant.allele for draft in drafts)]
    positions = np.array(allele.positions[: len(allele.core)])
    rows = np.array([encode(a.gapped.ljust(positions[-1], "."))[positions - 1] for a in kin])
    apart = (rows != encode(allele.core)).sum(axis=1)
    # Alleles of its own gene were told from it by the very bases in question.
    voters = np.flatnonzero((apart > radius(allele)) | (np.arange(len(kin)) == 0))
    weights = (apart[voters] + 1.0) ** -_KINSHIP
    votes = np.tensordot(weights, rows[voters, :, None] == np.arange(4), 1) / weights.sum()
    differing = min(_HOT_DIVERGENCE * (apart[voters].min() + 1) / len(positions), 0.5)
    chances = (1 - differing) * votes + differing / 4
    logs: Floats = np.log(chances / chances.sum(axis=1, keepdims=True))
    return logs


def _log_likelihood(tally: Floats, germline: Mask, usual: Floats, spread: float) -> Floats:
    """By site and row of `germline`, which marks the base or two that are not mutations.

    `tally` counts the clones by site, base and load, and `usual` is by site, row and new base.
    """
    usual = usual * ~germline
    mutants, total = ~germline @ tally, tally.sum(axis=1)
    curves = _EXCESS[:, None, None] + _POWERS[:, None] * np.log(_LOADS / (_USUAL_LOAD + 1))
    curves, level = curves.reshape(-1, len(_LOADS)).T, usual.sum(axis=2, keepdims=True)
    fits = xlogy(mutants.sum(axis=2, keepdims=True), level) + mutants @ curves
    fits -= np.einsum("sl,shlc->shc", total, np.log1p(level[..., None] * np.exp(curves)))
    weights = np.repeat(softmax(-0.5 * (_EXCESS / spread) ** 2), len(_POWERS)) / len(_POWERS)
    counts = tally.sum(axis=2)[:, None]
    shares = _FIRMNESS * usual / usual.sum(axis=2, keepdims=True) + _ANY_BASE
    logs: Floats = np.logaddexp.reduce(fits + np.log(weights), axis=2)
    return logs + _polya(counts, shares, ~germline) + _polya(counts, np.full(4, 2.0), germline)


def _polya(counts: Floats, shares: Floats, among: Mask) -> Floats:
    """The log chance of how clones divide among some bases, with a Dirichlet prior."""
    n, alpha = (counts * among).sum(axis=-1), (shares * among).sum(axis=-1)
    each = ((gammaln(counts + shares) - gammaln(shares)) * among).sum(axis=-1)
    logs: Floats = each + gammaln(alpha) - gammaln(alpha + n)
    return logs
