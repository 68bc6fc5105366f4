"""The search for a locus's D set: drop what the junctions do not need, and add what they show."""

from collections.abc import Collection, Iterator, Sequence
from functools import cache
from math import log
from typing import NamedTuple

import numpy as np
from scipy.special import expit, logsumexp

from gls_airr.alignment.frames import Frame
from gls_airr.bases import UNKNOWN, Floats, Ints, encode
from gls_airr.germline import Allele
from gls_airr.inference.d_alleles.likelihood import DModel
from gls_airr.inference.d_alleles.sites import Sites, germline_log_odds
from gls_airr.inference.naming import Variant, describe, substituted

# The search keeps what is likelier than not. The user's thresholds then decide what is called.
_KEPT = 0.5
# For one change at one site. A human D set allows about 2,000, and most people have none.
_NOVEL_LOG_ODDS = log(1e-4)
# Nearer to an end than this, trimming and added bases imitate a change too well.
END_MARGIN = 3
MIN_NOVEL_SHARE = 0.2
_MIN_PROPOSED = 4
_MAX_CHANGES = 3
# The usage that an allele may have, and the share of other alleles' clones that may pass for it.
_USAGES = np.geomspace(1e-4, 0.5, 18)
_LEAK, _LEAK_WITHOUT_D = 0.01, 0.0005
_LEAK_TO_NOVEL = 0.15
_BEYOND_DOUBT = 40.0


class Weighed(NamedTuple):
    allele: Allele
    confidence: float
    rival: str
    """The allele that would take most of its clones."""
    witnesses: int = 0
    """Of a novel allele: the fewest independent clones that show any of its changes."""


class DSet:
    def __init__(self, model: DModel, known: Sequence[Allele], lineage: Ints) -> None:
        self.model, self.known, self._lineage = model, tuple(known), lineage
        self.verdicts: dict[Allele, Weighed] = {}
        self._use(known)

    def _use(self, members: Sequence[Allele]) -> None:
        self.members = list(members)
        self.ratios = self.model.ratios(members)
        self.usage = self.model.usage(self.members)

    def sites(self, host: Allele, also: Collection[Allele] = ()) -> Sites:
        """The witnesses of the host's gene, and of the alleles in `also`."""
        own = np.array([a.gene == host.gene or a in also for a in self.members] + [False])
        rivals = self.ratios.mixed(self.usage * ~own)
        return Sites(self.model, host, float(self.usage[own].sum()), rivals, self._lineage)

    def prune(self, genes: Collection[str] | None = None) -> None:
        """Weigh each member, the rarest first, so that of two alike the commoner stays."""
        before = len(self.members)
        for allele in [self.members[i] for i in np.argsort(self.usage[:-1], kind="stable")]:
            if genes is not None and allele.gene not in genes:
                continue
            index = self.members.index(allele)
            others = self.usage * (np.arange(len(self.usage)) != index)
            rest = self.ratios.mixed(others)
            heirs = self._heirs(index, others, rest)
            verdict = self.verdicts[allele] = self._weigh(index, heirs, rest)
            if verdict.confidence < _KEPT:
                self.usage = np.delete(self.usage + self.usage[index] * heirs, index)
                del self.members[index]
                self.ratios = self.model.ratios(self.members)
        if len(self.members) < before:
            self.usage = self.model.usage(self.members)

    def _heirs(self, index: int, others: Floats, rest: Floats) -> Floats:
        """How a member's clones would be shared out among the others, whose mix is `rest`."""
        (clones, ratio), weights = self.ratios.rows[index], np.zeros(len(self.model))
        own, theirs = self.usage[index] * ratio, rest[clones]
        weights[clones] = own / (own + theirs) / theirs
        heirs: Floats = others * (self.ratios.summed(weights) + 1e-9)
        return heirs / float(heirs.sum())

    def _weigh(self, index: int, heirs: Floats, rest: Floats) -> Weighed:
        allele = self.members[index]
        odds = [self._needed(index, heirs, rest)]
        for other, usage in zip(self.members, self.usage, strict=False):
            if usage > self.usage[index] and len(sites := _differences(allele, other)) == 1:
                witnesses = self.sites(allele, [other]).at(sites[0])
                base = encode(allele.sequence)[sites[0]]
                odds.append(germline_log_odds(witnesses, base, allele.gene == other.gene))
        shown = []
        if allele not in self.known:
            own, codes = self.sites(allele), encode(allele.sequence)
            for site in _differences(allele, variant_of(allele, self.known).template):
                odds.append(germline_log_odds(own.at(site), codes[site]) + _NOVEL_LOG_ODDS)
                shown.append(int(own.counts()[site, codes[site]]))
        heir = int(heirs.argmax())
        rival = self.members[heir].name if heir < len(self.members) else ""
        return Weighed(allele, float(expit(min(odds))), rival, min(shown, default=0))

    def _needed(self, index: int, heirs: Floats, rest: Floats) -> float:
        """The log Bayes factor for a member, against its clones being its heirs'."""
        without = self.usage + self.usage[index] * heirs
        without[index] = 0
        leaks = np.append(np.full(len(self.members), _LEAK), _LEAK_WITHOUT_D)
        if (allele := self.members[index]) not in self.known:
            # A hot spot can lead from either allele of a gene to a sequence between the two.
            leaks[:-1][[other.gene == allele.gene for other in self.members]] = _LEAK_TO_NOVEL
        leak = float((heirs * without * leaks).sum())
        given, (near, own) = self.ratios.mixed(heirs), self.ratios.rows[index]
        rest = rest + self.usage[index] * given
        # Its usage comes from its heirs first, and then from all alleles alike.
        given /= rest
        room = min(float(self.usage[index]), 0.5)
        gains, close, far = own / rest[near], given[near], np.delete(given, near)

        @cache
        def elsewhere(taken: float) -> float:
            # Single precision is ample for numbers up to one, and three times as fast.
            return float(
                np.log(np.maximum(1 - taken * far, 1e-9), dtype=np.float32).sum(dtype=float)
            )

        def fit(usage: float) -> float:
            taken = min(usage, room)
            scale = 1 - (usage - taken)
            left = np.maximum(1 - taken * close, 1e-9) * scale + usage * gains
            return float(np.log(left).sum()) + elsewhere(taken) + len(far) * log(scale)

        absent = max(fit(min(leak, room)), 0)
        if (plain := fit(room) - absent) > _BEYOND_DOUBT:
            return plain
        return float(logsumexp([fit(usage) for usage in _USAGES]) - log(len(_USAGES)) - absent)

    def discover(self) -> None:
        """Each round gives a gene at most one more change."""
        genes = {allele.gene for allele in self.members}
        for _ in range(_MAX_CHANGES):
            new = [a for a in dict.fromkeys(self._proposals(genes)) if a not in self.verdicts]
            if not new:
                return
            self._use([*self.members, *new])
            self.prune({allele.gene for allele in new})
            genes = {allele.gene for allele in new if allele in self.members}

    def _proposals(self, genes: Collection[str]) -> Iterator[Allele]:
        by_use = [self.members[i] for i in np.argsort(-self.usage[:-1], kind="stable")]
        for gene in dict.fromkeys(allele.gene for allele in by_use if allele.gene in genes):
            host = next(allele for allele in by_use if allele.gene == gene)
            kin = [a for a in by_use if a.gene == gene and len(a.sequence) == len(host.sequence)]
            counts = self.sites(host).counts()
            shares = counts / np.maximum(counts.sum(axis=1, keepdims=True), 1)
            shares[counts < _MIN_PROPOSED] = shares[:END_MARGIN] = shares[-END_MARGIN:] = 0
            for codes in map(encode, (allele.sequence for allele in kin)):
                shares[np.flatnonzero(codes < UNKNOWN), codes[codes < UNKNOWN]] = 0
            site, base = divmod(int(shares.argmax()), 4)
            if shares[site, base] >= MIN_NOVEL_SHARE:
                variants = [substituted(allele, {site: base}) for allele in kin]
                yield variant_of(max(variants, key=self._gain), self.known).allele

    def _gain(self, allele: Allele) -> float:
        clones, ratio = self.model.support(allele)
        return float(np.log1p(0.01 * ratio / self.ratios.mixed(self.usage)[clones]).sum())


def variant_of(allele: Allele, known: Sequence[Allele]) -> Variant:
    """Named after the nearest known allele of its length, and of its own gene if that ties."""
    alike = [other for other in known if len(other.sequence) == len(allele.sequence)]
    return describe(allele, Frame(alike), [int(other.gene == allele.gene) for other in alike])


def _differences(first: Allele, second: Allele) -> list[int]:
    """The sites at which two alleles of one length differ; none if their lengths differ."""
    if len(first.sequence) != len(second.sequence):
        return []
    sites: list[int] = np.flatnonzero(encode(first.sequence) != encode(second.sequence)).tolist()
    return sites
