"""From weighed sequences to findings: their names, their evidence and what they may stand for."""

from collections.abc import Iterator

import numpy as np

from gls_airr.alignment.frames import first_column
from gls_airr.bases import BASES, UNKNOWN, Ints
from gls_airr.germline import Allele
from gls_airr.inference.evidence import SiteEvidence
from gls_airr.inference.findings import CALLED, REJECTED, Finding
from gls_airr.inference.naming import Variant
from gls_airr.inference.refine.evidence_counter import EvidenceCounter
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
    group, clones, known = posterior.group, verdict.clones, posterior.group.known_as(allele)
    member, probability = posterior.members.index(allele) >= 0, verdict.probability
    notable = member or probability >= group.parameters.possible
    shown, parent, ties = [known or allele], verdict.parent, []
    variant = Variant(allele, allele, (), ())
    if not known:
        variant = variant_of(group, allele, clones if notable else None)
        shown, parent = [variant.allele], variant.template if variant.changes else parent
    elif member:
        shown, unsure = resolve_tails(group, group.twins(allele), clones)
        ties = unsure + _hidden(posterior, allele, clones)
    sites = tuple(_sites(posterior, allele, parent)) if notable else ()
    for each in shown:
        # A draft is held to a novel allele's filters, and is its own template until it is restated.
        draft = each in group.repertoire.reference.drafts
        template = each.name if draft else variant.template.name if variant.changes else ""
        yield Finding(
            each,
            CALLED if member else REJECTED,
            probability,
            template,
            variant.changes,
            variant.aa_changes,
            ambiguous_with=tuple(other.name for other in ties),
            reason=verdict.doubt,
            compared_with=verdict.parent.name if verdict.parent else "",
            evidence=counter.evidence(each, group.reads[clones], verdict.mutations),
            filters=tuple(clone_filters(posterior, allele, clones)) if notable and template else (),
            sites=sites,
        )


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
    if not 0 < len(columns) <= group.parameters.other_gene or not group.same_length(parent).any():
        return
    distance = np.minimum(members.distance_to(row), members.distance_to(old))
    clones = np.flatnonzero(distance <= np.minimum(members.nearest().distance, FAR - 1))
    by_load = mutation.likelihood.by_load(distance[clones] + group.other_load[clones])
    levels = mutation.of_changes(parent, group.width, columns, row[columns])
    for i, column in enumerate(columns.tolist()):
        index, bases = column - first_column(parent), group.columns[column, clones]
        if index < len(parent.sequence):
            level = levels.at(i)
            yield SiteEvidence(
                f"{parent.sequence[index]}{parent.positions[index]}{BASES[row[column]]}",
                float((bases == row[column]).sum() / max((bases < UNKNOWN).sum(), 1)),
                *mutation.usual_shares(level, by_load, _USUAL_QUANTILE),
                int(level.people),
            )
