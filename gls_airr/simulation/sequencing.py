"""From cells to reads: what PCR, the sequencer and read merging do to a sequence."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from gls_airr.bases import DELETED, OUTSIDE, UNKNOWN, Codes, Ints, between
from gls_airr.simulation.hypermutation import apply_indels
from gls_airr.simulation.layout import IMGT_GAP, Layout
from gls_airr.simulation.lineages import Cells
from gls_airr.simulation.randomness import stream
from gls_airr.simulation.settings import SimulationSettings

OVERLAP_WIDTH = 20
# XOR with 2 is a transition, which makes half of all misread bases.
_MISREADS = np.array([1, 2, 2, 3], np.uint8)
_CROSSOVERS = (40, 280)
_SHORTEST_READ = 30


@dataclass(frozen=True)
class Reads:
    rows: Codes
    """Whole reads: leader, the layout's columns, constant region."""
    aligned: Codes
    germline: Codes
    """The read and its naive sequence, in the layout's columns."""
    chimera_v: Ints
    """The V allele that a chimera starts as; -1 for other reads."""


class Sequencer:
    def __init__(self, layout: Layout, settings: SimulationSettings) -> None:
        self._layout = layout
        self._settings = settings
        rng = stream(settings.seed, "library")
        self._primers = self._design_primers(rng)
        # The ends of read pairs fail in the same way each time, which is why they fool callers.
        self._overlap_misreads = rng.integers(1, 4, OVERLAP_WIDTH, dtype=np.uint8)
        families = layout.families
        size = families.max() + 1, settings.leader_length
        self._leaders = rng.integers(4, size=size, dtype=np.uint8)[families]
        self._constants = np.array(
            [
                stream(settings.seed, "constant", item.allele.locus).integers(
                    4, size=settings.constant_length, dtype=np.uint8
                )
                for item in layout.v.alleles
            ]
        )

    def read(self, rng: Generator, cells: Cells) -> Reads:
        settings, v = self._settings, cells.alleles[:, 0]
        rows = np.hstack([self._leaders[v], cells.rows, self._constants[v]])
        aligned = rows[:, settings.leader_length :][:, : self._layout.width]
        germline = cells.naive.copy()
        chimera_v = self._make_chimeras(rng, aligned, v)
        if settings.primer_length:
            primers = self._primers[v]
            np.copyto(aligned[:, : primers.shape[1]], primers, where=primers < UNKNOWN)
        if settings.overlap_error:
            self._spoil_overlap(rng, aligned)
        apply_indels(aligned, germline, cells.indels)
        self._misread(rng, rows)
        if settings.cut_5prime or settings.cut_3prime:
            self._cut(rng, rows, aligned, germline)
        return Reads(rows, aligned, germline, chimera_v)

    def _design_primers(self, rng: Generator) -> Codes:
        """For each V allele, its family's consensus start with one base changed."""
        layout, length = self._layout, self._settings.primer_length
        alleles = layout.v.rows[:-1]
        primers = np.full_like(alleles, OUTSIDE)
        is_base = alleles < UNKNOWN
        primed = is_base & (is_base.cumsum(axis=1) <= length)
        starts = alleles[primed].reshape(len(alleles), length)
        for family in range(layout.families.max() + 1 if length else 0):
            members = layout.families == family
            primer = (starts[members, :, None] == np.arange(4)).sum(axis=0).argmax(axis=1)
            primer[rng.integers(length)] ^= rng.integers(1, 4)
            starts[members] = primer
        primers[primed] = starts.ravel()
        return primers

    def _make_chimeras(self, rng: Generator, rows: Codes, v: Ints) -> Ints:
        chimeras = np.flatnonzero(rng.random(len(v)) < self._settings.chimera_share)
        # Unfinished copies prime on similar templates, so partners are of one family.
        family = self._layout.families[v]
        sizes = np.bincount(family)
        first = (np.cumsum(sizes) - sizes)[family[chimeras]]
        partners = np.argsort(family, kind="stable")[first + rng.integers(sizes[family[chimeras]])]
        low, high = map(self._layout.column, _CROSSOVERS)
        before = between(rows.shape[1], 0, rng.integers(low, high, len(chimeras)))
        own, other = rows[chimeras], rows[partners]
        rows[chimeras] = np.where(before & (own < UNKNOWN) & (other < UNKNOWN), other, own)
        chimera_v = np.full(len(v), -1)
        chimera_v[chimeras] = v[partners]
        return chimera_v

    def _spoil_overlap(self, rng: Generator, rows: Codes) -> None:
        start = self._layout.column(self._settings.overlap_position)
        window = rows[:, start : start + OVERLAP_WIDTH]
        # Poor reads have several errors together.
        rates = self._settings.overlap_error * rng.uniform(0, 2, (len(rows), 1))
        spoiled = (rng.random(window.shape) < rates) & (window < UNKNOWN)
        wrong = np.where(rng.random(window.shape) < 0.5, UNKNOWN, window ^ self._overlap_misreads)
        window[spoiled] = wrong[spoiled]

    def _misread(self, rng: Generator, rows: Codes) -> None:
        flat = rows.reshape(-1)
        count = rng.poisson(-np.log1p(-self._settings.sequencing_error) * flat.size)
        cells = rng.integers(flat.size, size=count)
        cells = cells[flat[cells] < UNKNOWN]
        flat[cells] ^= rng.choice(_MISREADS, len(cells))

    def _cut(self, rng: Generator, rows: Codes, aligned: Codes, germline: Codes) -> None:
        settings = self._settings
        head, tail = (
            rng.integers(round(most * (1 - settings.cut_spread)), most + 1, (len(rows), 1))
            for most in (settings.cut_5prime, settings.cut_3prime)
        )
        rank = np.cumsum(rows <= UNKNOWN, axis=1, dtype=np.int16)
        length = rank[:, -1:]
        head = np.minimum(head, length - _SHORTEST_READ)
        last = np.maximum(length - tail, head + _SHORTEST_READ)
        before, after = (rank <= head) & (head > 0), rank > last
        # An IMGT-gapped alignment still starts at position 1, with dots where there is no read.
        inner = slice(settings.leader_length, settings.leader_length + self._layout.width)
        numbered = (germline != OUTSIDE) & (germline != DELETED)
        np.putmask(rows, before | after, OUTSIDE)
        np.putmask(germline, (before | after)[:, inner], OUTSIDE)
        for matrix in (aligned, germline):
            matrix[before[:, inner] & numbered] = IMGT_GAP
