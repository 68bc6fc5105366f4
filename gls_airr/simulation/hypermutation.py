"""Somatic hypermutation along branches. A branch's length is in mutation events a base."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from gls_airr.bases import DELETED, UNKNOWN, Codes, Floats, Ints, Mask
from gls_airr.errors import UsageError
from gls_airr.simulation.layout import MAX_INDEL, Block, Layout
from gls_airr.simulation.mutability import Mutability
from gls_airr.simulation.randomness import poisson_events, stream
from gls_airr.simulation.settings import SimulationSettings

# Changes are drawn from an urn that holds each in proportion to its rate.
_URN_SIZE = 1 << 15
# A selected change is mostly in place by this many events a base: 3 to 9 mutations in V.
_SELECTION_SCALES = (0.01, 0.03)
_SELECTABLE_FROM = 75
_INDEL_LENGTHS = np.array([3, 3, 3, 3, 3, 6, 6, 9, MAX_INDEL, 1, 2])
_INDEL_MARGIN = 20
_MOST_EVENTS_A_BASE = 50.0


@dataclass(frozen=True)
class SelectedSites:
    """A row for each V allele, and a column for each of its selected changes."""

    columns: Ints
    bases: Ints
    plateaus: Floats
    scales: Floats


class _Segment:
    def __init__(self, block: Block, mutability: Mutability) -> None:
        self.first_column = block.columns.start
        self.rates = np.zeros((*block.rows.shape, 4))
        self.urns = np.zeros((len(block.rows), _URN_SIZE), np.uint16)
        for i, item in enumerate(block.alleles):
            rates = mutability.rates(item.allele)
            self.rates[i, block.rows[i] < UNKNOWN] = rates * len(rates) / rates.sum()
            edges = np.round(self.rates[i].cumsum() * _URN_SIZE / len(rates)).astype(int)
            self.urns[i] = np.repeat(np.arange(len(edges)), np.diff(edges, prepend=0))
        self.lengths = (block.rows < UNKNOWN).sum(axis=1)

    def draw(self, rng: Generator, alleles: Ints, branches: Floats) -> tuple[Ints, Ints, Ints]:
        """The row, column and new base of each event."""
        rows = poisson_events(rng, branches * self.lengths[alleles])
        balls = rng.integers(_URN_SIZE, size=len(rows), dtype=np.uint16)
        changes = self.urns.take((alleles * _URN_SIZE)[rows] + balls)
        return rows, (changes >> 2) + self.first_column, changes & 3


class Hypermutation:
    def __init__(self, layout: Layout, settings: SimulationSettings) -> None:
        self._layout = layout
        self._settings = settings
        mutability = Mutability(settings)
        self._segments = [_Segment(block, mutability) for block in (layout.v, layout.d, layout.j)]
        self._n_columns = np.r_[layout.n1, layout.n2]
        self.selected = self._draw_selected_sites()
        self._mean_load = self._calibrate()

    def draw_loads(self, rng: Generator, count: int) -> Floats:
        """The length from the naive cell to the reads, for each of `count` clones."""
        mutating = rng.random(count) >= self._settings.naive_share
        return self._relative_loads(rng, count) * self._mean_load * mutating

    def draw_favoured(self, rng: Generator, v: Ints) -> Mask:
        """Which selected changes would help each clone. The rest make the curve level off."""
        plateaus = self.selected.plateaus[v]
        return rng.random(plateaus.shape) < plateaus

    def mutate(
        self, rng: Generator, rows: Codes, alleles: Ints, favoured: Mask, branches: Floats
    ) -> None:
        """Change `rows` in place. `alleles` has the V, D and J of each row as its columns."""
        events = [s.draw(rng, alleles[:, i], branches) for i, s in enumerate(self._segments)]
        width, flat = rows.shape[1], rows.reshape(-1)
        for row, column, base in events:
            cells = row * width + column
            _substitute(flat, cells, base)
            pairs = rng.binomial(len(cells), self._settings.tandem_share)
            following = cells[rng.integers(max(len(cells), 1), size=pairs)] + 1
            _change_at_random(rng, flat, following[following % width > 0])
        row = poisson_events(rng, branches * len(self._n_columns))
        _change_at_random(rng, flat, row * width + rng.choice(self._n_columns, len(row)))

        row, site = np.nonzero(favoured)
        change = alleles[row, 0], site
        fixed = rng.exponential(self.selected.scales[change]) < branches[row]
        cells = row * width + self.selected.columns[change]
        _substitute(flat, cells[fixed], self.selected.bases[change][fixed])

    def draw_indels(self, rng: Generator, v: Ints, loads: Floats) -> Ints:
        """For each clone, a column and a length: above 0 inserts, below deletes, 0 is none."""
        segment = self._segments[0]
        expected = loads * segment.lengths[v] * self._settings.indel_rate
        clones = np.flatnonzero(rng.exponential(size=len(v)) < expected)
        # Indels fall where point mutations do.
        columns = segment.urns[v[clones], rng.integers(_URN_SIZE, size=len(clones))] >> 2
        first = self._layout.v.starts[v[clones]] + _INDEL_MARGIN
        indels = np.zeros((len(v), 2), np.int64)
        indels[clones, 0] = np.clip(columns, first, self._layout.cysteine - _INDEL_MARGIN)
        signs = rng.choice([-1, 1], len(clones))
        indels[clones, 1] = rng.choice(_INDEL_LENGTHS, len(clones)) * signs
        return indels

    def _relative_loads(self, rng: Generator, count: int) -> Floats:
        variance = max(self._settings.load_spread**2, 1e-9)
        return rng.gamma(1 / variance, variance, count)

    def _draw_selected_sites(self) -> SelectedSites:
        layout, settings = self._layout, self._settings
        shape = len(layout.v.alleles), settings.selected_sites
        sites = SelectedSites(
            np.zeros(shape, np.int64), np.zeros(shape, np.int64), np.zeros(shape), np.zeros(shape)
        )
        span = slice(layout.column(_SELECTABLE_FROM), layout.cysteine)
        for i, item in enumerate(layout.v.alleles):
            # The same waiting times give the alleles of a gene the same sites, context allowing.
            rng = stream(settings.seed, "selection", item.allele.gene)
            rates = self._segments[0].rates[i, span]
            speeds = rates / rng.exponential(size=rates.shape)
            fastest = np.argsort(-speeds.max(axis=1), kind="stable")[: shape[1]]
            sites.columns[i] = span.start + fastest
            sites.bases[i] = speeds[fastest].argmax(axis=1)
            sites.plateaus[i] = settings.selected_plateau * rng.uniform(0.25, 1, shape[1])
            sites.scales[i] = rng.uniform(*_SELECTION_SCALES, shape[1])
        return sites

    def _calibrate(self) -> float:
        """The mean load at which V differs from its germline by the chosen mutation rate.

        It is higher than that rate, because hot spots are hit more than once.
        """
        layout, settings = self._layout, self._settings
        if settings.mutation_rate == 0:
            return 0.0
        core = slice(layout.cysteine + 3)
        rates = self._segments[0].rates[:-1, core].sum(axis=2)
        rates[:, 1:] += settings.tandem_share * rates[:, :-1]
        present = layout.v.rows[:-1, core] < UNKNOWN
        shares = np.array([item.prevalence for item in layout.v.alleles])[:, None]
        weights = shares / shares.sum() / present.sum(axis=1, keepdims=True)
        selected_rates = np.take_along_axis(rates, self.selected.columns, axis=1)
        variance = max(settings.load_spread**2, 1e-9)

        def spared(events: Floats) -> Floats:
            """The chance of no event, over gamma-distributed loads."""
            chance: Floats = np.exp(-np.log1p(events * variance) / variance)
            return chance

        def mutated_share(load: float) -> float:
            hit = (1 - spared(load * rates)) * present
            either = spared(load * (selected_rates + 1 / self.selected.scales))
            selected = self.selected.plateaus * (spared(load * selected_rates) - either)
            share = (weights * hit).sum() + (weights * selected).sum()
            return float(share) * (1 - settings.naive_share)

        low, high = 0.0, _MOST_EVENTS_A_BASE
        if mutated_share(high) < settings.mutation_rate:
            raise UsageError(
                "--mutation-rate cannot be reached with this --naive-share and --load-spread"
            )
        for _ in range(26):
            middle = (low + high) / 2
            too_low = mutated_share(middle) < settings.mutation_rate
            low, high = (middle, high) if too_low else (low, middle)
        return high


def _substitute(flat: Codes, cells: Ints, bases: Ints) -> None:
    old = flat[cells]
    flat[cells] = np.where(old < UNKNOWN, bases, old)


def _change_at_random(rng: Generator, flat: Codes, cells: Ints) -> None:
    _substitute(flat, cells, flat[cells] ^ rng.integers(1, 4, len(cells), dtype=np.uint8))


def apply_indels(rows: Codes, germline: Codes, indels: Ints) -> None:
    """Put each row's indel into it and its germline, in place. Insertions are duplications."""
    changed = np.flatnonzero(indels[:, 1])
    start, length = indels[changed, :1], indels[changed, 1:]
    read, naive = rows[changed], germline[changed]
    columns = np.arange(rows.shape[1])
    is_base = read < UNKNOWN
    rank = np.cumsum(is_base & (columns >= start), axis=1)
    span = is_base & (rank >= 1) & (rank <= np.abs(length))
    read[span & (length < 0)] = DELETED

    added = np.maximum(length, 0)
    copied = read[span & (length > 0)]
    source = np.where(columns < start - added, columns + added, columns)
    read, naive = np.take_along_axis(read, source, 1), np.take_along_axis(naive, source, 1)
    opened = (columns >= start - added) & (columns < start)
    read[opened], naive[opened] = copied, DELETED
    rows[changed], germline[changed] = read, naive
