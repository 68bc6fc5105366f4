"""Adding a new allele: its sequence, and its own name if the reference has it."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from gls_airr.alignment.frames import Frame, first_column, framed
from gls_airr.bases import differ
from gls_airr.germline import Allele, Reference
from gls_airr.inference.naming import describe, substituted
from gls_airr.inference.paper.multiple_hypotheses import Site, hypotheses
from gls_airr.inference.paper.mutation_accumulation import Bins
from gls_airr.inference.settings import CallOptions
from gls_airr.workers import ordered_map


class Call(NamedTuple):
    allele: Allele
    template: Allele
    """The allele of the set whose reads showed it."""
    snps: int
    sites: tuple[Site, ...]
    objection: str
    """Empty if it is accepted."""


def call_alleles(
    bins: Sequence[Bins], reference: Reference, options: CallOptions, threads: int = 1
) -> list[Call]:
    loci = {each.allele.locus for each in bins}
    known = {locus: Frame(reference.select("V", locus)) for locus in loci}
    found = ordered_map(_calls, (known, options), bins, threads)
    return [call for calls in found for call in calls]


def _calls(shared: tuple[Mapping[str, Frame], CallOptions], bins: Bins) -> list[Call]:
    (known, options), calls = shared, []
    for snps, sites, objection in hypotheses(bins, options):
        allele = substituted(bins.allele, {site.column: site.base for site in sites})
        allele = _named(allele, bins, known[allele.locus])
        calls.append(Call(allele, bins.allele, snps, sites, objection))
    return calls


def with_calls(alleles: Sequence[Allele], calls: Sequence[Call]) -> tuple[Allele, ...]:
    accepted = [call.allele for call in calls if not call.objection]
    return tuple({allele.sequence: allele for allele in (*alleles, *accepted)}.values())


def _named(allele: Allele, bins: Bins, known: Frame) -> Allele:
    """A known allele is the same one if it differs only in the excluded bases."""
    wrong = differ(known.rows, framed(allele))
    same = ~wrong.take(bins.columns, axis=1).any(axis=1) & (known.starts == first_column(allele))
    if same.any():
        return known.alleles[int(np.flatnonzero(same)[wrong[same].sum(axis=1).argmin()])]
    return describe(allele, known).allele
