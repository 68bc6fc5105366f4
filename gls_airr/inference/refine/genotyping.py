"""One locus's genotype, from a starting set to findings and warnings."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from gls_airr.alignment.frames import V_WIDTH, Frame
from gls_airr.germline import Allele
from gls_airr.inference.clones import Clones
from gls_airr.inference.genotype import CALLED, REJECTED, Finding
from gls_airr.inference.naming import describe
from gls_airr.inference.paper.new_alleles import Call
from gls_airr.inference.refine import guards, reasons
from gls_airr.inference.refine.evidence import Witness, with_shares
from gls_airr.inference.refine.findings import Judge
from gls_airr.inference.refine.groups import share_out, v_groups
from gls_airr.inference.refine.preparation import j_search, prepared_searches, scales_for
from gls_airr.inference.refine.search import Search
from gls_airr.inference.refine.working_set import WorkingSet
from gls_airr.inference.repertoire import Repertoire
from gls_airr.inference.settings import RefineOptions, Settings
from gls_airr.workers import ordered_map

_PARALLEL_CLONES = 20_000


def refine_locus(
    repertoire: Repertoire, clones: Clones, start: Sequence[Allele], settings: Settings
) -> tuple[list[Finding], list[str]]:
    witness = Witness(repertoire, clones)
    searches = prepared_searches(repertoire, clones, start, np.zeros(V_WIDTH, bool))
    threads = repertoire.threads if len(clones.representative) > _PARALLEL_CLONES else 1
    largest_first = sorted(range(len(searches)), key=lambda i: -len(searches[i].group))
    shared = searches, witness, settings.refinement
    findings = [f for part in ordered_map(_finish, shared, largest_first, threads) for f in part]
    findings = with_shares(_distinct(findings))
    findings = witness.recount(_distinct(guards.guarded(findings, (), None, True)))
    return findings, []


def weigh_locus(
    repertoire: Repertoire,
    clones: Clones,
    alleles: Sequence[Allele],
    calls: Sequence[Call],
    settings: Settings,
) -> tuple[list[Finding], list[str]]:
    """Findings for a V set that is taken as it is; only J alleles are searched for."""
    witness, known = Witness(repertoire, clones), Frame(repertoire.known("V"))
    groups = v_groups(repertoire, clones)
    shares = share_out(alleles, groups)
    sets = [WorkingSet(group, share) for group, share in zip(groups, shares, strict=True)]
    findings = []
    for scales, share in zip(scales_for(sets, repertoire, clones), shares, strict=True):
        for allele in share:
            verdict = scales.weigh(allele)
            finding = _as_it_is(allele, known, CALLED)
            findings.append(
                replace(finding, confidence=verdict.probability, compared_with=verdict.host)
            )
    for call in calls:
        refused = replace(_as_it_is(call.allele, known, REJECTED), compared_with=call.template.name)
        if call.objection:
            findings.append(replace(refused, reason=call.objection))
    for template in dict.fromkeys(call.template for call in calls if call.sites):
        findings.append(replace(_as_it_is(template, known, REJECTED), reason=reasons.STAND_IN))
    if search := j_search(repertoire, clones):
        search.add_known()
        judge = Judge(search.members, witness, settings.refinement)
        findings += judge.findings(search.standing(()))
    findings = witness.recount(_distinct(findings))
    return findings, []


def _finish(shared: tuple[list[Search], Witness, RefineOptions], index: int) -> list[Finding]:
    searches, witness, options = shared
    standing = searches[index].run()
    return Judge(searches[index].members, witness, options).findings(standing)


def _as_it_is(allele: Allele, known: Frame, status: str) -> Finding:
    variant = describe(allele, known)
    if not variant.changes or allele in known.alleles:
        return Finding(allele, status)
    return Finding(allele, status, 0.0, variant.template.name, variant.changes, variant.aa_changes)


def _distinct(findings: Sequence[Finding]) -> list[Finding]:
    """One finding for each name: the called one, or else the likeliest."""
    ranked = sorted(findings, key=lambda finding: (finding.status != CALLED, -finding.confidence))
    return list({finding.allele.name: finding for finding in reversed(ranked)}.values())
