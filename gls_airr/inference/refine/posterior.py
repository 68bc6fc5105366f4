"""The probability that a subject carries a candidate.

    P = 1 / (1 + Σ odds of each set that lacks it)

In such a set either its carriers come from hypermutation or an artefact (`hypotheses`), or a rival
sequence takes its place. docs/model.md has the assumptions.
"""

from collections.abc import Iterator, Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from gls_airr.bases import UNKNOWN, Floats, Ints
from gls_airr.germline import Allele
from gls_airr.inference.consensus import base_counts
from gls_airr.inference.naming import substituted
from gls_airr.inference.refine import hypotheses
from gls_airr.inference.refine.allele_set import AlleleSet
from gls_airr.inference.refine.candidate import Candidate, carries
from gls_airr.inference.refine.chimeras import Templates
from gls_airr.inference.refine.hypermutation import Hypermutation
from gls_airr.inference.refine.likelihood import Counts
from gls_airr.inference.refine.priors import Priors, usage
from gls_airr.inference.refine.proposals import Changes

_CERTAIN = 500.0


class Verdict(NamedTuple):
    clones: Ints
    """Those that fit it better than any other allele of the set."""
    mutations: Ints
    """Their mismatches to it."""
    gain: int
    """The mismatches that it explains."""
    parent: Allele | None
    log_odds: float
    """That its carriers are some allele's."""
    reason: str
    """The likeliest other explanation of them."""
    rivals: tuple[tuple[float, Allele], ...] = ()
    """The log odds of each rival against it, the likeliest first."""

    @property
    def probability(self) -> float:
        against = reduce(np.logaddexp, (odds for odds, _ in self.rivals), -self.log_odds)
        return float(expit(-against))

    @property
    def doubt(self) -> str:
        if self.rivals and self.rivals[0][0] > -self.log_odds:
            return hypotheses.RIVAL
        return self.reason


class Posterior:
    """Weighs candidates against a set as it stands."""

    def __init__(self, members: AlleleSet, mutation: Hypermutation, templates: Templates) -> None:
        self.members, self.mutation, self._templates = members, mutation, templates
        self.group, self.parameters = members.group, members.group.parameters
        self.priors = Priors(self.group)

    def candidate(self, allele: Allele) -> Candidate:
        return Candidate(allele, self.members, self.mutation, self._templates)

    def weigh(self, allele: Allele, hopeless: float) -> Verdict:
        """Without rivals, which take most of the time, and which adding and dropping do not ask.

        Under the `hopeless` log odds, artefacts are not tried either.
        """
        c, p = self.candidate(allele), self.parameters
        mutations = c.distance[c.clones]
        gain = int(np.minimum(c.nearest.distance[c.clones] - mutations, p.other_gene).sum())
        verdict = Verdict(c.clones, mutations, gain, c.parent, -_CERTAIN, hypotheses.NO_CLONES)
        if not len(c.carriers):
            return verdict
        likelihood = self.mutation.likelihood.by_fraction(c.counts, self.mutation.prior(c.level))
        # Its further SNPs are paid for below, where it meets the rivals that lack them.
        as_allele = self.priors.of_first_snp(allele, c.kin)
        as_allele += float(marginal(likelihood, usage(p, c.kin > 0, c.gene_ratio)))
        others = [hypotheses.HYPERMUTATION]
        if as_allele - likelihood[0] > hopeless:
            others += [each for artefact in hypotheses.ARTEFACTS for each in artefact(c, p)]
        marginals = marginal(likelihood, np.array([hypothesis.prior for hypothesis in others]))
        log_odds = min(as_allele - float(np.logaddexp.reduce(marginals)), _CERTAIN)
        return verdict._replace(log_odds=log_odds, reason=others[np.argmax(marginals)].reason)

    def with_rivals(self, allele: Allele, verdict: Verdict) -> Verdict:
        """Completes a verdict. Rivals can only lower it, so an unlikely one needs none."""
        if expit(verdict.log_odds) < self.parameters.possible or not self.parameters.rivals:
            return verdict
        c = self.candidate(allele)
        rivals = [(self._rival_log_odds(c, rival), rival) for rival in self._rivals(c)]
        return verdict._replace(rivals=tuple(sorted(rivals, key=lambda each: -each[0])))

    def against_mutation(self, index: int, variants: Sequence[Changes]) -> Floats:
        """The log odds of each variant of a member, against its hypermutation alone.

        Further hypotheses can only lower these odds, so for most variants this is the verdict.
        """
        if not variants:
            return np.empty(0)
        members, mutation, row = self.members, self.mutation, self.members.rows[index]
        parent, tally = members.alleles[index], members.tally(index, mutation.likelihood)
        columns, bases = np.array([next(iter(changes.items())) for changes in variants]).T
        counts = Counts(tally.carriers[columns, bases], tally.others[columns, 0])
        level = mutation.levels(parent, len(row)).at((columns, bases))
        weights = self.priors.snp_weights(row)
        rarest = weights[columns, bases]
        for i, changes in enumerate(variants):
            if len(changes) > 1:
                at, new = np.array(sorted(changes.items())).T
                linked = (
                    *self._linked_counts(index, at, new),
                    *mutation.joint(parent, len(row), at, new),
                )
                for values, value in zip((*counts, *level), linked, strict=True):
                    values[i] = value
                rarest[i] = weights[at, new].min()
        logs = mutation.likelihood.by_fraction(counts, mutation.prior(level))
        as_allele = marginal(logs, usage(self.parameters, True))
        log_odds: Floats = self.parameters.novel_log_odds + rarest + as_allele - logs[:, 0]
        return log_odds

    def _linked_counts(self, index: int, columns: Ints, bases: Ints) -> Counts:
        """A member's clones that have enough of several changes, and those that stay its own."""
        members, group, clones = self.members, self.group, self.members.clones(index)
        cells = group.columns[columns].take(clones, axis=1)
        saved = (cells == bases[:, None]).sum(0) - (
            cells == members.rows[index, columns, None]
        ).sum(0)
        loads = members.distance(index)[clones] + group.other_load[clones]
        carrying = carries(saved, cells, self.parameters)
        by_load = self.mutation.likelihood.by_load
        return Counts(by_load((loads - saved)[carrying]), by_load(loads[saved < 0]))

    def _rivals(self, c: Candidate) -> Iterator[Allele]:
        """Known alleles that fit about as well, and the candidate with one base changed."""
        group, p = self.group, self.parameters
        counts = base_counts(group.rows(c.clones[:: len(c.clones) // p.max_inspected + 1]))
        columns, shown = np.arange(group.width), group.shown(c.clones)
        own = counts[columns, c.row & 3]
        differing = group.known_rows != c.row
        theirs = counts[columns, group.known_rows & 3] * (group.known_rows < UNKNOWN)
        lost = ((own - theirs) * differing).sum(axis=1)
        # Known alleles that these clones cannot tell apart are reported as one, not as rivals.
        distinct = (differing & shown).any(axis=1) | c.novel
        # If no read spans a novel allele's changes, its clones all fit known alleles as well.
        exact = group.calls[c.clones[group.call_distance[c.clones] <= c.distance[c.clones]]]
        fitting = (3 * np.bincount(exact, minlength=len(lost)) > len(c.clones)) & c.novel
        near = np.flatnonzero(distinct & (lost <= own.max() + p.showing_clones) | fitting)
        rivals = [group.known.alleles[i] for i in near[np.argsort(lost[near], kind="stable")]]
        seen = {*self.members.keys, c.row.tobytes()}
        rivals = [a for a in rivals if group.key(a) not in seen][: p.rivals]
        needed = np.maximum(p.rival_share * counts.sum(axis=1), p.showing_clones)
        changes = (counts >= needed[:, None]) & shown[:, None]
        template = int(differing.sum(axis=1).argmin())
        if c.novel and group.same_length(c.allele)[template]:
            snps = np.flatnonzero(differing[template])
            changes[snps, group.known_rows[template, snps] & 3] = True
        changes &= c.row[:, None] != np.arange(4)
        rivals += [substituted(c.allele, {i: base}) for i, base in np.argwhere(changes).tolist()]
        for rival in rivals:
            if (key := group.key(rival)) not in seen:
                seen.add(key)
                yield group.known_as(rival) or rival

    def _rival_log_odds(self, c: Candidate, rival: Allele) -> float:
        """The rival alone, against the candidate alone or with it."""
        group, p, mutation = self.group, self.parameters, self.mutation
        row = group.row(rival)
        distance, changed = self.members.distance_to(row), np.flatnonzero(row != c.row)
        clones = np.flatnonzero(np.minimum(distance, c.distance) < c.nearest.distance)
        saved = distance - c.distance
        ours = self._own(c.carrying(clones, saved, changed), c.distance, c.allele, rival)
        theirs = self._own(c.carrying(clones, -saved, changed), distance, rival, c.allele)
        counts = Counts(c.by_load(ours, c.distance), c.by_load(theirs, distance))
        by_fraction = mutation.likelihood.by_fraction
        forward = by_fraction(counts, mutation.prior(c.level_of(rival, c.row)))
        back = by_fraction(Counts(*counts[::-1]), mutation.prior(c.level_of(c.allele, row)))
        prior = self.priors.of_sequence(rival) - self.priors.of_sequence(c.allele)
        cost = self.priors.of_first_snp(rival)
        if (np.delete(self.members.apart(row), [c.index] * (c.index >= 0)) == 1).any():
            # Its carriers may be a neighbour's mutants, which is free unless they are too many.
            as_allele = self.weigh(rival, p.hopeless_log_odds).log_odds if c.index >= 0 else -np.inf
            cost = min(cost + np.logaddexp(0, -as_allele), 0)
        both = marginal(forward, usage(p, True)) + cost
        return float(prior + forward[0] - np.logaddexp(back[0], both))

    def _own(self, carriers: Ints, distance: Ints, allele: Allele, opponent: Allele) -> Ints:
        """Partial reads of two known alleles must not add up to a novel mosaic of them."""
        if self.group.known_as(allele) or not self.group.known_as(opponent):
            return carriers
        return carriers[distance[carriers] < self.group.call_distance[carriers]]


def marginal(log_likelihood: Floats, prior: Floats) -> Floats:
    """Over the last axis."""
    logs = log_likelihood + np.log(prior, where=prior > 0, out=np.full(prior.shape, -np.inf))
    total: Floats = np.logaddexp.reduce(logs, axis=-1)
    return total
