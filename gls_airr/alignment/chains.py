"""Reads that hold more than one chain, as an scFv does, cut into a record for each."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from gls_airr.alignment.aligner import Aligner
from gls_airr.alignment.frames import CORE
from gls_airr.bases import Ints, Mask
from gls_airr.formats.records import RecordChunk

# Over half of a V, so that the two ends of one V do not pass for two chains.
_MIN_V_BASES = 170


class _Chain(NamedTuple):
    start: int
    """In the read as it was given."""
    stop: int
    reverse: bool


class _Stretch(NamedTuple):
    record: int
    start: int
    stop: int


def split_chains(
    aligner: Aligner, chunk: RecordChunk, single: Mask | None = None
) -> tuple[RecordChunk, Ints]:
    """A record for each chain, and its place in `chunk`. Other records stay as they are.

    Those in `single` are known to hold one chain at most.
    """
    cuts = _cuts(aligner, chunk.sequences, single)
    sizes = np.ones(len(chunk.sequences), np.int64)
    sizes[list(cuts)] = [len(edges) - 1 for edges in cuts.values()]
    records = np.repeat(np.arange(len(sizes)), sizes)
    if not cuts:
        return chunk, records
    chains = chunk.take(records.tolist())
    by_base = [chains.sequences, chains.cased, chains.columns.get("quality", [])]
    firsts = (np.cumsum(sizes) - sizes).tolist()
    for record, edges in cuts.items():
        for number, (start, stop) in enumerate(pairwise(edges)):
            row = firsts[record] + number
            if chains.ids:
                chains.ids[row] += f"_chain{number + 1}"
            for cells in by_base:
                if cells and len(cells[row]) == edges[-1]:
                    cells[row] = cells[row][start:stop]
    return chains, records


def _cuts(aligner: Aligner, sequences: Sequence[str], single: Mask | None) -> dict[int, list[int]]:
    """For each read with several chains, the edges of its pieces, from 0 to its length."""
    found = defaultdict(list)
    suspects = aligner.may_hold_two(sequences, single).tolist()
    pending = [_Stretch(i, 0, len(sequences[i])) for i in suspects]
    while pending:
        flanks = []
        for (record, start, stop), chain in _best_chains(aligner, sequences, pending):
            found[record].append(chain)
            flanks += [_Stretch(record, start, chain.start), _Stretch(record, chain.stop, stop)]
        pending = [flank for flank in flanks if flank.stop - flank.start >= _MIN_V_BASES]
    return {
        record: [0, *(_cut(*pair) for pair in pairwise(sorted(chains))), len(sequences[record])]
        for record, chains in found.items()
        if len(chains) > 1
    }


def _best_chains(
    aligner: Aligner, sequences: Sequence[str], stretches: Sequence[_Stretch]
) -> Iterator[tuple[_Stretch, _Chain]]:
    alignment = aligner.align([sequences[record][start:stop] for record, start, stop in stretches])
    for locus in alignment.loci:
        # A heavily mutated V may align in part, and its J then shows where the chain ends.
        spanned = locus.j.found & (locus.v.start <= CORE - _MIN_V_BASES)
        sure = locus.v.found & (spanned | (locus.v.compared >= _MIN_V_BASES))
        spans = np.array([locus.reads, locus.v_start, locus.end, alignment.reverse[locus.reads]])
        for read, start, stop, reverse in spans[:, sure].T.tolist():
            stretch = stretches[read]
            if reverse:
                yield stretch, _Chain(stretch.stop - stop, stretch.stop - start, True)
            else:
                yield stretch, _Chain(stretch.start + start, stretch.start + stop, False)


def _cut(left: _Chain, right: _Chain) -> int:
    """A linker stays with the J that it follows: before a V it would pass for a leader."""
    if left.reverse != right.reverse:
        return (left.stop + right.start) // 2
    return left.stop if left.reverse else right.start
