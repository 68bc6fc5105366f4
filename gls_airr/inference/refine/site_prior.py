"""What hypermutation alone does at a site in this subject: a prior over its level and curve.

An ordinary site's level is a mixture of Beta distributions around the usual one. A selected site's
is high whatever the usual one is.
"""

from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from scipy.special import expit, exprel

from gls_airr.bases import Floats, Ints
from gls_airr.inference.refine.likelihood import LEVELS, level_prior
from gls_airr.inference.refine.parameters import Parameters
from gls_airr.inference.refine.rates import EVEN_RATE, Usual


class Level(NamedTuple):
    """What is expected of one change, or of an array of them."""

    odds: Floats
    """At the reference load."""
    doubt: Floats
    """The factor by which the want of other people's clones lowers the concentration."""
    correlation: Floats
    """Between the clones of one person, as the profile's people show it."""
    selectable: Floats
    """Its chance of being a selected site, over the average change's."""
    people: Ints

    def at(self, index: Any) -> "Level":
        return Level._make([values[index] for values in self])


@dataclass(frozen=True)
class SitePrior:
    """Everything after `parameters` is fitted to the sample."""

    parameters: Parameters
    trust: float
    """The weight of the profile's rates against the sample's own."""
    scale: float
    """The sample's mean rate over the profile's."""
    widening: float
    selected: Floats
    """The share of changes that are selected, for each kind of selection."""
    unseen: float
    """A further share of each kind, which the sample may hide."""

    @classmethod
    def unfitted(cls, p: Parameters, profiled: bool) -> "SitePrior":
        selected = np.full(len(p.selected_curves), p.selected_chance)
        widening = p.widenings[len(p.widenings) // 2]
        return cls(p, profiled / 2, 1, widening, selected, 0)

    def level(self, own: Usual, profile: Usual) -> Level:
        p, trust = self.parameters, self.trust
        odds = own.rate ** (1 - trust) * (self.scale * profile.rate) ** trust * p.reference_load
        clones = trust * profile.exposure / p.reference_load + p.family_clones
        variation = (
            p.spread_weight * trust * (profile.spread / np.maximum(profile.rate, 1e-12)) ** 2
        )
        return Level(
            odds,
            1 + p.profile_clones / clones,
            variation * odds / (1 + odds) ** 2,
            # Selection favours hot sites, but not only those.
            np.sqrt(odds / (EVEN_RATE * p.reference_load)),
            profile.people * (trust > 0),
        )

    def ordinary(self, level: Level) -> Floats:
        """By level."""
        p = self.parameters
        odds, doubt, correlation = (np.asarray(values)[..., None] for values in level[:3])
        inverse = self.widening * doubt / np.array(p.concentrations) + correlation
        concentration = np.maximum(1 / inverse, p.least_concentration)
        levels = level_prior(np.maximum(odds / (1 + odds), 1e-12), concentration)
        prior: Floats = np.array(p.concentration_weights, np.float32) @ levels
        return prior

    def __call__(self, level: Level) -> Floats:
        """By level and curve."""
        kinds = selection(self.parameters)
        # A sample may hide a few selected sites, but hardly at a change that seldom arises.
        selectable = np.asarray(level.selectable)[..., None]
        chances = selectable * self.selected + np.minimum(selectable, 1) ** 3 * self.unseen
        prior: Floats = self.ordinary(level)[..., None] * self.parameters.curve_weights
        prior += (chances @ kinds.reshape(len(kinds), -1)).reshape(prior.shape)
        prior /= 1 + chances.sum(axis=-1)[..., None, None]
        return prior


@cache
def selection(p: Parameters) -> Floats:
    """The prior of a selected site, by kind, level and curve."""
    prior = level_prior(*np.array(p.selected_level))[:, None] * np.array(p.selected_curves)[:, None]
    # Even under selection, one change cannot take much of a clone's first mutations.
    first = np.exp(LEVELS)[:, None] / exprel(-p.reference_load * np.array(p.saturations))
    prior *= expit(p.steepest[1] * np.log(p.steepest[0] * p.reference_load / first))
    return np.asarray(prior / prior.sum(axis=(1, 2), keepdims=True), float)
