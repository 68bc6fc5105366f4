"""One locus's reads, packed in germline coordinates."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gls_airr.alignment.aligner import LocusAlignment
from gls_airr.alignment.frames import CORE, J_WIDTH, V_WIDTH, Frame
from gls_airr.alignment.reads import ReadBuffer
from gls_airr.alignment.v_genes import match_rows
from gls_airr.bases import OUTSIDE, UNKNOWN, Codes, Ints, Mask, between, count_true, differ
from gls_airr.germline import Allele, Reference
from gls_airr.workers import ordered_map

JUNCTION_BASES = 96
# A read with an indel fits an allele only if it does about as well as its gapped alignment.
INDEL_SLACK = 2
_BLOCK = 8192
_LEADER_BASES, _CONSTANT_BASES = 45, 30
# An alignment that leaves this much of both the read and the allele unused has broken off.
_UNUSED_BASES = 6

Words = NDArray[np.uint64]


class Reads(NamedTuple):
    """Arrays with an item a read."""

    record: Ints
    """Its place among the input records."""
    v: Codes
    """The V frame, two bases a byte. A read with a `shift` is laid in it as it is."""
    j: Codes
    start: Ints
    """The first column of the V frame that it covers."""
    stop: Ints
    has_leader: Mask
    """Whether it starts well before V, so that no primer can have covered V."""
    has_constant: Mask
    """Whether it runs well past J, so that no primer can have covered J."""
    seam: Ints
    """The column after its last gap if it has a `shift`, or where V resumes in it; or zero."""
    runs_on: Mask
    """Whether it goes on after V breaks off, short of the cysteine."""
    aligned: Ints
    """How many of its V bases were aligned, before any mask."""
    slips: Ints
    """Its gaps among them that are not of whole codons."""
    nearest: Ints
    """Index of its best V among the reference's alleles of the locus."""
    mismatches: Ints
    """Against that allele, through the cysteine."""
    poor_mismatches: Ints
    """Those that it had besides, at bases that were blanked for their low quality."""
    shift: Ints
    """Inserted less deleted bases, if more than one."""
    d_call: Ints
    """Index among the reference's alleles of the locus, or -1."""
    j_call: Ints
    c_call: Ints
    """Index in the names of the locus's `constant_genes`; zero for none."""
    junction: Words
    """The bases after the cysteine codon, two bits each, the first in the highest bits."""
    junction_length: Ints
    """Zero if the read does not hold the whole junction."""
    junction_seen: Ints
    """How many bases `junction` holds."""
    copies: Ints
    """Its duplicate_count."""
    support: Ints
    """Its consensus_count."""
    cell: Words
    """A digest of its cell_id and library, the same for a cell's chains of every locus; or zero."""
    lineage: Words
    """A digest of its clone_id and library, or zero."""


class Assignment(NamedTuple):
    allele: Ints
    """Index of each read's nearest allele, or -1 if the read has an indel that none has."""
    mutations: Ints
    """Mismatches through the cysteine."""


def pack(rows: Codes) -> Codes:
    pairs = np.ascontiguousarray(rows).view("<u2")
    packed: Codes = (pairs | pairs >> 4).astype(np.uint8)
    return packed


def unpack(packed: Codes) -> Codes:
    pairs = packed.astype("<u2")
    rows: Codes = ((pairs | pairs << 4) & 0x0F0F).view(np.uint8)
    return rows


def blocks(reads: Ints) -> Iterator[Ints]:
    """Pieces small enough to unpack."""
    return (reads[i : i + _BLOCK] for i in range(0, len(reads), _BLOCK))


def aligned_reads(locus: LocusAlignment, buffer: ReadBuffer) -> Reads:
    """The reads of one alignment. Each counts as one copy of no named cell or clone."""
    v, count = locus.v, len(locus.reads)
    start = np.minimum(v.start, CORE)
    germline = locus.v_frame.rows[v.calls.best, :CORE]
    mismatches = count_true(differ(v.rows[:, :CORE], germline) & between(CORE, start, v.stop))
    slips = np.bincount(v.gaps.read, v.gaps.length % 3 != 0, count)
    # One lost or extra base, or a frameshift among other gaps, is a read error, and is mended.
    errors = (np.abs(v.net_gap) < 2) | ((slips > 0) & (np.bincount(v.gaps.read, None, count) > 1))
    shift = np.where(errors, 0, v.net_gap)
    shifted = np.flatnonzero(shift)
    rows = v.rows.copy()
    rows[shifted] = buffer.window(locus.reads[shifted], v.core_end[shifted] - CORE, V_WIDTH)
    start = np.clip(start - shift, 0, CORE)
    np.putmask(rows, ~between(V_WIDTH, start, np.where(v.stop < CORE, v.stop, V_WIDTH)), OUTSIDE)
    # Some producers pad reads with N.
    known = rows < UNKNOWN
    start = known.argmax(axis=1)
    stop = np.maximum(np.minimum(v.stop, V_WIDTH - known[:, ::-1].argmax(axis=1)), start)
    length = locus.junction_length
    after = buffer.window(locus.reads, v.core_end, JUNCTION_BASES)
    seen = np.where(length > 0, np.minimum(length - 3, JUNCTION_BASES), count_true(after < UNKNOWN))
    digits = ((after & 3) * between(JUNCTION_BASES, 0, seen)).view("<u4")
    junction = ((digits * np.uint32(0x40100401)) >> np.uint32(24)).astype(np.uint8).view(">u8")
    return Reads(
        record=locus.reads.astype(np.uint32),
        v=pack(rows),
        j=pack(locus.j.rows),
        start=start.astype(np.int16),
        stop=stop.astype(np.int16),
        has_leader=locus.v_start >= _LEADER_BASES,
        has_constant=locus.j.found & (buffer.lengths[locus.reads] - locus.end >= _CONSTANT_BASES),
        seam=_seams(locus, shift).astype(np.int16),
        runs_on=np.minimum(CORE - v.stop, buffer.lengths[locus.reads] - locus.v_end)
        >= _UNUSED_BASES,
        aligned=v.compared.astype(np.int16),
        slips=np.minimum(slips, 255).astype(np.uint8),
        nearest=v.calls.best.astype(np.int16),
        mismatches=mismatches,
        poor_mismatches=np.zeros(count, np.uint8),
        shift=shift.astype(np.int8),
        d_call=(locus.d.calls.best if locus.d else np.full(count, -1)).astype(np.int16),
        j_call=locus.j.calls.best.astype(np.int16),
        c_call=np.zeros(count, np.uint8),
        junction=junction.astype(np.uint64),
        junction_length=length.astype(np.int16),
        junction_seen=seen.astype(np.uint8),
        copies=np.ones(count, np.uint32),
        support=np.ones(count, np.uint16),
        cell=np.zeros(count, np.uint64),
        lineage=np.zeros(count, np.uint64),
    )


def _seams(locus: LocusAlignment, shift: Ints) -> Ints:
    v = locus.v
    unused = np.minimum(locus.v_start, v.start - locus.v_frame.starts[v.calls.best])
    seams = np.where(unused >= _UNUSED_BASES, v.start, 0)
    after = v.gaps.column - np.minimum(v.gaps.length, 0)
    np.maximum.at(seams, v.gaps.read, after * (shift[v.gaps.read] != 0))
    return seams


class ReadStore:
    """Collects chunks of reads in place: joining them at the end would double the memory."""

    def __init__(self, first: Reads) -> None:
        self._layout = [(array.dtype, array.shape[1:]) for array in first]
        self._bytes = [bytearray() for _ in first]

    def add(self, reads: Reads) -> None:
        for store, array in zip(self._bytes, reads, strict=True):
            store += np.asarray(array).tobytes()

    def finish(self) -> Reads:
        pairs = zip(self._bytes, self._layout, strict=True)
        arrays: list[Any] = [np.frombuffer(b, kind).reshape(-1, *row) for b, (kind, row) in pairs]
        return Reads(*arrays)


@dataclass
class Repertoire:
    locus: str
    reference: Reference
    reads: Reads
    threads: int = 1
    clones: dict[float, Any] = field(default_factory=dict, repr=False)
    """What find_clones has worked out, by junction distance."""
    partner: "Repertoire | None" = field(default=None, repr=False)
    """The chains of the same cells that say which clone a cell is of: for a light, the heavy."""
    masked: dict[Any, Any] = field(default_factory=dict, repr=False)
    """What mask_library has worked out, by its options."""
    _assigned: dict[tuple[Allele, ...], Assignment] = field(default_factory=dict, repr=False)

    def __len__(self) -> int:
        return len(self.reads.record)

    def known(self, segment: str) -> tuple[Allele, ...]:
        """The alleles that `nearest`, `d_call` and `j_call` index."""
        return self.reference.select(segment, self.locus)

    def v_rows(self, reads: Ints) -> Codes:
        return unpack(self.reads.v[reads])

    def j_rows(self, reads: Ints) -> Codes:
        return unpack(self.reads.j[reads]).reshape(len(reads), J_WIDTH)

    def with_reads(self, reads: Reads) -> "Repertoire":
        """The same reads and clones, with other rows."""
        return replace(self, reads=reads, clones=dict(self.clones), masked={}, _assigned={})

    def assign(self, alleles: Sequence[Allele]) -> Assignment:
        """Each read's nearest V among `alleles`; a tie goes to the one listed first."""
        key = tuple(alleles)
        if not key:
            return Assignment(np.full(len(self), -1, np.int16), np.zeros(len(self), np.int16))
        if key not in self._assigned:
            threads = self.threads if len(self) > 8 * _BLOCK else 1
            pieces = blocks(np.arange(len(self)))
            parts = list(ordered_map(_assign, (self, Frame(key)), pieces, threads))
            self._assigned[key] = Assignment(*map(np.concatenate, zip(*parts, strict=True)))
        return self._assigned[key]


def _assign(shared: tuple[Repertoire, Frame], reads: Ints) -> Assignment:
    repertoire, frame = shared
    rows = repertoire.v_rows(reads)
    best = match_rows(frame, rows, frame.core_scores(rows))[0].best
    mutations = count_true(differ(rows[:, :CORE], frame.rows[best, :CORE]))
    worse = mutations > repertoire.reads.mismatches[reads] + INDEL_SLACK
    unexplained: Mask = worse & (repertoire.reads.shift[reads] != 0)
    return Assignment(np.where(unexplained, -1, best).astype(np.int16), mutations)
