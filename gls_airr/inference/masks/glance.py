"""A sample of clones against their nearest reference alleles, in which artefacts are looked for."""

from typing import NamedTuple

import numpy as np

from gls_airr.alignment.frames import CORE, J_ANCHOR, Frame
from gls_airr.bases import UNKNOWN, Codes, Ints, Mask, differ
from gls_airr.inference.clones import Clones
from gls_airr.inference.consensus import base_counts
from gls_airr.inference.grouping import by_label
from gls_airr.inference.repertoire import Repertoire

_MAX_CLONES = 12_000
MIN_ALLELE_CLONES = 10
_MIN_CARRIERS, _MIN_SHARE = 5, 0.05
# The hottest sites mutate about this many times as fast as the average one.
_HOTTEST = 8
_NEARLY_ALL = 0.8
V_LENGTH = 290
# Clones with this many more mismatches than the lightest quarter still count as light.
_LIGHT_SLACK = 3
_LIGHT_LOAD = 6


class Variant(NamedTuple):
    """A base that more of an allele's lightest clones have than mutation would give."""

    allele: int
    column: int
    base: int
    carriers: Ints
    light: bool
    """Whether they are too lightly mutated for selection, or a wrong gene call, to explain it."""
    fixed: bool
    """Whether nearly all of those clones have it."""


class Glance(NamedTuple):
    frame: Frame
    reads: Ints
    rows: Codes
    germline: Codes
    nearest: Ints

    @property
    def wrong(self) -> Mask:
        return differ(self.rows, self.germline)

    def take(self, clones: Ints) -> "Glance":
        rows, germline = self.rows[clones], self.germline[clones]
        return Glance(self.frame, self.reads[clones], rows, germline, self.nearest[clones])

    def alleles(self) -> list[Ints]:
        """The clones of each allele that has enough."""
        each = by_label(self.nearest, len(self.frame.alleles))
        return [own for own in each if len(own) >= MIN_ALLELE_CLONES]

    def gene(self, allele: int) -> str:
        return self.frame.alleles[allele].gene

    def variants(self, loads: Ints) -> list[Variant]:
        """`loads` are the clones' numbers of V mutations."""
        found = []
        for own in self.alleles():
            light = own[loads[own] <= lower_quartile(loads[own]) + _LIGHT_SLACK]
            counts, germline = base_counts(self.rows[light]), self.germline[own[0]]
            share = min(_MIN_SHARE + _HOTTEST * loads[light].mean() / V_LENGTH, _NEARLY_ALL)
            common = counts >= np.maximum(share * counts.sum(axis=1), _MIN_CARRIERS)[:, None]
            common &= (np.arange(4) != germline[:, None]) & (germline[:, None] < UNKNOWN)
            for column, base in np.argwhere(common).tolist():
                carriers = light[self.rows[light, column] == base]
                allele, load = int(self.nearest[own[0]]), np.median(loads[carriers])
                fixed = len(carriers) >= _NEARLY_ALL * counts[column].sum()
                found.append(Variant(allele, column, base, carriers, load <= _LIGHT_LOAD, fixed))
        return found


def lower_quartile(values: Ints) -> int:
    """Rounded down. `np.quantile` takes ten times as long over so few values."""
    index, part = divmod(len(values) - 1, 4)
    pair = np.sort(values)[index : index + 2].tolist()
    return int(pair[0] + part * (pair[-1] - pair[0]) // 4)


def sampled(clones: Clones) -> Ints:
    return clones.representative[:: len(clones.representative) // _MAX_CLONES + 1]


def v_glance(repertoire: Repertoire, reads: Ints) -> Glance:
    reads, frame = reads[repertoire.reads.shift[reads] == 0], repertoire.v_frame
    nearest = repertoire.reads.nearest[reads]
    rows = repertoire.v_rows(reads)[:, :CORE]
    return Glance(frame, reads, rows, frame.rows[nearest, :CORE], nearest)


def j_glance(repertoire: Repertoire, reads: Ints) -> Glance:
    """Of reads with a J, from its conserved codon on: recombination changes the bases before it."""
    frame, nearest = Frame(repertoire.known("J")), repertoire.reads.j_call[reads]
    rows = repertoire.j_rows(reads)[:, J_ANCHOR:]
    return Glance(frame, reads, rows, frame.rows[nearest, J_ANCHOR:], nearest)
