"""Alleles that differ only in their ends, and how much of each end the clones establish."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from math import log
from typing import NamedTuple

import numpy as np
from scipy.special import logsumexp

from gls_airr.alignment.frames import Frame, first_column
from gls_airr.bases import BASES, UNKNOWN, Floats, Mask
from gls_airr.germline import Allele
from gls_airr.inference.clones import Clones
from gls_airr.inference.d_alleles.junctions import joins_of, judged_clones
from gls_airr.inference.ends.stretches import End, EndReader, Stretches, joined
from gls_airr.inference.ends.trimming import (
    Sites,
    Trimming,
    plain_fits,
    shares_of,
    spread_of,
    weigh,
)
from gls_airr.inference.evidence import SiteEvidence
from gls_airr.inference.families import families
from gls_airr.inference.findings import CALLED, POSSIBLE, Finding
from gls_airr.inference.naming import describe, substituted
from gls_airr.inference.refine.evidence_counter import EvidenceCounter
from gls_airr.inference.refine.filters import decided
from gls_airr.inference.refine.parameters import Parameters
from gls_airr.inference.repertoire import Repertoire
from gls_airr.inference.settings import RefineOptions
from gls_airr.loci import LOCUS, J, V

# A person has about 1,500 possible changes in these bases, and one in three people has one.
_NOVEL_LOG_ODDS = -8.5
# If another allele of the gene has the base; and if the whole sequence is a reference allele.
_IN_GENE_LOG_ODDS, _KNOWN_LOG_ODDS = -5.5, -2.5
_SECOND_CHANGE_LOG_ODDS = -4.0
# A base is established if it fits this much better than any other.
_ESTABLISHED = log(100)
_IMITATED = "trimming and added bases could have made it"
_REPLACED = "its clones have another base where it is trimmed"

Changes = Mapping[int, int]


def with_ends(
    findings: Sequence[Finding],
    counter: EvidenceCounter,
    repertoire: Repertoire,
    clones: Clones,
    options: RefineOptions,
    p: Parameters,
) -> list[Finding]:
    """The findings of a locus with their ends inferred, and their clones counted anew."""
    joins = joins_of(repertoire, judged_clones(repertoire, clones))
    search = _EndSearch(findings, counter, repertoire, options, p)
    # A draft's own end is unknown, so what looks like the start of J may be the tail of V.
    for segment in () if repertoire.has_drafts() else (V, J):
        own = [finding for finding in findings if finding.allele.kind is segment]
        called = sorted((f for f in own if f.status == CALLED), key=lambda f: -f.evidence.clones)
        if called and len(joins.reads):
            # A possible allele may have another end, so its clones must not count for the others.
            alleles = [f.allele for f in (*called, *(f for f in own if f.status == POSSIBLE))]
            reader = EndReader(repertoire, joins, segment, alleles, p)
            search.run(reader, [End.of(finding.allele, p) for finding in called])
    counted = counter.recount(list(search.findings.values()))
    return [_with_span(finding, search.doubted.get(finding.allele, True), p) for finding in counted]


def _with_span(finding: Finding, doubted: Mask | bool, p: Parameters) -> Finding:
    """Its span reaches as far into its end as every base is established."""
    if finding.status != CALLED:
        return finding
    end, evidence = End.of(finding.allele, p), finding.evidence
    places, positions = end.places[end.depths >= 0], finding.allele.positions
    if not len(places) or not evidence.last_position:
        return finding
    sure = int(np.append(np.broadcast_to(doubted, len(end.places))[end.depths >= 0], True).argmax())
    if finding.allele.kind.numbered:
        last = positions[places[0] + sure - 1]
        evidence = replace(
            evidence, last_position=last if sure else min(last, evidence.last_position)
        )
    else:
        first = positions[places[0] - sure + 1]
        evidence = replace(
            evidence, first_position=first if sure else max(first, evidence.first_position)
        )
    return replace(finding, evidence=evidence)


class _Seen(NamedTuple):
    end: End
    stretches: Stretches
    sites: Sites


class _Option(NamedTuple):
    log_odds: float
    alone: float
    base: int
    finding: Finding


class _EndSearch:
    def __init__(
        self,
        findings: Sequence[Finding],
        counter: EvidenceCounter,
        repertoire: Repertoire,
        options: RefineOptions,
        p: Parameters,
    ) -> None:
        self.findings = {finding.allele.name: finding for finding in findings}
        self.doubted: dict[Allele, Mask] = {}
        self._counter, self._repertoire, self._options, self._p = counter, repertoire, options, p

    def run(self, reader: EndReader, ends: list[End]) -> None:
        """For the called alleles of one segment, the commonest first."""
        shown = [(end, s) for end in ends if len((s := reader.stretches(end)).reads)]
        if not shown:
            return
        inners = [end.inner for end, _ in shown]
        # The clones of two alleles that differ only here would blur what is learned.
        single = [i for i, inner in enumerate(inners) if inners.count(inner) == 1] or [0]
        self._trimming = Trimming(joined([shown[i][1] for i in single]))
        waiting = [_Seen(end, s, self._trimming.sites(s)) for end, s in shown]
        self._spread = spread_of([waiting[i].sites for i in single])
        self._ends, self._families = ends, dict[Allele, int]()
        self._known = Frame(self._repertoire.known(ends[0].allele.segment))
        # A new allele joins the queue, since it may have a further change.
        for seen in waiting:
            alone = plain_fits(seen.sites, 1)
            fits = np.maximum(plain_fits(seen.sites, 0.3), alone)
            alone[np.arange(len(alone)), seen.sites.germline] = -np.inf
            for site, base in _forks(seen.end, ends):
                fits[site], alone[site, base] = 0, -np.inf
            doubted = self.doubted[seen.end.allele] = alone.max(axis=1) > -_ESTABLISHED
            for site in np.flatnonzero(fits.max(axis=1) > -_KNOWN_LOG_ODDS).tolist():
                if finding := self._other_base(seen, site, fits[site]):
                    doubted[site] = finding.status != CALLED
                if finding and finding.status == CALLED:
                    ends.append(end := End.of(finding.allele, self._p))
                    s = reader.stretches(end)
                    waiting.append(_Seen(end, s, self._trimming.sites(s)))
                    if self.findings[seen.end.allele.name].status != CALLED:
                        break

    def _other_base(self, seen: _Seen, site: int, fits: Floats) -> Finding | None:
        """The likeliest, if it is at least possible. It joins the findings."""
        parent, sites = self.findings[seen.end.allele.name], seen.sites
        bases = np.flatnonzero(fits > -_KNOWN_LOG_ODDS).tolist()
        options = [
            option for base in bases for option in self._weighed(seen, site, base, fits[base])
        ]
        if not options:
            return None
        log_odds, alone, base, finding = max(options, key=lambda option: option.log_odds)
        total = logsumexp([0, *(option.log_odds for option in options)])
        confidence = parent.confidence * float(np.exp(log_odds - total))
        earlier = self.findings.get(finding.allele.name)
        if confidence < self._p.possible or (earlier and earlier.status == CALLED):
            return None
        carriers = seen.stretches.reads[sites.counted[site] & (sites.bases[site] == base)]
        loads = self._repertoire.reads.mismatches[carriers]
        position = parent.allele.positions[seen.end.places[site]]
        change = f"{BASES[sites.germline[site]]}{position}{BASES[base]}"
        shown = SiteEvidence(change, *shares_of(sites, site, base, self._spread), people=0)
        finding = self._decide(
            replace(
                finding,
                confidence=confidence,
                evidence=self._counter.evidence(finding.allele, carriers, loads),
                sites=(*parent.sites * parent.novel, shown),
            )
        )
        if finding.status == CALLED:
            ties = tuple(name for name in parent.ambiguous_with if name != finding.allele.name)
            left = parent.confidence * (1 - alone)
            self._decide(replace(parent, confidence=left, reason=_REPLACED, ambiguous_with=ties))
        return finding

    def _weighed(self, seen: _Seen, site: int, base: int, fit: float) -> Iterator[_Option]:
        """The base by itself, and with a further change that most of its clones have."""
        selected = not LOCUS[self._repertoire.locus].has_d
        relatives = self._relatives(seen.end, site, base)
        for changes, sites in (({site: base}, seen.sites), *self._with_second(seen, site, base)):
            finding, prior = self._variant(seen.end, changes)
            if fit + prior > 0:
                weight = weigh(sites, site, base, self._spread, selected, relatives)
                yield _Option(weight.log_odds + prior, weight.alone, base, finding)

    def _relatives(self, end: End, site: int, base: int) -> float:
        """The clones of its family's other alleles that have the base there, over its own."""
        if not end.allele.kind.numbered:
            return 0
        if len(self._families) < len(self._ends):
            alleles = [each.allele for each in self._ends]
            self._families = dict(zip(alleles, families(Frame(alleles)).tolist(), strict=True))
        clones = sum(
            self.findings[other.allele.name].evidence.clones
            for other in self._ends
            if self._families[other.allele] == self._families[end.allele]
            and other.inner != end.inner
            and base in other.bases[other.depths == end.depths[site]]
        )
        return clones / max(self.findings[end.allele.name].evidence.clones, 1)

    def _with_second(self, seen: _Seen, site: int, base: int) -> Iterator[tuple[Changes, Sites]]:
        sites, s = seen.sites, seen.stretches
        carriers = sites.bases[site] == base
        for later in range(site + 1, len(sites.germline)):
            theirs = sites.bases[later, carriers & sites.counted[site]]
            counts = np.bincount(theirs[theirs < UNKNOWN], minlength=4)
            if (second := int(counts.argmax())) != sites.germline[later]:
                changes = {site: base, later: second}
                follows = self._trimming.sites(s.with_germline({later: second})).follows
                yield changes, sites._replace(follows=np.where(carriers, follows, sites.follows))
                return

    def _decide(self, finding: Finding) -> Finding:
        [finding] = decided([finding], self._options, self._p)
        self.findings[finding.allele.name] = finding
        return finding

    def _variant(self, end: End, changes: Changes) -> tuple[Finding, float]:
        """The allele with other bases at sites of its end, and its prior log odds."""
        known, parent = self._known, self.findings[end.allele.name]
        if not parent.novel and parent.allele not in known.alleles:
            known = Frame([*known.alleles, parent.allele])
        columns = {first_column(end.allele) + int(end.places[s]): b for s, b in changes.items()}
        prefer = [float(a.name in (parent.allele.name, parent.template)) for a in known.alleles]
        variant = describe(substituted(parent.allele, columns), known, prefer)
        finding = Finding(variant.allele, reason=_IMITATED, compared_with=parent.allele.name)
        if not variant.changes:
            return finding, _KNOWN_LOG_ODDS
        finding = replace(
            finding,
            template=variant.template.name,
            changes=variant.changes,
            aa_changes=variant.aa_changes,
        )
        (column, base), *further = columns.items()
        kin = known.rows[[allele.gene == parent.allele.gene for allele in known.alleles]]
        prior = _IN_GENE_LOG_ODDS if base in kin[:, column : column + 1] else _NOVEL_LOG_ODDS
        return finding, prior + _SECOND_CHANGE_LOG_ODDS * len(further)


def _forks(end: End, ends: Sequence[End]) -> Iterator[tuple[int, int]]:
    """The site and base at which each other end of the same inner bases leaves this one."""
    inner = end.inner
    for other in (each for each in ends if each is not end and each.inner == inner):
        theirs = dict(zip(other.depths.tolist(), other.bases.tolist(), strict=True))
        for site, (depth, base) in enumerate(zip(end.depths, end.bases, strict=True)):
            if theirs.get(depth, base) != base:
                yield site, theirs[depth]
                break
