"""The columns that every simulated sequence shares.

A sequence is a row of codes: IMGT-gapped V, N1, D, N2, J. Each part has its own block of
columns, padded with OUTSIDE, and the conserved codons are in fixed columns. So trimming is a
mask, and a row is an alignment as it stands.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gls_airr.bases import OUTSIDE, Codes, Ints, Mask, encode
from gls_airr.germline import Allele
from gls_airr.loci import LOCUS
from gls_airr.simulation.genotype import Genotype, TrueAllele

IMGT_GAP = 5
IMGT_CYSTEINE = 310
# Room before V, into which an SHM insertion pushes the bases ahead of it.
MAX_INDEL = 12
N_WIDTH = 27


@dataclass(frozen=True)
class Block:
    """The alleles of one segment, a row each. A last, empty row stands for no allele."""

    alleles: tuple[TrueAllele, ...]
    columns: slice
    rows: Codes
    starts: Ints
    stops: Ints
    """Where each allele starts and stops, within the block."""


class Layout:
    def __init__(self, genotype: Genotype) -> None:
        v_anchors = [_gapped_anchor(item.allele) for item in genotype.v]
        self.cysteine = MAX_INDEL + max(IMGT_CYSTEINE - 1, *v_anchors)
        self.v = _block(genotype.v, 0, [self.cysteine - anchor for anchor in v_anchors])
        self.n1 = slice(self.v.columns.stop, self.v.columns.stop + N_WIDTH)
        self.d = _block(genotype.d, self.n1.stop, [0] * len(genotype.d))
        self.n2 = slice(self.d.columns.stop, self.d.columns.stop + N_WIDTH)
        j_anchor = max(item.allele.anchor for item in genotype.j)
        j_starts = [j_anchor - item.allele.anchor for item in genotype.j]
        self.j = _block(genotype.j, self.n2.stop, j_starts)
        self.junction = slice(self.cysteine, self.n2.stop + j_anchor + 3)
        self.diploid = genotype.diploid
        self.mutates: Mask = np.array([LOCUS[item.allele.locus].mutates for item in genotype.v])
        """For each V allele."""
        self.width = self.j.columns.stop
        self.families: Ints = np.unique(
            [_family(item.allele) for item in genotype.v], return_inverse=True
        )[1]

    def column(self, imgt_position: int) -> int:
        return self.cysteine + imgt_position - IMGT_CYSTEINE


def _gapped_anchor(allele: Allele) -> int:
    return allele.positions[allele.anchor] - 1


def _family(allele: Allele) -> str:
    match = re.match(f"{allele.locus}V[0-9]+", allele.name)
    return match[0] if match else allele.locus


def _block(alleles: tuple[TrueAllele, ...], first_column: int, starts: Sequence[int]) -> Block:
    texts = [item.allele.gapped for item in alleles]
    stops = [start + len(text) for start, text in zip(starts, texts, strict=True)]
    width = max(stops, default=1)
    rows = np.full((len(alleles) + 1, width), OUTSIDE, np.uint8)
    for row, text, start in zip(rows, texts, starts, strict=False):
        gaps = np.array(list(text)) == "."
        row[start : start + len(text)] = np.where(gaps, IMGT_GAP, encode(text))
    columns = slice(first_column, first_column + width)
    return Block(alleles, columns, rows, np.array([*starts, 0]), np.array([*stops, 0]))
