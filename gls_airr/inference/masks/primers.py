"""Primers, which put their own bases over the start of V or the end of J."""

from typing import NamedTuple

import numpy as np

from gls_airr.bases import UNKNOWN, Floats, Ints, Mask, count_true, decode
from gls_airr.inference.consensus import consensus
from gls_airr.inference.masks.blanking import Suspect, first_bases, last_j_bases
from gls_airr.inference.masks.glance import (
    V_LENGTH,
    Glance,
    Variant,
    j_glance,
    lower_quartile,
    v_glance,
)
from gls_airr.inference.masks.pieces import moved
from gls_airr.inference.masks.windows import poor_columns
from gls_airr.inference.repertoire import Reads, Repertoire
from gls_airr.loci import J, V

_SHORTEST_PRIMER, _USUAL_PRIMER = 16, 24
# The outer ends of V and J mutate about half as fast as the rest of V. A primer leaves only errors.
_PRIMER_RATE = 0.12
_MIN_EXPECTED_MUTATIONS = 100
# More changes than read errors alone give.
_MUTATED_LOAD = 6
_MOST_OF_V, _MOST_UNSEEN = 200, 4
# A primer gives its bases to related genes too; a new SNP belongs to one gene.
_KIN_SHARE = 0.15


class _End(NamedTuple):
    longest: int
    """The most bases that a primer may cover."""
    min_genes: int
    """Fewest genes with shared changes that show a primer."""
    borrowed: int
    """So many bases at the end of one gene, if they are another gene's, may be its primer."""
    direction: int
    """-1 if its rows run backwards."""
    drafted: bool = False
    """Whether the reads were aligned to drafts of their own genes."""


_V_START, _J_END = _End(40, 3, 22, 1), _End(30, 2, 16, -1)
# Reads that go on past the end are hardly ever primed in it, so more genes must show it.
_FLANKED_GENES = 0.25
# Beside drafts, every second allele is still unknown, and many have another gene's bases at an end.
_DRAFTED_GENES = 0.4


class _Primers(NamedTuple):
    lengths: Ints
    """For each read of the repertoire."""
    genes: list[str]
    """Those that it is limited to, if any."""


def primers(repertoire: Repertoire, chosen: Ints) -> list[Suspect]:
    seen = v_glance(repertoire, chosen)
    # Errors in a poor window would pass for mutations that the ends have been spared.
    inner = (seen.rows < UNKNOWN) & ~first_bases(seen.rows, _V_START.longest)
    inner &= ~poor_columns(repertoire, chosen)
    # A short read shows only some of its clone's mutations.
    unseen = np.clip(_MOST_OF_V / np.maximum(count_true(inner), 1), 1, _MOST_UNSEEN)
    loads = (count_true(seen.wrong & inner) * unseen).astype(np.int16)
    has_j = repertoire.reads.j_call[seen.reads] >= 0
    ends = j_glance(repertoire, seen.reads[has_j])
    v_start = _V_START._replace(drafted=repertoire.has_drafts(V))
    j_end = _J_END._replace(drafted=repertoire.has_drafts(J))
    return [
        *_v_primers(repertoire, seen, loads, v_start),
        *_j_primers(repertoire.reads, ends, loads[has_j], j_end),
    ]


def _v_primers(repertoire: Repertoire, seen: Glance, loads: Ints, end: _End) -> list[Suspect]:
    reads, seen = repertoire.reads, _from_outer_end(seen)
    found = _find(seen, end, loads, repertoire.v_families, reads.has_leader, reads.nearest)
    if not found:
        return []
    return [
        Suspect(
            f"the first {found.lengths.max()} V bases of {_whose(found)} look like primer",
            "If you know the primers' length, give it with --mask-5prime",
            "no_5prime_mask",
            v=lambda at, rows: first_bases(rows, found.lengths[at]),
        )
    ]


def _j_primers(reads: Reads, seen: Glance, loads: Ints, end: _End) -> list[Suspect]:
    seen = _from_outer_end(seen._replace(rows=seen.rows[:, ::-1], germline=seen.germline[:, ::-1]))
    one_family = np.zeros(len(seen.frame.alleles), int)
    found = _find(seen, end, loads, one_family, reads.has_constant, reads.j_call)
    if not found:
        return []
    return [
        Suspect(
            f"the last {found.lengths.max()} J bases of {_whose(found)} look like primer",
            "If you know the primers' length, give it with --mask-3prime",
            "no_3prime_mask",
            j=lambda at, rows: last_j_bases(rows, found.lengths[at]),
        )
    ]


def _whose(found: _Primers) -> str:
    return f"the reads of {', '.join(found.genes)}" if found.genes else "the reads"


def _from_outer_end(seen: Glance) -> Glance:
    """Lined up on each allele's outermost base, as primers are."""
    back = -(seen.germline < UNKNOWN).argmax(axis=1)
    return seen._replace(rows=moved(seen.rows, back), germline=moved(seen.germline, back))


def _find(
    seen: Glance, end: _End, loads: Ints, family: Ints, flanked: Mask, calls: Ints
) -> _Primers | None:
    """Reads that go on past the end and reads that stop at it may be of different libraries."""
    lengths, genes = np.zeros(len(flanked), np.int16), []
    for kind in (False, True):
        part = np.flatnonzero((flanked[seen.reads] == kind) & (seen.rows < UNKNOWN).any(axis=1))
        if not len(part):
            continue
        some = seen.take(part)
        variants = _at_the_end_alone(some, some.variants(loads[part]), end)
        if length := _length(some, end, loads[part], family, variants, kind):
            lengths[flanked == kind] = length
        elif not (kind or end.drafted) and not _mutates(some, loads[part], variants, end):
            genes = _borrowers(some, variants, end)
            theirs = np.isin([allele.gene for allele in seen.frame.alleles], genes)
            lengths[~flanked & theirs[calls]] = end.borrowed
    if not lengths.any():
        return None
    return _Primers(lengths, genes if not lengths[flanked].any() else [])


def _offset(seen: Glance, variant: Variant) -> int:
    """How far it is from the end of the reads that have it."""
    starts = (seen.rows[variant.carriers] < UNKNOWN).argmax(axis=1)
    return variant.column - lower_quartile(starts)


def _at_the_end_alone(seen: Glance, variants: list[Variant], end: _End) -> list[Variant]:
    """Reads that differ from their allele elsewhere too are of another allele or gene."""
    near = [variant for variant in variants if _offset(seen, variant) < end.longest]
    outer = {variant[:3] for variant in near}
    inner = [variant for variant in variants if variant[:3] not in outer]
    return [
        variant
        for variant in near
        if not any(
            np.isin(variant.carriers, other.carriers).mean() > 0.5
            for other in inner
            if other.allele == variant.allele
        )
    ]


def _length(
    seen: Glance, end: _End, loads: Ints, family: Ints, variants: list[Variant], flanked: bool
) -> int:
    """How many bases at the end of the reads look like primer, or zero."""
    deepest: dict[str, int] = {}
    genes = np.array([allele.gene for allele in seen.frame.alleles])
    for variant in variants:
        if not (variant.light or variant.fixed):
            continue
        gene = seen.gene(variant.allele)
        kin = (family == family[variant.allele]) & (genes != gene)
        bases = seen.rows[kin[seen.nearest], variant.column]
        if (bases == variant.base).sum() > _KIN_SHARE * (bases < UNKNOWN).sum():
            deepest[gene] = max(deepest.get(gene, 0), _offset(seen, variant))
    spared = _unmutated(seen, loads, variants, end)
    judged = len({seen.gene(seen.nearest[own[0]]) for own in seen.alleles()})
    share = _FLANKED_GENES * flanked + _DRAFTED_GENES * end.drafted
    if len(deepest) < max(end.min_genes, share * judged) and not spared:
        return 0
    last = int(np.quantile(list(deepest.values()) or [0], 0.9, method="higher"))
    return max(spared, last) + 1 if spared else max(last + 3, _USUAL_PRIMER)


def _changes(seen: Glance, loads: Ints, variants: list[Variant], end: _End) -> tuple[Floats, Ints]:
    """Up to each distance from the end: the mutations that the loads would give, and those seen."""
    wrong, known = seen.wrong, seen.rows < UNKNOWN
    for variant in variants:
        own = np.flatnonzero(seen.nearest == variant.allele)
        wrong[own[seen.rows[own, variant.column] == variant.base], variant.column] = False
    tip = moved(known.view(np.uint8) + wrong.view(np.uint8), -known.argmax(axis=1))[
        :, : end.longest
    ]
    expected = np.einsum("c,cb->b", loads.astype(np.int32), (tip == 1) | (tip == 2)) / V_LENGTH
    return expected.cumsum(), (tip == 2).sum(axis=0).cumsum()


def _mutates(seen: Glance, loads: Ints, variants: list[Variant], end: _End) -> bool:
    """Whether mutated clones have their share of mutations at the end, as no primer would allow."""
    mutated = np.flatnonzero(loads >= _MUTATED_LOAD)
    expected, found = (
        counts[_SHORTEST_PRIMER - 1]
        for counts in _changes(seen.take(mutated), loads[mutated], variants, end)
    )
    return bool(expected >= _MIN_EXPECTED_MUTATIONS and found > 2 * _PRIMER_RATE * expected)


def _unmutated(seen: Glance, loads: Ints, variants: list[Variant], end: _End) -> int:
    """How many bases at the end have far fewer changes than the clones' loads would give."""
    expected, found = _changes(seen, loads, variants, end)
    shortest = _SHORTEST_PRIMER - 1
    if (
        expected[shortest] < _MIN_EXPECTED_MUTATIONS
        or found[shortest] > _PRIMER_RATE * expected[shortest]
    ):
        return 0
    return int((2 * _PRIMER_RATE * expected - found).argmax()) + 1


def _borrowers(seen: Glance, variants: list[Variant], end: _End) -> list[str]:
    """The genes in which many reads end exactly as another gene does."""
    genes = set()
    outer = [allele.sequence for allele in seen.frame.alleles]
    for variant in variants:
        if _offset(seen, variant) < end.borrowed and (variant.light or variant.fixed):
            rows = seen.rows[variant.carriers]
            first = variant.column - _offset(seen, variant)
            tip = decode(consensus(rows)[first : first + end.borrowed])[:: end.direction]
            if any(tip in sequence for sequence in outer):
                genes.add(seen.gene(variant.allele))
    return sorted(genes)
