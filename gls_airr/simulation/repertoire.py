"""A simulated sample: streamed in chunks by `Simulator`, or whole in memory from `simulate`."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from gls_airr.bases import Ints
from gls_airr.germline import Reference
from gls_airr.loci import SEGMENTS
from gls_airr.simulation import text
from gls_airr.simulation.genotype import Genotype, TrueAllele
from gls_airr.simulation.inheritance import draw_genotype
from gls_airr.simulation.layout import Layout
from gls_airr.simulation.lineages import Cells, Lineages
from gls_airr.simulation.randomness import stream
from gls_airr.simulation.sequencing import Sequencer
from gls_airr.simulation.settings import SimulationSettings
from gls_airr.simulation.truth import truth_columns

# Part of the model: another size would give other reads for the same seed.
CHUNK_READS = 2048


@dataclass(frozen=True)
class ReadChunk:
    ids: list[str]
    sequences: list[str]
    truth: dict[str, list[str]]
    """AIRR columns; none if they were not asked for."""


@dataclass(frozen=True)
class Sample(ReadChunk):
    genotype: Genotype
    truth_v: dict[str, str]
    """The records of `truth_v.fasta`, by header."""


class Simulator:
    def __init__(self, reference: Reference, settings: SimulationSettings) -> None:
        self.reference, self.settings = reference, settings
        self.genotype = draw_genotype(reference, settings)
        self._layout = Layout(self.genotype)
        self._lineages = Lineages(self._layout, settings)
        self._sequencer = Sequencer(self._layout, settings)
        self._usage = _no_usage(self.genotype)

    def chunks(self, with_truth: bool = True) -> Iterator[ReadChunk]:
        done = 0
        for number, cells in enumerate(self._cells()):
            reads = self._sequencer.read(stream(self.settings.seed, "reads", number), cells)
            ids = [f"read{i}" for i in range(done + 1, done + len(cells) + 1)]
            done += len(cells)
            sequences = text.sequences(reads.rows)
            truth = truth_columns(self._layout, ids, sequences, cells, reads) if with_truth else {}
            yield ReadChunk(ids, sequences, truth)

    def true_set(self, segment: str, whole: bool = True) -> dict[str, str]:
        """A segment's alleles by FASTA header, with their use in the chunks drawn so far."""
        usage, records = self._usage[segment], {}
        for item, reads, clones in zip(usage.alleles, usage.reads, usage.clones, strict=True):
            marks = " novel" * item.novel + " optional" * int(
                clones < self.settings.required_clones
            )
            header = f"{item.allele.name}{marks} reads={reads} clones={clones}"
            records[header] = item.allele.sequence if whole else item.allele.core
        return records

    def selected_changes(self) -> dict[str, list[tuple[int, str]]]:
        """For each V allele, the IMGT position and new base of its selected changes."""
        selected = self._lineages.shm.selected
        return {
            item.allele.name: [
                (int(column - self._layout.v.starts[i]) + 1, "ACGT"[base])
                for column, base in zip(selected.columns[i], selected.bases[i], strict=True)
            ]
            for i, item in enumerate(self.genotype.v)
        }

    def _cells(self) -> Iterator[Cells]:
        settings, lineages = self.settings, self._lineages
        self._usage = _no_usage(self.genotype)
        huge_reads = round(settings.reads * settings.huge_clone_share) * (settings.huge_clones > 0)
        clones = min(settings.huge_clones, huge_reads)
        huge = lineages.found(stream(settings.seed, "huge clones"), 0, np.full(clones, 2))
        self._count(huge, clones=True)
        edges = [*range(0, settings.reads, CHUNK_READS), settings.reads]
        for number, (start, stop) in enumerate(pairwise(edges)):
            rng = stream(settings.seed, "cells", number)
            # Each chunk has its share of every huge clone, so the head of a file is a fair sample.
            first, last = (edge * huge_reads // settings.reads for edge in (start, stop))
            present, huge_sizes = np.unique(np.arange(first, last) % len(huge), return_counts=True)
            sizes = lineages.draw_sizes(rng, stop - start - (last - first))
            fresh = lineages.found(rng, clones, sizes)
            clones += len(fresh)
            founders = Cells.join([fresh, huge.take(present)])
            cells = lineages.expand(rng, founders, np.concatenate([sizes, huge_sizes]))
            self._count(fresh, clones=True)
            self._count(cells, clones=False)
            yield cells if cells is fresh else cells.take(rng.permutation(len(cells)))

    def _count(self, cells: Cells, clones: bool) -> None:
        for usage, rows in zip(self._usage.values(), cells.alleles.T, strict=True):
            counts = usage.clones if clones else usage.reads
            counts += np.bincount(rows[rows >= 0], minlength=len(counts))


class _Usage:
    def __init__(self, alleles: tuple[TrueAllele, ...]) -> None:
        self.alleles = alleles
        self.reads: Ints = np.zeros(len(alleles), np.int64)
        self.clones: Ints = np.zeros(len(alleles), np.int64)


def _no_usage(genotype: Genotype) -> dict[str, _Usage]:
    return dict(zip(SEGMENTS, map(_Usage, (genotype.v, genotype.d, genotype.j)), strict=True))


def simulate(reference: Reference, settings: SimulationSettings, with_truth: bool = True) -> Sample:
    simulator = Simulator(reference, settings)
    ids, sequences = [], []
    truth: dict[str, list[str]] = defaultdict(list)
    for chunk in simulator.chunks(with_truth):
        ids += chunk.ids
        sequences += chunk.sequences
        for name, cells in chunk.truth.items():
            truth[name] += cells
    truth_v = simulator.true_set("V", whole=False)
    return Sample(ids, sequences, dict(truth), simulator.genotype, truth_v)
