"""Alleles that differ only in their ends, and how much of each end the clones establish."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import log

import numpy as np
from scipy.special import logsumexp

from gls_airr.alignment.frames import Frame, first_column
from gls_airr.bases import Floats, Ints, Mask
from gls_airr.germline import Allele
from gls_airr.inference.clones import Clones
from gls_airr.inference.d_alleles.junctions import Joins, joins_of, judged_clones
from gls_airr.inference.ends.stretches import End, EndReader, joined
from gls_airr.inference.ends.trimming import Sites, Trimming, plain_fits, spread_of, weigh
from gls_airr.inference.genotype import CALLED, POSSIBLE, Finding
from gls_airr.inference.naming import describe, substituted
from gls_airr.inference.refine.evidence import EvidenceCounter
from gls_airr.inference.refine.filters import decided
from gls_airr.inference.refine.parameters import Parameters
from gls_airr.inference.repertoire import Repertoire
from gls_airr.inference.settings import RefineOptions
from gls_airr.loci import LOCUS, J, Segment, V

# A person has about 1,500 possible changes in these bases, and one in three people has one.
_NOVEL_LOG_ODDS = -8.5
# If another allele of the gene has the base; and if the whole sequence is a reference allele.
_IN_GENE_LOG_ODDS, _KNOWN_LOG_ODDS = -5.5, -2.5
# A base is established if it fits this much better than any other.
_ESTABLISHED = log(100)
_IMITATED = "trimming and added bases could have made it"
_REPLACED = "its clones have another base where it is trimmed"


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
    by_name, unsure = {finding.allele.name: finding for finding in findings}, {}
    for segment in (V, J):
        unsure |= _EndSearch(by_name, segment, counter, repertoire, joins, options, p).run()
    return [_narrowed(f, unsure.get(f.allele)) for f in counter.recount(list(by_name.values()))]


def _narrowed(finding: Finding, place: int | None) -> Finding:
    """`place` is that of its innermost base that is not established."""
    if place is None:
        return finding
    positions, evidence = finding.allele.positions, finding.evidence
    if finding.allele.kind.numbered:
        evidence = replace(
            evidence, last_position=min(evidence.last_position, positions[place - 1])
        )
    elif evidence.last_position:
        evidence = replace(
            evidence, first_position=max(evidence.first_position, positions[place + 1])
        )
    return replace(finding, evidence=evidence)


class _EndSearch:
    def __init__(
        self,
        findings: dict[str, Finding],
        segment: Segment,
        counter: EvidenceCounter,
        repertoire: Repertoire,
        joins: Joins,
        options: RefineOptions,
        p: Parameters,
    ) -> None:
        """`findings` are by name, and are changed in place."""
        self._findings, self._counter, self._options, self._p = findings, counter, options, p
        self._known = Frame(repertoire.known(segment.name))
        self._selected = not LOCUS[repertoire.locus].has_d
        self._mismatches = repertoire.reads.mismatches
        own = [f for f in findings.values() if f.allele.kind is segment]
        called = sorted((f for f in own if f.status == CALLED), key=lambda f: -f.evidence.clones)
        self._ends = [End.of(finding.allele, p) for finding in called]
        self._reader = None
        if called and len(joins.reads):
            # A possible allele may have another end, so its clones must not count for these.
            alleles = [f.allele for f in (*called, *(f for f in own if f.status == POSSIBLE))]
            self._reader = EndReader(repertoire, joins, segment, alleles, p)

    def run(self) -> dict[Allele, int]:
        """Gives the place of each called allele's innermost base that is not established."""
        unsure = {
            end.allele: int(end.places[end.depths >= 0][0])
            for end in self._ends
            if end.depths[-1] >= 0
        }
        if self._reader is None:
            return unsure
        seen = [(end, s) for end in self._ends if len((s := self._reader.stretches(end)).reads)]
        if not seen:
            return unsure
        inners = [end.inner for end, _ in seen]
        # The clones of two alleles that differ only here would blur what is learned.
        single = [i for i, inner in enumerate(inners) if inners.count(inner) == 1] or [0]
        trimming = Trimming(joined([seen[i][1] for i in single]))
        waiting = [(end, s.reads, trimming.sites(s)) for end, s in seen]
        self._spread = spread_of([waiting[i][2] for i in single])
        # A new allele is searched in its turn, for a further change.
        for end, reads, sites in waiting:
            unsure.pop(end.allele, None)
            doubted = self._doubted(end, sites)
            for site, finding in self._candidates(end, reads, sites):
                if finding.status != CALLED:
                    doubted[site] = True
                    continue
                self._ends.append(new := End.of(finding.allele, self._p))
                waiting.append((new, reads, trimming.sites(self._reader.stretches(new))))
                doubted[site] = False
                break
            if doubted.any():
                unsure[end.allele] = int(end.places[doubted.argmax()])
        return unsure

    def _forks(self, end: End) -> list[tuple[int, int]]:
        """The site at which each other called end of the same allele leaves this one, and its base."""
        others = [e for e in self._ends if e.inner == end.inner and e.allele != end.allele]
        forks = []
        for other in others:
            theirs = dict(zip(other.depths.tolist(), other.bases.tolist(), strict=True))
            pairs = enumerate(zip(end.depths.tolist(), end.bases.tolist(), strict=True))
            forks += [
                (site, theirs[d]) for site, (d, base) in pairs if theirs.get(d, base) != base
            ][:1]
        return forks

    def _doubted(self, end: End, sites: Sites) -> Mask:
        fits = plain_fits(sites, 1)
        fits[np.arange(len(fits)), sites.germline] = -np.inf
        for fork in self._forks(end):
            fits[fork] = -np.inf
        return (fits.max(axis=1) > -_ESTABLISHED) & (end.depths >= 0)

    def _candidates(self, end: End, reads: Ints, sites: Sites) -> Iterator[tuple[int, Finding]]:
        """Those that are at least possible, the innermost first. Each joins the findings."""
        fits = np.maximum(plain_fits(sites, 0.3), plain_fits(sites, 1))
        for site, _ in self._forks(end):
            fits[site] = 0
        for site in np.flatnonzero(fits.max(axis=1) > -_KNOWN_LOG_ODDS).tolist():
            if finding := self._weighed(end, reads, sites, site, fits[site]):
                yield site, finding

    def _weighed(
        self, end: End, reads: Ints, sites: Sites, site: int, fits: Floats
    ) -> Finding | None:
        """The likeliest other base of a site. The three compete."""
        parent = self._findings[end.allele.name]
        column = first_column(end.allele) + int(end.places[site])
        options = []
        for base in np.flatnonzero(fits > -_KNOWN_LOG_ODDS).tolist():
            finding, prior = self._variant(parent, column, base)
            if fits[base] + prior > 0:
                weight = weigh(sites, site, base, self._spread, self._selected)
                options.append((weight.log_odds + prior, base, weight.alone, finding))
        if not options:
            return None
        log_odds, base, alone, finding = max(options)
        chance = np.exp(log_odds - logsumexp([0, *(option[0] for option in options)]))
        confidence, earlier = (
            parent.confidence * float(chance),
            self._findings.get(finding.allele.name),
        )
        if confidence < self._p.possible or (earlier and earlier.status == CALLED):
            return None
        carriers = reads[sites.counted[site] & (sites.bases[site] == base)]
        evidence = self._counter.evidence(finding.allele, carriers, self._mismatches[carriers])
        finding = self._decide(replace(finding, confidence=confidence, evidence=evidence))
        if finding.status == CALLED:
            left = tuple(name for name in parent.ambiguous_with if name != finding.allele.name)
            confidence = parent.confidence * (1 - alone)
            self._decide(
                replace(parent, confidence=confidence, reason=_REPLACED, ambiguous_with=left)
            )
        return finding

    def _decide(self, finding: Finding) -> Finding:
        [finding] = decided([finding], self._options, self._p)
        self._findings[finding.allele.name] = finding
        return finding

    def _variant(self, parent: Finding, column: int, base: int) -> tuple[Finding, float]:
        """The parent with one base changed, and its prior log odds."""
        known, allele = self._known, substituted(parent.allele, {column: base})
        if not parent.novel and parent.allele not in known.alleles:
            known = Frame([*known.alleles, parent.allele])
        prefer = [float(a.name in (parent.allele.name, parent.template)) for a in known.alleles]
        variant = describe(allele, known, prefer)
        finding = Finding(variant.allele, reason=_IMITATED, compared_with=parent.allele.name)
        if not variant.changes:
            return finding, _KNOWN_LOG_ODDS
        finding = replace(
            finding,
            template=variant.template.name,
            changes=variant.changes,
            aa_changes=variant.aa_changes,
            sites=parent.sites if parent.novel else (),
        )
        kin = [a.gene == parent.allele.gene for a in known.alleles]
        in_gene = column < known.rows.shape[1] and (known.rows[kin, column] == base).any()
        return finding, _IN_GENE_LOG_ODDS if in_gene else _NOVEL_LOG_ODDS
