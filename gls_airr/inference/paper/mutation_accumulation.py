"""Mutation accumulation plots: bases at each position, by the number of mutations in the read."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gls_airr.alignment.frames import CORE, TAIL, first_column, framed
from gls_airr.bases import UNKNOWN, Codes, Ints, Mask, count_true, differ
from gls_airr.germline import Allele
from gls_airr.inference.grouping import by_label
from gls_airr.inference.paper.excluded_bases import shared_span
from gls_airr.inference.repertoire import Repertoire, blocks
from gls_airr.inference.settings import BinOptions
from gls_airr.workers import threaded_map


@dataclass(frozen=True)
class Bins:
    allele: Allele
    columns: Ints
    """The columns of the V frame that are not excluded."""
    counts: Ints
    """Reads by column, number of mutations, and base."""

    @property
    def germline(self) -> Codes:
        return framed(self.allele)[self.columns]

    @property
    def positions(self) -> list[int]:
        return [self.allele.positions[c - first_column(self.allele)] for c in self.columns.tolist()]

    @property
    def totals(self) -> Ints:
        totals: Ints = np.einsum("clb->cl", self.counts)
        return totals

    @property
    def mutated(self) -> Ints:
        unchanged = self.counts[np.arange(len(self.columns)), :, self.germline & 3]
        return np.where(self.germline[:, None] < UNKNOWN, self.totals - unchanged, 0)


def build_bins(
    repertoire: Repertoire, alleles: Sequence[Allele], independent: Mask, options: BinOptions
) -> list[Bins]:
    """Bins for each allele that has reads."""
    assigned = np.where(independent, repertoire.assign(alleles).allele, -1)
    reads = by_label(assigned, len(alleles))
    each = threaded_map(
        lambda i: allele_bins(repertoire, alleles[i], reads[i], options),
        range(len(alleles)),
        repertoire.threads,
    )
    return [bins for bins in each if bins.counts.any()]


def allele_bins(repertoire: Repertoire, allele: Allele, reads: Ints, options: BinOptions) -> Bins:
    """Bin the given reads against one allele."""
    first, size = first_column(allele), options.max_mutations + 1
    starts, stops = repertoire.reads.start[reads], repertoire.reads.stop[reads]
    start, stop = shared_span(starts, stops, options.excluded_fraction) if len(reads) else (0, 0)
    start, stop = max(start, first), min(stop, first + len(allele.sequence), CORE + TAIL)
    columns = np.arange(start, stop)
    germline = framed(allele)[columns]
    counts = np.zeros((size, len(columns), UNKNOWN + 1), np.int64)
    totals = np.zeros(size, np.int64)
    for block in blocks(reads[(starts <= start) & (stops >= stop)] if len(columns) else reads[:0]):
        rows = repertoire.v_rows(block)[:, start:stop]
        loads = count_true(differ(rows, germline))
        rows, loads = rows[loads < size], loads[loads < size].astype(np.int64)
        totals += np.bincount(loads, minlength=size)
        # Only the departures from the germline are counted one by one.
        departures = np.flatnonzero(rows != germline)
        moved = (loads - np.arange(len(loads))) * len(columns)
        cells = (departures + moved.take(departures // len(columns))) * (UNKNOWN + 1)
        cells += np.minimum(rows.take(departures), UNKNOWN)
        counts += np.bincount(cells, minlength=counts.size).reshape(counts.shape)
    unchanged = totals[:, None] - np.einsum("lcb->lc", counts)
    counts[:, np.arange(len(columns)), np.minimum(germline, UNKNOWN)] += unchanged
    return Bins(allele, columns, counts[:, :, :UNKNOWN].transpose(1, 0, 2).copy())
