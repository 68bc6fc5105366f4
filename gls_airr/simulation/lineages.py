"""Clones, and the trees along which their cells mutate."""

from dataclasses import dataclass, fields, replace

import numpy as np
from numpy.random import Generator

from gls_airr.bases import Codes, Floats, Ints, Mask
from gls_airr.simulation.hypermutation import Hypermutation
from gls_airr.simulation.layout import Layout
from gls_airr.simulation.recombination import recombine
from gls_airr.simulation.settings import SimulationSettings


@dataclass(frozen=True)
class Cells:
    """Cells, a row each."""

    clone: Ints
    alleles: Ints
    """V, D and J, as rows of the layout's blocks."""
    chromosome: Ints
    naive: Codes
    rows: Codes
    favoured: Mask
    indels: Ints
    height: Floats
    """The length of branch that is left between this cell and its reads."""

    def __len__(self) -> int:
        return len(self.clone)

    def take(self, chosen: Ints) -> "Cells":
        return Cells(*(getattr(self, item.name)[chosen] for item in fields(self)))

    @staticmethod
    def join(parts: list["Cells"]) -> "Cells":
        parts = [part for part in parts if len(part)] or parts[:1]
        if len(parts) == 1:
            return parts[0]
        return Cells(*(np.concatenate([getattr(p, f.name) for p in parts]) for f in fields(Cells)))


class Lineages:
    def __init__(self, layout: Layout, settings: SimulationSettings) -> None:
        self._layout = layout
        self._settings = settings
        self.shm = Hypermutation(layout, settings)

    def draw_sizes(self, rng: Generator, reads: int) -> Ints:
        """Clone sizes that add up to `reads`."""
        ends = np.cumsum(rng.geometric(1 / self._settings.clone_size, reads))
        return np.diff(np.unique(np.minimum(ends, reads)), prepend=0)

    def found(self, rng: Generator, first_clone: int, sizes: Ints) -> Cells:
        """The last common ancestor of each of some new clones."""
        naive = recombine(rng, self._layout, len(sizes))
        loads = self.shm.draw_loads(rng, len(sizes)) * self._layout.mutates[naive.v]
        trunks = np.where(sizes > 1, loads * self._settings.trunk_share, loads)
        cells = Cells(
            clone=first_clone + np.arange(len(sizes)),
            alleles=np.column_stack([naive.v, naive.d, naive.j]),
            chromosome=naive.chromosome,
            naive=naive.rows,
            rows=naive.rows.copy(),
            favoured=self.shm.draw_favoured(rng, naive.v),
            indels=self.shm.draw_indels(rng, naive.v, loads),
            height=loads - trunks,
        )
        self.shm.mutate(rng, cells.rows, cells.alleles, cells.favoured, trunks)
        return cells

    def expand(self, rng: Generator, cells: Cells, sizes: Ints) -> Cells:
        """The `sizes` descendants of each cell. All trees split at once, a level at a time."""
        leaves: list[Cells] = []
        balance = self._settings.tree_balance
        while True:
            finished = (sizes == 1) & (cells.height == 0)
            if finished.all():
                return Cells.join([*leaves, cells])
            leaves.append(cells.take(np.flatnonzero(finished)))
            parents = np.flatnonzero(~finished)
            total = sizes[parents]
            share = rng.random(len(total)) ** ((1 - balance) / balance) / 2
            smaller = np.clip(np.ceil(share * total).astype(np.int64), 0, total // 2)
            sizes = np.concatenate([smaller, total - smaller])
            parents, total = np.tile(parents, 2)[sizes > 0], np.tile(total, 2)[sizes > 0]
            cells, sizes = cells.take(parents), sizes[sizes > 0]
            # Under steady growth, a subtree's height goes with the logarithm of its size.
            height = cells.height * np.log(sizes) / np.log(np.maximum(total, 2))
            self.shm.mutate(rng, cells.rows, cells.alleles, cells.favoured, cells.height - height)
            cells = replace(cells, height=height)
