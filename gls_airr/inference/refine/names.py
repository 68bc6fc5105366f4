"""A sequence of the search as a variant of its nearest known allele."""

import numpy as np

from gls_airr.alignment.frames import CORE, first_column
from gls_airr.bases import UNKNOWN, Ints, count_true
from gls_airr.germline import Allele
from gls_airr.inference.naming import Variant, describe, snp_variant, substituted
from gls_airr.inference.refine.groups import Group
from gls_airr.inference.refine.tails import resolve_tails

# More changes than this may be better told with a gap, or against another template.
_SURELY_SNPS = 3


def named(group: Group, allele: Allele) -> Allele:
    """The same row, under the name that its changes give it."""
    renamed = group.known_as(allele) or variant_of(group, allele).allele
    return renamed if group.key(renamed) == group.key(allele) else allele


def variant_of(group: Group, allele: Allele, clones: Ints | None = None) -> Variant:
    """A novel allele takes the ends that no read shows from its template.

    With its `clones`, it takes the longer way to the best template.
    """
    row, aligned = group.row(allele), group.known.starts == first_column(allele)
    if not aligned.any():
        return describe(allele, group.known, group.call_counts, shown_tail=group.width - CORE)
    best = np.lexsort((-group.call_counts, count_true(group.known_rows != row), ~aligned))[0]
    twins = group.twins(group.known.alleles[best])
    template = resolve_tails(group, twins, clones)[0][0] if clones is not None else twins[0]
    changed = np.flatnonzero((group.row(template) != row) & (row < UNKNOWN))
    allele = substituted(template, {int(column): int(row[column]) for column in changed})
    if clones is not None and len(changed) > _SURELY_SNPS:
        prefer = [float(each == template) for each in group.known.alleles]
        return describe(allele, group.known, prefer, shown_tail=group.width - CORE)
    return snp_variant(allele, template)
