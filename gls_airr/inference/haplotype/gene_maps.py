"""What is known of a locus on the chromosome: its genes' order, and which are often missing."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from gls_airr.germline import name_order, segment_order


@dataclass(frozen=True)
class GeneMap:
    order: tuple[str, ...] = ()
    """From J outward."""
    numbered: bool = False
    """Whether the number after a gene's first hyphen is its place, counted from J. A D before
    the hyphen marks the distal cluster."""
    well_used: frozenset[str] = frozenset()
    """Genes that make about 0.5% or more of a repertoire wherever they are present. None has a
    common silent allele, or alleles that are often filed under another gene."""
    blocks: tuple[tuple[str, ...], ...] = ()
    """Genes that are often deleted together."""
    twins: Mapping[str, str] = field(default_factory=dict)
    """For a gene, its copy elsewhere in the locus, whose alleles references file under it."""

    @property
    def ordered(self) -> bool:
        return bool(self.order) or self.numbered

    def place(self, gene: str, segment: str) -> tuple[object, ...]:
        """A sort key, from J outward. Genes with no known place follow their segment's others."""
        number = re.search("(D?)-([0-9]{1,9})", gene) if self.numbered else None
        place = self.order.index(gene) if gene in self.order else len(self.order)
        distal = bool(number and number[1])
        return (
            -segment_order(segment),
            place,
            distal,
            int(number[2]) if number else 0,
            name_order(gene),
        )


def _named(prefix: str, genes: str) -> tuple[str, ...]:
    return tuple(prefix + gene for gene in genes.split())


_HUMAN_IGH = GeneMap(
    order=(
        *_named("IGHJ", "6 5 4 3 2 1"),
        *_named(
            "IGHD",
            "7-27 1-26 6-25 5-24 4-23 3-22 2-21 1-20 6-19 5-18 4-17 3-16 2-15 1-14 6-13 5-12 4-11 "
            "3-10 3-9 2-8 1-7 6-6 5-5 4-4 3-3 2-2 1-1",
        ),
        *_named(
            "IGHV",
            "6-1 1-2 1-3 4-4 7-4-1 2-5 3-7 3-64D 5-10-1 1-8 3-9 3-11 3-13 3-15 3-16 1-18 3-19 3-20 "
            "3-21 3-23 3-23D 1-24 3-25 2-26 4-28 3-30 4-30-2 3-30-3 4-30-4 3-30-5 4-31 3-33 4-34 "
            "3-35 3-38 4-38-2 3-43D 3-38-3 1-38-4 4-39 3-43 1-45 1-46 3-47 3-48 3-49 5-51 8-51-1 "
            "3-53 1-58 4-59 4-61 3-62 3-64 3-66 1-69 2-70D 1-69-2 1-69D 2-70 3-72 3-73 3-74 7-81",
        ),
    ),
    well_used=frozenset(
        (
            *_named("IGHD", "2-2 3-3 3-9 3-10 6-13 2-15 4-17 6-19 3-22 1-26"),
            *_named(
                "IGHV",
                "1-2 2-5 3-7 1-8 3-9 5-10-1 3-15 1-18 3-21 3-23 4-31 4-34 4-38-2 4-39 1-46 "
                "3-48 3-49 5-51 3-74",
            ),
        )
    ),
    blocks=(
        _named("IGHV", "1-8 3-9"),
        _named("IGHV", "3-64D 5-10-1"),
        _named("IGHV", "4-30-2 3-30-3 4-30-4"),
        _named("IGHV", "4-31 3-33"),
        _named("IGHV", "4-38-2 3-43D 3-38-3 1-38-4"),
        _named("IGHV", "2-70D 1-69-2"),
        _named("IGHD", "3-3 4-4 5-5 6-6 1-7 2-8"),
        _named("IGHD", "3-22 4-23 5-24 6-25 1-26"),
    ),
    twins={
        "IGHD4-4": "IGHD4-11",
        "IGHD5-5": "IGHD5-18",
        "IGHV3-23": "IGHV3-23D",
        "IGHV3-30": "IGHV3-30-5",
        "IGHV1-69": "IGHV1-69D",
    },
)
_HUMAN_TRB = GeneMap(
    order=(
        *_named("TRBJ", "2-7 2-6 2-5 2-4 2-3 2-2P 2-2 2-1 1-6 1-5 1-4 1-3 1-2 1-1"),
        *_named("TRBD", "2 1"),
        *_named(
            "TRBV",
            "30 29-1 28 27 26 25-1 24-1 23-1 22-1 21-1 20-1 19 18 17 16 15 14 12-5 12-4 12-3 11-3 "
            "10-3 13 7-9 5-8 7-8 6-9 5-7 7-7 6-8 5-6 7-6 6-7 5-5 7-5 6-6 5-4 7-4 6-5 12-2 11-2 "
            "10-2 12-1 11-1 10-1 9 5-3 7-3 6-4 8-1 7-2 6-3 4-3 3-2 6-2 4-2 7-1 6-1 5-1 4-1 3-1 2 1",
        ),
    ),
    well_used=frozenset(["TRBV4-3"]),
    blocks=(_named("TRBV", "4-3 3-2"),),
    twins={"TRBV6-2": "TRBV6-3"},
)
_MAPS = {
    ("human", "TRB"): _HUMAN_TRB,
    ("human", "IGH"): _HUMAN_IGH,
    ("human", "IGK"): GeneMap(numbered=True),
    ("human", "IGL"): GeneMap(numbered=True),
}


def gene_map(species: str, locus: str) -> GeneMap:
    return _MAPS.get((species, locus), GeneMap())
