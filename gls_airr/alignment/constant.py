"""The class of a read's constant region, and its subclass where the bases tell."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from gls_airr.alignment.aligner import ChunkAlignment, LocusAlignment
from gls_airr.alignment.calls import extend
from gls_airr.alignment.frames import J_ANCHOR
from gls_airr.alignment.reads import ReadBuffer
from gls_airr.bases import Codes, Ints, encode, hash_rows
from gls_airr.reference.constant_genes import START_BASES, constant_starts

# At +1 a match and -2 a mismatch, from the end of J on. What follows the best score is ignored,
# since it may be an adapter.
_MIN_SCORE = 12
# One base inside the match. The last base alone could be the first of an adapter.
_MARGIN = 3
# With more, a read may be of a subclass that is not bundled.
_MAX_SUBCLASS_MISMATCHES = 2
# A read may have an indel in J, and some references end a J a little early.
_SHIFTS = (0, -1, 1, -2, 2, -3, 3)


class ConstantGenes:
    """Those of one locus."""

    def __init__(self, species: str, locus: str) -> None:
        starts = constant_starts(species, locus)
        self.names = ("", *sorted({name for s in starts for name in (s.gene, s.isotype)}))
        """What `call` indexes."""
        self._rows = np.array([encode(start.sequence) for start in starts], np.uint8)
        self._genes = np.array([self.names.index(start.gene) for start in starts])
        self._isotypes = np.array([self.names.index(start.isotype) for start in starts])

    def call(self, buffer: ReadBuffer, locus: LocusAlignment) -> Ints:
        j, calls = locus.j, np.zeros(len(locus.reads), np.uint8)
        begin = j.anchor - J_ANCHOR + locus.j_frame.stops[j.calls.best]
        enough = buffer.lengths[locus.reads] - begin >= _MIN_SCORE
        waiting = np.flatnonzero(j.found & locus.v.found & enough)
        for shift in _SHIFTS if len(self._rows) else ():
            if not len(waiting):
                break
            rows = buffer.window(locus.reads[waiting], begin[waiting] + shift, START_BASES)
            _, distinct, which = np.unique(hash_rows(rows), return_index=True, return_inverse=True)
            calls[waiting] = self._best(rows[distinct])[which]
            waiting = waiting[calls[waiting] == 0]
        return calls

    def _best(self, rows: Codes) -> Ints:
        scores, lengths = extend(np.ascontiguousarray(rows.T)[:, None, :], self._rows.T[:, :, None])
        top, best = scores.max(axis=0), scores.argmax(axis=0)
        near = scores > top - _MARGIN
        isotype, gene = (
            names[best] * ~(near & (names[:, None] != names[best])).any(axis=0)
            for names in (self._isotypes, self._genes)
        )
        close = lengths[best, np.arange(len(rows))] - top <= _MAX_SUBCLASS_MISMATCHES * _MARGIN
        calls: Ints = np.where(close & (gene > 0), gene, isotype) * (top >= _MIN_SCORE)
        return calls


constant_genes = cache(ConstantGenes)


def c_call_cells(alignment: ChunkAlignment, species: str) -> list[str]:
    cells = np.full(len(alignment.reverse), "", object)
    for locus in alignment.loci:
        genes = constant_genes(species, locus.locus)
        cells[locus.reads] = np.array(genes.names, object)[genes.call(alignment.buffer, locus)]
    found: list[str] = cells.tolist()
    return found


def own_calls_first(found: Sequence[str], given: list[str] | None) -> list[str]:
    """The column c_call. The input's own calls stand: they may rest on bases since trimmed."""
    return [own or ours for own, ours in zip(given, found, strict=True)] if given else list(found)
