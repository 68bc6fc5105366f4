"""The level that hypermutation is expected to give any change of any allele, in this sample."""

from collections.abc import Sequence
from math import comb

import numpy as np

from gls_airr.alignment.frames import Frame, framed
from gls_airr.bases import Floats, Ints, count_true
from gls_airr.germline import Allele
from gls_airr.inference.profile.sites import Sites, joined, sites_of
from gls_airr.inference.refine.allele_set import AlleleSet
from gls_airr.inference.refine.likelihood import LEVELS
from gls_airr.inference.refine.rates import Rates, Usual
from gls_airr.inference.refine.sample_fit import fitted
from gls_airr.inference.refine.site_prior import Level, SitePrior
from gls_airr.inference.refine.tallies import sample_likelihood, sample_sites


class Hypermutation:
    def __init__(self, sets: Sequence[AlleleSet], profile: Sites | None, fit: bool) -> None:
        self.parameters = p = sets[0].group.parameters
        self.likelihood = sample_likelihood(sets)
        sites, counts, owners = sample_sites(sets, self.likelihood)
        families = {a.gene: each.group.family for each in sets for a in each.group.known.alleles}
        self._owners = Frame([allele for each in sets for allele in each.alleles]).rows
        self._own = Rates(sites, families, p, owners)
        self._profile = Rates(profile, families, p) if profile else None
        self._levels: dict[tuple[Allele, int], Level] = {}
        self.prior = SitePrior.unfitted(p, profile is not None)
        if fit and len(sites.gene):
            rates, threads = self._rates(sites, owners), sets[0].group.repertoire.threads
            self.prior = fitted(self.prior, self.likelihood, sites, counts, rates, threads)
        for members in sets:
            self._work_out(members.alleles, members.group.width)

    def _rates(self, sites: Sites, owners: Ints) -> tuple[Usual, Usual]:
        own = self._own(sites, owners)
        return own, self._profile(sites) if self._profile else own

    def levels(self, allele: Allele, width: int) -> Level:
        """By frame column and new base."""
        if (allele, width) not in self._levels:
            self._work_out([allele], width)
        return self._levels[allele, width]

    def _work_out(self, alleles: Sequence[Allele], width: int) -> None:
        if alleles:
            level = self._levels_at(alleles, width, np.arange(width))
            for i, allele in enumerate(alleles):
                self._levels[allele, width] = level.at(slice(i * width, (i + 1) * width))

    def _levels_at(self, alleles: Sequence[Allele], width: int, wanted: Ints) -> Level:
        """The wanted columns of one allele after another."""
        parts, owners = [], []
        for allele in alleles:
            columns, sites = sites_of(allele, width)
            # A column that the allele lacks is like its nearest.
            parts.append(sites.where((wanted - columns[0]).clip(0, len(columns) - 1)))
            # Its clones were counted under the allele that is most like it.
            owners.append(count_true(self._owners[:, :width] != framed(allele)[:width]).argmin())
        return self.prior.level(*self._rates(joined(parts), np.repeat(owners, len(wanted))))

    def of_changes(self, parent: Allele, width: int, columns: Ints, bases: Ints) -> Level:
        """Few sites of a rival are ever asked for, so those alone are worked out."""
        if (parent, width) in self._levels:
            return self._levels[parent, width].at((columns, bases))
        return self._levels_at([parent], width, columns).at((np.arange(len(columns)), bases))

    def joint(self, parent: Allele, width: int, columns: Ints, bases: Ints) -> Level:
        """The level at which a parent's clones gain enough of these bases to be carriers."""
        p, each = self.parameters, self.of_changes(parent, width, columns, bases)
        if len(columns) == 1:
            return each.at(0)
        chances = np.maximum(p.linkage * each.odds / (1 + p.linkage * each.odds), 1e-6)
        chances[1:] = np.maximum(chances[1:], p.tandem_chance * (columns[1:] == columns[:-1] + 1))
        needed = int(p.carrier_share * len(columns)) + 1
        # The likeliest changes stand for all choices of that many, so not every choice counts.
        ways = float(comb(len(columns), needed)) ** 0.5
        odds = np.sort(chances)[-needed:].prod() * ways / p.linkage
        odds, rarest = (
            np.minimum(odds, p.most_linked * np.sort(each.odds)[-needed]),
            each.at(each.odds.argmin()),
        )
        # In proportion to its level, it varies between people as its rarest change does.
        ratio = min(max(odds / (rarest.odds + 1e-12), 1e-6), 1)
        return Level(
            odds,
            rarest.doubt * ratio,
            rarest.correlation * ratio,
            rarest.selectable * ratio**2,
            rarest.people,
        )

    def usual_shares(self, level: Level, clones: Floats, quantile: float) -> tuple[float, float]:
        """The mean share of carriers among clones in these load bins, and a quantile of it."""
        prior = self.prior(level).ravel()
        odds = np.exp(LEVELS)[:, None, None] * self.likelihood.curves
        shares = ((odds / (1 + odds)) @ clones).ravel() / max(clones.sum(), 1)
        high = np.quantile(shares, quantile, weights=prior, method="inverted_cdf")
        return float(shares @ prior), float(high)
