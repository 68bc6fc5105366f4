"""From weighed sequences to findings: their names, their evidence and what they may stand for."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from gls_airr.alignment.frames import first_column
from gls_airr.bases import BASES, UNKNOWN, Ints
from gls_airr.germline import Allele
from gls_airr.inference.genotype import CALLED, REJECTED, Finding, SiteEvidence
from gls_airr.inference.refine.evidence import EvidenceCounter
from gls_airr.inference.refine.filters import clone_filters
from gls_airr.inference.refine.groups import FAR
from gls_airr.inference.refine.names import variant_of
from gls_airr.inference.refine.posterior import Posterior, Verdict
from gls_airr.inference.refine.tails import resolve_tails

_USUAL_QUANTILE = 0.99


def findings_of(
    allele: Allele, verdict: Verdict, posterior: Posterior, counter: EvidenceCounter
) -> Iterator[Finding]:
    """A member of the search's set is marked as called until `filters` has decided."""
    group, members, clones = posterior.group, posterior.members, verdict.clones
    member = members.index(allele) >= 0
    notable = member or verdict.probability >= group.parameters.possible
    mutations = members.distance_to(group.row(allele))[clones]
    finding = Finding(
        group.known_as(allele) or allele,
        CALLED if member else REJECTED,
        verdict.probability,
        reason=verdict.doubt,
        compared_with=verdict.parent.name if verdict.parent else "",
    )
    shown = [finding.allele]
    if not group.known_as(allele):
        variant = variant_of(group, allele, clones if notable else None)
        shown = [variant.allele]
        if variant.changes:
            finding = replace(
                finding,
                template=variant.template.name,
                changes=variant.changes,
                aa_changes=variant.aa_changes,
                filters=tuple(clone_filters(posterior, allele, clones)) if notable else (),
            )
    elif member:
        shown, unsure = resolve_tails(group, group.twins(allele), clones)
        hidden = _hidden(posterior, allele, clones)
        finding = replace(finding, ambiguous_with=tuple(a.name for a in (*unsure, *hidden)))
    if notable:
        parent = variant.template if finding.novel else verdict.parent
        finding = replace(finding, sites=tuple(_sites(posterior, allele, parent)))
    for each in shown:
        evidence = counter.evidence(each, group.reads[clones], mutations)
        own = replace(finding, allele=each, evidence=evidence)
        if each in group.repertoire.reference.drafts:
            # It is held to a novel allele's filters, and is its own template until it is restated.
            filters = tuple(clone_filters(posterior, allele, clones)) if notable else ()
            own = replace(own, template=each.name, filters=filters)
        yield own


def _hidden(posterior: Posterior, allele: Allele, clones: Ints) -> list[Allele]:
    """Known alleles outside the set that differ only where its clones show nothing."""
    group = posterior.group
    differing = group.known_rows != group.row(allele)
    hidden = differing.any(axis=1) & ~(differing & group.shown(clones)).any(axis=1)
    alleles = [group.known.alleles[i] for i in np.flatnonzero(hidden)]
    return [each for each in alleles if posterior.members.index(each) < 0]


def _sites(posterior: Posterior, allele: Allele, parent: Allele | None) -> Iterator[SiteEvidence]:
    """Each base that tells it from a near parent, beside what hypermutation gives there."""
    group, members, mutation = posterior.group, posterior.members, posterior.mutation
    if parent is None:
        return
    row, old = group.row(allele), group.row(parent)
    columns = np.flatnonzero((row != old) & (row < UNKNOWN) & (old < UNKNOWN))
    if len(columns) > group.parameters.other_gene or not group.same_length(parent).any():
        return
    distance = np.minimum(members.distance_to(row), members.distance_to(old))
    clones = np.flatnonzero(distance <= np.minimum(members.nearest().distance, FAR - 1))
    by_load = mutation.likelihood.by_load(distance[clones] + group.other_load[clones])
    for column in columns.tolist():
        index, bases = column - first_column(parent), group.columns[column, clones]
        if index < len(parent.sequence):
            level = mutation.levels(parent, group.width).at((column, row[column]))
            yield SiteEvidence(
                f"{parent.sequence[index]}{parent.positions[index]}{BASES[row[column]]}",
                float((bases == row[column]).sum() / max((bases < UNKNOWN).sum(), 1)),
                *mutation.usual_shares(level, by_load, _USUAL_QUANTILE),
                int(level.people),
            )
