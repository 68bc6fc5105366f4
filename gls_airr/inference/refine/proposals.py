"""Candidates worth weighing: known alleles that clones prefer, common changes, and indels."""

from collections.abc import Iterator

import numpy as np

from gls_airr.alignment.frames import CORE, first_column
from gls_airr.bases import UNKNOWN, Codes, Floats, Ints
from gls_airr.germline import Allele
from gls_airr.inference.consensus import base_counts, consensus, from_row
from gls_airr.inference.naming import substituted
from gls_airr.inference.refine.allele_set import AlleleSet
from gls_airr.inference.refine.hypermutation import Hypermutation
from gls_airr.inference.refine.parameters import Parameters

Changes = dict[int, int]
"""New bases, by column."""


def known_proposals(members: AlleleSet) -> list[Allele]:
    """Reference alleles that are the best call of some clone, and fit it better than the set."""
    group = members.group
    better = group.call_distance < members.nearest().distance
    return [group.known.alleles[i] for i in np.unique(group.calls[better])]


def common_changes(members: AlleleSet, index: int, mutation: Hypermutation) -> list[Changes]:
    """Every change in a tenth of a member's clones."""
    p, carriers = members.group.parameters, members.tally(index, mutation.likelihood).carriers
    needed = max(p.listed_share * len(members.clones(index)), p.showing_clones)
    return [{column: base} for column, base in np.argwhere(carriers.sum(2) >= needed).tolist()]


def early_changes(members: AlleleSet, index: int, mutation: Hypermutation) -> Iterator[Changes]:
    """Changes that a member's lighter clones hold more often than expected, alone and linked."""
    group, allele, row = members.group, members.alleles[index], members.rows[index]
    p, likelihood, clones = group.parameters, mutation.likelihood, members.clones(index)
    carriers, others = members.tally(index, likelihood)
    totals = carriers.sum(axis=2)
    columns, bases = np.nonzero(totals >= p.showing_clones)
    carriers = carriers[columns, bases]
    seen = carriers.cumsum(axis=1)
    exposure = ((carriers + others[columns, 0]) * likelihood.exposure).cumsum(axis=1)
    odds = mutation.levels(allele, group.width).odds[columns, bases, None]
    expected = (exposure + likelihood.exposure[0]) * odds + 1e-9
    # Past a few carriers only the ratio counts: a site's true rate is known only roughly.
    excess = np.minimum(seen, p.telling_carriers) * (np.log(np.maximum(seen, 1) / expected) - 1)
    excess *= seen >= p.showing_clones
    best = excess.max(axis=1)
    needed = np.minimum(p.listed_share + 2 * totals / max(len(clones), 1), p.linked_share)
    needed[(row >= UNKNOWN)[:, None] | (row[:, None] == np.arange(4))] = np.inf
    bins = likelihood.bins(members.distance(index)[clones] + group.other_load[clones] - 1)
    for site in np.argsort(-best, kind="stable")[: p.proposed_sites].tolist():
        if best[site] >= p.proposed_excess:
            column, base = int(columns[site]), int(bases[site])
            yield {column: base}
            light = (group.columns[column].take(clones) == base) & (bins <= excess[site].argmax())
            if linked := _linked(
                group.rows(clones[light][: p.max_inspected]), row, column, needed, p
            ):
                yield linked


def _linked(carriers: Codes, row: Codes, at: int, needed: Floats, p: Parameters) -> Changes:
    """The changes that go with one. Its carriers may be a mix of an allele and mutants.

    `needed` is the share of them that each other change must have.
    """
    partners = base_counts(carriers)
    partners[at] = 0
    partners[partners < len(carriers) * needed] = 0
    if partners.max() < p.showing_clones:
        return {}
    column, base = divmod(int(partners.argmax()), 4)
    counts = base_counts(carriers[carriers[:, column] == base])
    usual, most = counts.argmax(axis=1), counts.max(axis=1)
    sure = (most > p.linked_share * counts.sum(axis=1)) & (most >= p.showing_clones)
    return {int(c): int(usual[c]) for c in np.flatnonzero(sure & (usual != row) & (row < UNKNOWN))}


def with_known_ends(members: AlleleSet, allele: Allele) -> Allele:
    """Where a candidate's clones show nothing, it takes the nearest known allele's bases."""
    group, row = members.group, members.group.row(allele)
    if group.known_as(allele) or not group.same_length(allele).any():
        return group.known_as(allele) or allele
    own = members.distance_to(row) < members.nearest(members.index(allele)).distance
    shown, differing = group.shown(np.flatnonzero(own)), group.known_rows != row
    best = np.lexsort((-group.call_counts, (differing & shown).sum(axis=1)))[0]
    if not (own.any() and group.same_length(allele)[best] and (differing[best] & ~shown).any()):
        return allele
    changed = np.flatnonzero(differing[best] & shown & (row < UNKNOWN))
    return substituted(group.known.alleles[best], {int(c): int(row[c]) for c in changed})


def indel_proposals(members: AlleleSet) -> Iterator[Allele]:
    """The consensus of clones that have an indel of one length against one allele."""
    group, p, reads = members.group, members.group.parameters, members.group.repertoire.reads
    clones = group.shifted[members.nearest().allele[group.shifted] < 0]
    clones = clones[reads.shift[group.reads[clones]] % 3 == 0]
    kinds: Ints = group.calls[clones] * 256 + reads.shift[group.reads[clones]] + 128
    labels, counts = np.unique(kinds, return_counts=True)
    fewest = 2 * p.showing_clones
    needed = np.maximum(fewest, p.indel_share * group.call_counts[labels // 256])
    for label in labels[counts >= needed]:
        template, own = group.known.alleles[label // 256], clones[kinds == label]
        own = own[np.argsort(reads.mismatches[group.reads[own]], kind="stable")]
        rows = group.rows(own[: max(len(own) // 2, fewest)])[:, :CORE]
        start = first_column(template) - int(label % 256 - 128)
        if allele := from_row(consensus(rows), start, template):
            yield allele
