"""From weighed sequences to named findings: called, possible or rejected."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import exp

import numpy as np

from gls_airr.alignment.frames import CORE, Frame, first_column
from gls_airr.bases import UNKNOWN, Floats, Ints
from gls_airr.germline import Allele
from gls_airr.inference.genotype import POSSIBLE, REJECTED, Finding
from gls_airr.inference.naming import Variant, describe, substituted
from gls_airr.inference.refine import reasons
from gls_airr.inference.refine.distant import DISTANT, unsettled
from gls_airr.inference.refine.evidence import Witness
from gls_airr.inference.refine.search import Weighed
from gls_airr.inference.refine.tails import resolve_tails
from gls_airr.inference.refine.weighing import Verdict
from gls_airr.inference.refine.working_set import WorkingSet
from gls_airr.inference.settings import RefineOptions

_POSSIBLE_ODDS = -3.0
# A change in many clones is worth a look even at long odds, if only the data are wanting.
_UNPROVEN_ODDS, _UNPROVEN_CLONES = -6.0, 20
# The log odds that one clone gives against a rival that differs in a base.
_ODDS_PER_BASE = 3.0
_THIN = 12
_LIGHT_LOAD = 2
_RELATED = 8
# A known allele with less of its gene than this needs the clones of a novel one, or a light one.
_MINOR = 0.15


class Judge:
    def __init__(self, members: WorkingSet, witness: Witness, options: RefineOptions) -> None:
        self.members, self.group = members, members.group
        self.witness, self.options = witness, options

    def findings(self, standing: Sequence[Weighed]) -> list[Finding]:
        findings = []
        claimed = np.zeros(len(self.group), bool)
        challenge = np.zeros(len(self.group))
        for _, verdict, member in standing:
            if not member:
                doubt = min(verdict.probability, 0.5)
                challenge[verdict.clones] = np.maximum(challenge[verdict.clones], doubt)
        for weighed in sorted(standing, key=lambda each: -each.verdict.log_odds):
            clones = weighed.verdict.clones
            for finding in self._findings(weighed, challenge[clones]):
                if finding.status == POSSIBLE and not weighed.member:
                    if claimed[clones].mean() > 0.5:
                        finding = replace(finding, status=REJECTED, reason=reasons.OUTDONE)
                    claimed[clones] = True
                findings.append(finding)
        return findings

    def variant(self, allele: Allele, clones: Ints, thorough: bool) -> Variant:
        """A novel allele takes the ends that no read shows from its template."""
        group, row = self.group, self.group.row(allele)
        apart = (group.known_rows != row).sum(axis=1) + 999 * (
            group.known.starts != first_column(allele)
        )
        if apart.min() >= 999:
            return describe(allele, group.known, group.call_counts, shown_tail=group.width - CORE)
        nearest = np.flatnonzero(apart == apart.min())
        best = nearest[group.call_counts[nearest].argmax()]
        twins = group.twins(group.known.alleles[best])
        template = resolve_tails(group, twins, clones)[0][0] if thorough else twins[0]
        changed = np.flatnonzero((group.row(template) != row) & (row < UNKNOWN))
        allele = substituted(template, {int(column): int(row[column]) for column in changed})
        if thorough and len(changed) > 3:
            prefer = [float(each == template) for each in group.known.alleles]
            return describe(allele, group.known, prefer, shown_tail=group.width - CORE)
        return describe(allele, Frame([template]), gaps=False)

    def _findings(self, weighed: Weighed, challenge: Floats) -> Iterator[Finding]:
        """`challenge` is, for each of its clones, the chance that an outsider is their allele."""
        allele, verdict, member = weighed
        group, clones = self.group, verdict.clones
        known = group.known_as(allele)
        mutations = self.members.distance_to(group.row(allele))[clones]
        finding = Finding(
            known or allele, confidence=verdict.probability, compared_with=verdict.host
        )
        shown = [finding.allele]
        if known is None:
            variant = self.variant(allele, clones, verdict.log_odds > _POSSIBLE_ODDS)
            shown = [variant.allele]
            if variant.changes:
                finding = replace(
                    finding,
                    template=variant.template.name,
                    changes=variant.changes,
                    aa_changes=variant.aa_changes,
                )
        elif member:
            shown, unsure = resolve_tails(group, group.twins(known), clones)
            hidden, doubt = self._rivals(known, clones)
            finding = replace(
                finding,
                ambiguous_with=tuple(each.name for each in (*unsure, *hidden)),
                confidence=1 / (1 / verdict.probability + doubt),
            )
        if member and len(clones):
            # If most of its clones may be another allele's, it may only stand in for that one.
            stand_in = float(np.quantile(challenge, 0.4, method="lower"))
            finding = replace(finding, confidence=finding.confidence * (1 - stand_in))
        for each in shown:
            evidence = self.witness.evidence(each, group.reads[clones], mutations)
            light = int((mutations <= _LIGHT_LOAD).sum())
            yield self._decided(replace(finding, allele=each, evidence=evidence), weighed, light)

    def _rivals(self, allele: Allele, clones: Ints) -> tuple[list[Allele], float]:
        """Known alleles that differ only where its clones show nothing, and the others' odds."""
        group, row = self.group, self.group.row(allele)
        rows = group.rows[clones[:400]]
        wanting = (rows < UNKNOWN).sum(axis=0) < min(2, len(rows))
        differing = group.known_rows != row
        outside = np.array([self.members.index(a) < 0 for a in group.known.alleles])
        hidden = outside & ~(differing & ~wanting).any(axis=1) & differing.any(axis=1)
        doubt = 0.0
        if len(clones) < _THIN:
            own = (rows == row).sum()
            others = {r.tobytes(): r for r in group.known_rows[outside & ~hidden]}.values()
            doubt = sum(exp(min(_ODDS_PER_BASE * ((rows == r).sum() - own), 9)) for r in others)
        return [group.known.alleles[i] for i in np.flatnonzero(hidden)], doubt

    def _decided(self, finding: Finding, weighed: Weighed, light: int) -> Finding:
        options, verdict, evidence = self.options, weighed.verdict, finding.evidence
        confidence, clones = (
            (options.min_novel_confidence, options.min_novel_clones)
            if finding.novel
            else (options.min_known_confidence, options.min_known_clones)
        )
        reason = verdict.reason
        if finding.confidence >= confidence and (weighed.member or confidence < 0.5):
            if evidence.clones < clones or self._may_have_converged(finding, verdict, light):
                reason = reasons.FEW_CLONES
            elif self._may_have_a_wrong_base(finding, weighed, light):
                reason = reasons.UNSETTLED
            elif self._may_be_one_clone(finding, verdict):
                reason = reasons.NO_JUNCTIONS
            else:
                return finding
            finding = replace(
                finding,
                confidence=min(finding.confidence, 0.5) if finding.novel else finding.confidence,
            )
        unproven = reason == reasons.FEW_LIGHT_CLONES and evidence.clones >= _UNPROVEN_CLONES
        possible = weighed.member or verdict.log_odds > (
            _UNPROVEN_ODDS if unproven else _POSSIBLE_ODDS
        )
        return replace(finding, status=POSSIBLE if possible else REJECTED, reason=reason)

    def _may_have_a_wrong_base(self, finding: Finding, weighed: Weighed, light: int) -> bool:
        exposed = len(finding.changes) >= DISTANT or light < 2
        return finding.novel and exposed and unsettled(self.members, weighed.allele)

    def _may_be_one_clone(self, finding: Finding, verdict: Verdict) -> bool:
        """With no junctions, only a large share in a mostly unmutated sample rules that out."""
        group = self.group
        seen = group.repertoire.reads.junction_seen[group.reads[verdict.clones]]
        if not finding.novel or np.median(seen) >= 18 or finding.evidence.junctions >= 5:
            return False
        related = self.members.apart(group.row(finding.allele)) <= _RELATED
        mutated = np.quantile(self.members.nearest().distance, 0.25) > _LIGHT_LOAD
        return bool(mutated or len(verdict.clones) < _MINOR * self.members.sizes()[related].sum())

    def _may_have_converged(self, finding: Finding, verdict: Verdict, light: int) -> bool:
        """A few mutated clones can share changes through selection; an exact copy cannot."""
        needed = self.options.min_novel_clones
        if finding.novel:
            return light < 2 and len(verdict.clones) < 2 * needed
        gene = [allele.gene == finding.allele.gene for allele in self.members.alleles]
        minor = len(verdict.clones) < min(_MINOR * self.members.sizes()[gene].sum(), needed)
        return bool(minor and not light)
