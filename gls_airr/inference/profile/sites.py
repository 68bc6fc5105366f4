"""Sites of germline genes, and the changes that clones have there."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gls_airr.alignment.frames import first_column
from gls_airr.bases import Floats, Ints, Mask, encode, kmer_codes
from gls_airr.germline import Allele
from gls_airr.loci import SEGMENTS

CONTEXT = 5
POSITIONS = 512
# The first base of IMGT's codon 118, which is the conserved one of a J.
_J_ANCHOR_POSITION = 352


class Sites(NamedTuple):
    """An item for each gene, position and germline context."""

    gene: NDArray[np.str_]
    position: Ints
    context: Ints
    """The 5-mer around the site."""
    people: Ints
    exposure: Floats
    """The summed mutation loads of the clones that have the germline base."""
    counts: Floats
    """Clones that have each other base."""
    spread: Floats
    """For each base, the standard deviation between people of its count over the exposure."""

    def where(self, chosen: Mask | Ints) -> "Sites":
        return Sites._make(column[chosen] for column in self)


@dataclass(frozen=True)
class Profile:
    name: str
    """For a person: where it came from."""
    sites: Mapping[tuple[str, str], Sites]
    """By locus and segment."""


def joined(parts: Sequence[Sites]) -> Sites:
    columns: list[Any] = [np.concatenate(column) for column in zip(*parts, strict=True)]
    return Sites(*columns)


def sites_of(allele: Allele, width: int) -> tuple[Ints, Sites]:
    """The frame columns of an allele's bases, up to `width`, and those sites with no counts."""
    index = np.arange(len(allele.sequence))
    positions = index - allele.anchor + _J_ANCHOR_POSITION
    if SEGMENTS[allele.segment].numbered:
        positions = np.array(allele.positions)
    contexts = kmer_codes(encode(allele.sequence.center(len(index) + CONTEXT - 1, "A")), CONTEXT)
    columns, none = index + first_column(allele), np.zeros((len(index), 4))
    genes, people = np.full(len(index), allele.gene), np.zeros(len(index), np.int64)
    sites = Sites(genes, positions % POSITIONS, contexts, people, none[:, 0], none, none)
    inside = (columns >= 0) & (columns < width)
    return columns[inside], sites.where(inside)


def germline_bases(contexts: Ints) -> Ints:
    return contexts >> 2 * (CONTEXT // 2) & 3
