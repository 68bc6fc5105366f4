"""Alleles that the reference lacks, each made from one that it has."""

from collections.abc import Callable, Container, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import cycle

import numpy as np
from numpy.random import Generator

from gls_airr.bases import BASES
from gls_airr.errors import UsageError
from gls_airr.germline import MAX_V_CORE, Allele

_STOP_CODONS = ("TAA", "TAG", "TGA")
_ATTEMPTS = 200
# Recombination trims the ends of a D and the start of a J.
_TRIMMED = 6
# An indel near an end of V looks like SNPs.
_INDEL_MARGIN = 30

Change = Callable[[Generator, Allele], Allele | None]


@dataclass(frozen=True)
class NovelAllele:
    allele: Allele
    template: Allele


def identity(allele: Allele) -> str:
    """What must differ for reads to tell two alleles apart."""
    return allele.core if allele.kind.numbered else allele.sequence


def snps(count: int, positions: Container[int] | None = None) -> Change:
    return partial(_with_snps, count=count, positions=positions)


def end_snp(place: int) -> Change:
    """At this base from the end that recombination trims."""
    return partial(_with_end_snp, place=place)


def indel(length: int) -> Change:
    return partial(_with_indel, length=length)


def make_novel_alleles(
    rng: Generator, changes: Sequence[Change], templates: Sequence[Allele], known: Sequence[Allele]
) -> Iterator[NovelAllele]:
    """One allele for each change, from the templates in turn. None equals a known allele."""
    taken = {*map(identity, known), *(allele.sequence for allele in known)}
    turns = cycle(templates)
    for change in changes:
        for _ in range(_ATTEMPTS):
            template = next(turns)
            allele = change(rng, template)
            if allele and _mark(allele, template) not in taken:
                break
        else:
            raise UsageError(
                f"cannot make the novel {template.locus}{template.segment} alleles: "
                "ask for fewer, for fewer SNPs or for places nearer the end, "
                "or allow more --snp-positions"
            )
        taken.add(_mark(allele, template))
        yield NovelAllele(allele, template)


def _mark(allele: Allele, template: Allele) -> str:
    return allele.sequence if identity(allele) == identity(template) else identity(allele)


def _with_snps(
    rng: Generator, template: Allele, count: int, positions: Container[int] | None
) -> Allele | None:
    anchor, stop = (
        template.anchor,
        len(template.sequence) - (1 if template.kind.anchored else _TRIMMED),
    )
    span = range(anchor) if template.kind.numbered else range(_TRIMMED, stop)
    sites = [
        i
        for i in span
        if not anchor <= i < anchor + 3
        and (positions is None or template.positions[i] in positions)
    ]
    if len(sites) < count:
        return None
    return _substituted(rng, template, sorted(rng.choice(sites, count, replace=False).tolist()))


def _with_end_snp(rng: Generator, template: Allele, place: int) -> Allele | None:
    if template.kind.numbered:
        site = len(template.sequence) - place
        return _substituted(rng, template, [site]) if site >= len(template.core) else None
    return _substituted(rng, template, [place - 1]) if place <= template.anchor else None


def _substituted(rng: Generator, template: Allele, sites: Sequence[int]) -> Allele:
    bases, gapped, name = list(template.sequence), list(template.gapped), template.name
    for i in sites:
        old, start = bases[i], i - (i - template.anchor) % 3
        for new in rng.permutation([base for base in BASES if base != old]).tolist():
            bases[i] = new
            if "".join(bases[max(start, 0) : start + 3]) not in _STOP_CODONS:
                break
        gapped[template.positions[i] - 1] = new
        name += f"_{old}{template.positions[i]}{new}"
    return replace(template, name=name, gapped="".join(gapped), aliases=())


def _with_indel(rng: Generator, template: Allele, length: int) -> Allele | None:
    sequence, gapped, size = template.sequence, template.gapped, abs(length)
    starts = np.arange(template.anchor - _INDEL_MARGIN, _INDEL_MARGIN, -3)
    i = int(rng.choice(starts))
    if length > 0:
        added = "".join(rng.choice(list(BASES), size))
        codons = {added[k : k + 3] for k in range(0, size, 3)}
        # An indel that could slide along a repeat would have several names.
        slides = added[-1] == sequence[i - 1] or added[0] == sequence[i]
        if slides or codons & set(_STOP_CODONS) or len(template.core) + size > MAX_V_CORE:
            return None
        after = template.positions[i - 1]
        room = size if gapped[after : after + size] == "." * size else 0
        change, gapped = f"ins{after}{added}", gapped[:after] + added + gapped[after + room :]
    else:
        first, last = template.positions[i], template.positions[i + size - 1]
        slides = sequence[i - 1] == sequence[i + size - 1] or sequence[i] == sequence[i + size]
        if slides or last - first >= size:
            return None
        change, gapped = f"del{first}-{last}", gapped[: first - 1] + "." * size + gapped[last:]
    name, anchor = f"{template.name}_{change}", template.anchor + length
    return replace(template, name=name, gapped=gapped, anchor=anchor, aliases=())
