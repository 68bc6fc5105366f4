"""A locus's groups, starting sets and mutation model, ready to be searched."""

from collections.abc import Sequence

import numpy as np

from gls_airr.bases import Mask
from gls_airr.germline import Allele
from gls_airr.inference.clones import Clones
from gls_airr.inference.refine.chimeras import clone_parents, joined, set_parents
from gls_airr.inference.refine.groups import Group, j_group, share_out, v_groups
from gls_airr.inference.refine.mutation_model import MutationModel
from gls_airr.inference.refine.search import Search
from gls_airr.inference.refine.selection import selected_sites
from gls_airr.inference.refine.weighing import Scales
from gls_airr.inference.refine.working_set import WorkingSet
from gls_airr.inference.repertoire import Repertoire

# The starting set gets any called allele that is at least this far from all its members.
_DISTINCT = {"V": 8, "J": 3}


def prepared_searches(
    repertoire: Repertoire, clones: Clones, start: Sequence[Allele], poor: Mask
) -> list[Search]:
    """Known alleles are added first, so that their SNPs are not learned as mutations."""
    groups = v_groups(repertoire, clones)
    sets = [_starting_set(*pair) for pair in zip(groups, share_out(start, groups), strict=True)]
    for group in groups:
        group.distrust(poor)
    for scales in scales_for(sets, repertoire, clones):
        Search(scales).add_known()
    searches = [Search(scales) for scales in scales_for(sets, repertoire, clones)]
    return [*searches, *filter(None, [j_search(repertoire, clones)])]


def _starting_set(group: Group, alleles: Sequence[Allele]) -> WorkingSet:
    members = WorkingSet(group, [group.known_as(allele) or allele for allele in alleles])
    for i in np.argsort(-group.call_counts, kind="stable")[: np.count_nonzero(group.call_counts)]:
        if (members.apart(group.known_rows[i]) >= _DISTINCT[group.segment]).all():
            members.add(group.known.alleles[i])
    return members


def scales_for(sets: Sequence[WorkingSet], repertoire: Repertoire, clones: Clones) -> list[Scales]:
    model, large = MutationModel(sets), clone_parents(repertoire, clones)
    model.test.selected_sites = selected_sites(sets, model, repertoire.threads)
    parents = [set_parents(members) for members in sets]
    return [
        Scales(members, model, joined([large, *parents[:i], *parents[i + 1 :]]))
        for i, members in enumerate(sets)
    ]


def j_search(repertoire: Repertoire, clones: Clones) -> Search | None:
    group = j_group(repertoire, clones)
    if group is None:
        return None
    members = _starting_set(group, ())
    return Search(Scales(members, MutationModel([members]), joined([])))
