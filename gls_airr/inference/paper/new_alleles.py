"""Adding a new allele: its sequence, and its own name if the reference has it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gls_airr.alignment.frames import Frame, first_column, framed
from gls_airr.bases import differ
from gls_airr.germline import Allele, Reference
from gls_airr.inference.naming import describe, substituted
from gls_airr.inference.paper.multiple_hypotheses import Site, hypotheses
from gls_airr.inference.paper.mutation_accumulation import Bins
from gls_airr.inference.settings import CallOptions


class Call(NamedTuple):
    allele: Allele
    template: Allele
    """The allele of the set whose reads showed it."""
    snps: int
    sites: tuple[Site, ...]
    objection: str
    """Empty if it is accepted."""


def call_alleles(bins: Sequence[Bins], reference: Reference, options: CallOptions) -> list[Call]:
    loci = {each.allele.locus for each in bins}
    known = {locus: Frame(reference.select("V", locus)) for locus in loci}
    calls = []
    for each in bins:
        for snps, sites, objection in hypotheses(each, options):
            allele = substituted(each.allele, {site.column: site.base for site in sites})
            allele = _named(allele, each, known[allele.locus])
            calls.append(Call(allele, each.allele, snps, sites, objection))
    return calls


def with_calls(alleles: Sequence[Allele], calls: Sequence[Call]) -> tuple[Allele, ...]:
    accepted = [call.allele for call in calls if not call.objection]
    return tuple({allele.sequence: allele for allele in (*alleles, *accepted)}.values())


def _named(allele: Allele, bins: Bins, known: Frame) -> Allele:
    """A known allele is the same one if it differs only in the excluded bases."""
    wrong = differ(known.rows, framed(allele))
    same = ~wrong[:, bins.columns].any(axis=1) & (known.starts == first_column(allele))
    if same.any():
        return known.alleles[np.where(same, wrong.sum(axis=1), wrong.size).argmin()]
    return describe(allele, known).allele
