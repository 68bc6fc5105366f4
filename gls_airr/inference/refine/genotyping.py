"""One locus's genotype, from a starting set to findings."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from gls_airr.alignment.frames import CORE, Frame
from gls_airr.germline import Allele
from gls_airr.inference.clones import Clones
from gls_airr.inference.ends.genotyping import with_ends
from gls_airr.inference.findings import CALLED, REJECTED, Finding
from gls_airr.inference.naming import describe
from gls_airr.inference.paper.new_alleles import Call
from gls_airr.inference.profile.sites import Profile
from gls_airr.inference.refine import chimeras
from gls_airr.inference.refine.allele_set import AlleleSet
from gls_airr.inference.refine.conclusions import findings_of
from gls_airr.inference.refine.evidence_counter import EvidenceCounter, with_shares
from gls_airr.inference.refine.filters import decided
from gls_airr.inference.refine.groups import Group, j_groups, share_out, v_groups
from gls_airr.inference.refine.hypermutation import Hypermutation
from gls_airr.inference.refine.parameters import Parameters
from gls_airr.inference.refine.posterior import Posterior
from gls_airr.inference.refine.search import Search
from gls_airr.inference.repertoire import Repertoire
from gls_airr.inference.settings import RefineOptions
from gls_airr.inference.spreading import LARGE_LOCUS
from gls_airr.progress import Advance, unheeded
from gls_airr.workers import ordered_map, threaded_map

ABSENT_TEMPLATE = "a template whose reads all belong to another allele"


@dataclass(frozen=True)
class Model:
    profile: Profile | None = None
    parameters: Parameters = field(default_factory=Parameters)


class Refined(NamedTuple):
    findings: list[Finding]
    warnings: list[str]
    trust: float
    """The weight that the V genes gave the profile."""


def refine_locus(
    repertoire: Repertoire,
    clones: Clones,
    start: Sequence[Allele],
    options: RefineOptions,
    model: Model,
    progress: Advance = unheeded,
) -> Refined:
    p, counter = model.parameters, EvidenceCounter(repertoire, clones, model.parameters)
    threads = repertoire.threads if len(clones.representative) >= LARGE_LOCUS else 1
    searches = [
        *_searches(v_groups(repertoire, clones, p), start, clones, model, threads),
        *_searches(j_groups(repertoire, clones, p), (), clones, model),
    ]
    order, parts = _largest_first([search.members for search in searches]), []
    sizes = np.cumsum([len(searches[i].members.alleles) + 1 for i in order])
    finished = ordered_map(_finish, (searches, counter), order, threads)
    for part, done in zip(finished, sizes.tolist(), strict=True):
        parts.append(part)
        # What came before the searches took about as long as they do.
        progress(1 + done / sizes[-1], 2)
    findings = with_shares(_distinct([finding for found, _ in parts for finding in found]))
    warnings = [warning for _, warning in parts if warning]
    trust = searches[0].posterior.mutation.prior.trust
    # The groups' columns make room for the counts over all clones.
    del searches, finished
    findings = with_ends(decided(findings, options, p), counter, repertoire, clones, options, p)
    return Refined(findings, warnings, trust)


def weigh_locus(
    repertoire: Repertoire,
    clones: Clones,
    alleles: Sequence[Allele],
    calls: Sequence[Call],
    options: RefineOptions,
    model: Model,
) -> Refined:
    """Findings for a V set that is taken as it is; only known J alleles are searched for."""
    p, counter = model.parameters, EvidenceCounter(repertoire, clones, model.parameters)
    known, groups = repertoire.v_frame, v_groups(repertoire, clones, p)
    shares = share_out(alleles, groups)
    posteriors = _posteriors(list(map(AlleleSet, groups, shares)), clones, model)
    findings = []
    for posterior, share in zip(posteriors, shares, strict=True):
        for allele in share:
            verdict = posterior.with_rivals(allele, posterior.weigh(allele, p.hopeless_log_odds))
            weighed = next(findings_of(allele, verdict, posterior, counter))
            findings.append(
                replace(
                    _as_it_is(allele, known, CALLED),
                    confidence=weighed.confidence,
                    compared_with=weighed.compared_with,
                    sites=weighed.sites,
                )
            )
    for call in calls:
        refused = replace(_as_it_is(call.allele, known, REJECTED), compared_with=call.template.name)
        if call.objection:
            findings.append(replace(refused, reason=call.objection))
    for template in dict.fromkeys(call.template for call in calls if call.sites):
        findings.append(replace(_as_it_is(template, known, REJECTED), reason=ABSENT_TEMPLATE))
    for search in _searches(j_groups(repertoire, clones, p), (), clones, model):
        search.drop()
        weighed_j = (findings_of(*pair, search.posterior, counter) for pair in search.standing())
        findings += decided([finding for each in weighed_j for finding in each], options, p)
    return Refined(counter.recount(_distinct(findings)), [], posteriors[0].mutation.prior.trust)


def _searches(
    groups: Sequence[Group], start: Sequence[Allele], clones: Clones, model: Model, threads: int = 1
) -> list[Search]:
    """Plain alleles are added first, so that their SNPs are not learned as mutations."""
    if not groups:
        return []
    shares = zip(groups, share_out(start, groups), strict=True)
    sets = threaded_map(lambda share: _starting_set(*share), shares, threads)
    unfitted, order = _posteriors(sets, clones, model, fit=False), _largest_first(sets)
    for i, alleles in zip(order, ordered_map(_add_plain, unfitted, order, threads), strict=True):
        # Another process has added them to its copy alone.
        for allele in alleles[len(sets[i].alleles) :]:
            sets[i].add(allele)
    return list(map(Search, _posteriors(sets, clones, model)))


def _largest_first(sets: Sequence[AlleleSet]) -> list[int]:
    return sorted(range(len(sets)), key=lambda i: -len(sets[i].group))


def _add_plain(posteriors: Sequence[Posterior], index: int) -> list[Allele]:
    # Its verdicts are not reported, so one under even odds need not be exact.
    Search(posteriors[index], hopeless=0).add_plain()
    return posteriors[index].members.alleles


def _starting_set(group: Group, alleles: Sequence[Allele]) -> AlleleSet:
    """The given alleles, and the most called of each gene that they leave out."""
    members = AlleleSet(group, [group.known_as(allele) or allele for allele in alleles])
    radius = group.parameters.gene_radius * group.visible.sum() / CORE
    for i in np.argsort(-group.call_counts, kind="stable")[: np.count_nonzero(group.call_counts)]:
        if (members.apart(group.known_rows[i]) > radius + 1).all():
            members.add(group.known.alleles[i])
    return members


def _posteriors(
    sets: Sequence[AlleleSet], clones: Clones, model: Model, fit: bool = True
) -> list[Posterior]:
    group = sets[0].group
    key = group.repertoire.locus, group.segment.name
    mutation = Hypermutation(sets, model.profile.sites.get(key) if model.profile else None, fit)
    large = chimeras.clone_templates(group.repertoire, clones, model.parameters)
    templates = [chimeras.set_templates(each) for each in sets if group.segment.numbered]
    return [
        Posterior(members, mutation, chimeras.joined([large, *templates[:i], *templates[i + 1 :]]))
        for i, members in enumerate(sets)
    ]


def _finish(shared: tuple[list[Search], EvidenceCounter], index: int) -> tuple[list[Finding], str]:
    search, counter = shared[0][index], shared[1]
    findings = [f for pair in search.run() for f in findings_of(*pair, search.posterior, counter)]
    if not search.unsettled:
        return findings, ""
    genes = ", ".join(dict.fromkeys(allele.gene for allele in search.unsettled))
    return findings, (
        f"the search for the alleles of {genes} stopped before it was stable. Look at the "
        "candidates of those genes, since one of them may belong in the set."
    )


def _as_it_is(allele: Allele, known: Frame, status: str) -> Finding:
    variant = describe(allele, known)
    if not variant.changes or allele in known.alleles:
        return Finding(allele, status)
    return Finding(allele, status, 0.0, variant.template.name, variant.changes, variant.aa_changes)


def _distinct(findings: Sequence[Finding]) -> list[Finding]:
    """One finding for each name: the called one, or else the likeliest."""
    ranked = sorted(findings, key=lambda finding: (finding.status != CALLED, -finding.confidence))
    return list({finding.allele.name: finding for finding in reversed(ranked)}.values())
