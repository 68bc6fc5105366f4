"""One locus's genotype, from a starting set to findings and warnings."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from gls_airr.alignment.frames import Frame, first_column
from gls_airr.bases import Mask
from gls_airr.germline import Allele
from gls_airr.inference.clones import Clones
from gls_airr.inference.diagnostics import diagnose
from gls_airr.inference.genotype import CALLED, REJECTED, Finding
from gls_airr.inference.library_artefacts import mask_starts, poor_window, primer_length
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
    warnings = []
    if primer := primer_length(repertoire, clones):
        mask_starts(repertoire, primer)
        warnings.append(
            f"the first {primer} V bases of the reads look like primer, and were ignored. If you "
            "know the primers' length, give it with --mask-5prime."
        )
    poor = poor_window(repertoire, clones)
    witness = Witness(repertoire, clones)
    searches = prepared_searches(repertoire, clones, start, poor)
    threads = repertoire.threads if len(clones.representative) > _PARALLEL_CLONES else 1
    largest_first = sorted(range(len(searches)), key=lambda i: -len(searches[i].group))
    shared = searches, witness, settings.refinement
    findings = [f for part in ordered_map(_finish, shared, largest_first, threads) for f in part]
    findings = with_shares(_distinct(findings))
    window = _imgt_span(repertoire, poor) or guards.crowded_window(findings)
    if window:
        warnings.append(
            f"IMGT positions {window[0]} to {window[1]} have many wrong or unknown bases across "
            "genes, as when read pairs barely overlap. No novel allele is called there; merge "
            "the pairs more strictly to get those positions back."
        )
    known = [*repertoire.known("V"), *repertoire.known("J")]
    leaders = bool(repertoire.reads.has_leader.mean() > 0.5)
    findings = witness.recount(_distinct(guards.guarded(findings, known, window, leaders)))
    warnings += diagnose(repertoire, clones, findings, settings.cluster)
    return findings, [f"{repertoire.locus}: {warning}" for warning in warnings]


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
    warnings = diagnose(repertoire, clones, findings, settings.cluster)
    if primer := primer_length(repertoire, clones):
        warnings.append(f"the reads seem to start with primer. Run with --mask-5prime {primer}.")
    if window := _imgt_span(repertoire, poor_window(repertoire, clones)):
        warnings.append(
            f"IMGT positions {window[0]} to {window[1]} have many wrong or unknown bases across "
            "genes. Distrust any novel allele there, or run without --no-refine."
        )
    return findings, [f"{repertoire.locus}: {warning}" for warning in warnings]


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


def _imgt_span(repertoire: Repertoire, columns: Mask) -> tuple[int, int] | None:
    """The IMGT positions of frame columns, in the commonest allele."""
    if not columns.any():
        return None
    allele = repertoire.known("V")[np.bincount(repertoire.reads.nearest).argmax()]
    ends = np.flatnonzero(columns)[[0, -1]] - first_column(allele)
    first, last = np.clip(ends, 0, len(allele.sequence) - 1)
    return allele.positions[first], allele.positions[last]
