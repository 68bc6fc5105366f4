"""One locus's reads, packed in germline coordinates."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, wraps
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from gls_airr.alignment.aligner import LocusAlignment
from gls_airr.alignment.frames import CORE, J_WIDTH, V_WIDTH, Frame
from gls_airr.alignment.reads import ReadBuffer
from gls_airr.alignment.v_genes import match_rows
from gls_airr.bases import (
    OUTSIDE,
    UNKNOWN,
    Codes,
    Ints,
    Mask,
    between,
    count_true,
    differ,
    hash_rows,
    keep_between,
    run_starts,
)
from gls_airr.germline import Allele, Reference
from gls_airr.inference.families import families
from gls_airr.inference.grouping import high_order
from gls_airr.loci import J, Segment, V
from gls_airr.workers import ordered_map, threaded_map

JUNCTION_BASES = 96
# A read with an indel fits an allele only if it does about as well as its gapped alignment.
INDEL_SLACK = 2
_BLOCK = 2048
# A worker process is given this many reads at a time.
_TASK = 16_384
_LEADER_BASES, _CONSTANT_BASES = 45, 30
# An alignment that leaves this much of both the read and the allele unused has broken off.
_UNUSED_BASES = 6

Words = NDArray[np.uint64]
T = TypeVar("T")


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
    pairs |= pairs << 4
    pairs &= 0x0F0F
    return pairs.view(np.uint8)


def blocks(reads: Ints, size: int = _BLOCK) -> Iterator[Ints]:
    """Pieces whose unpacked rows stay in the processor's cache."""
    return (reads[i : i + size] for i in range(0, len(reads), size))


def aligned_reads(locus: LocusAlignment, buffer: ReadBuffer) -> Reads:
    """The reads of one alignment. Each counts as one copy of no named cell or clone."""
    v, count = locus.v, len(locus.reads)
    start = np.minimum(v.start, CORE)
    germline = locus.v_frame.rows[:, :CORE].take(v.calls.best, axis=0)
    mismatches = count_true(differ(v.rows[:, :CORE], germline) & between(CORE, start, v.stop))
    slips = np.bincount(v.gaps.read, v.gaps.length % 3 != 0, count)
    # One lost or extra base, or a frameshift among other gaps, is a read error, and is mended.
    errors = (np.abs(v.net_gap) < 2) | ((slips > 0) & (np.bincount(v.gaps.read, None, count) > 1))
    shift = np.where(errors, 0, v.net_gap)
    shifted = np.flatnonzero(shift)
    rows = v.rows.copy()
    rows[shifted] = buffer.window(locus.reads[shifted], v.core_end[shifted] - CORE, V_WIDTH)
    start = np.clip(start - shift, 0, CORE)
    keep_between(rows, start, np.where(v.stop < CORE, v.stop, V_WIDTH), OUTSIDE)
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
    derived: dict[Any, Any] = field(default_factory=dict, repr=False)
    """What `remembered` functions have worked out."""
    _assigned: dict[tuple[Allele, ...], Assignment] = field(default_factory=dict, repr=False)

    def __len__(self) -> int:
        return len(self.reads.record)

    @property
    def workers(self) -> int:
        """How many processes are worth starting for one step."""
        return self.threads if len(self) > 4 * _TASK else 1

    def known(self, segment: str) -> tuple[Allele, ...]:
        """The alleles that `nearest`, `d_call` and `j_call` index."""
        return self.reference.select(segment, self.locus)

    def has_drafts(self, segment: Segment | None = None) -> bool:
        """Whether the reads were aligned to drafts of their own genes, of one segment or any."""
        segments = (segment,) if segment else (V, J)
        return any(not self.reference.drafts.isdisjoint(self.known(s.name)) for s in segments)

    def gene_numbers(self, segment: str) -> Ints:
        """For each known allele."""
        return np.unique([allele.gene for allele in self.known(segment)], return_inverse=True)[1]

    @cached_property
    def v_frame(self) -> Frame:
        return Frame(self.known(V.name))

    @cached_property
    def v_families(self) -> Ints:
        """For each known V."""
        return families(self.v_frame)

    @cached_property
    def originals(self) -> Ints:
        """For each read, the first that has the same V row."""
        pieces = np.array_split(self.reads.v, len(self) // _BLOCK + 1)
        digests = np.concatenate(threaded_map(hash_rows, pieces, self.threads))
        order, originals = high_order(digests), np.empty(len(self), np.int32)
        starts = run_starts(digests[order])
        originals[order] = np.repeat(order[starts], np.diff(starts, append=len(order)))
        return originals

    def v_rows(self, reads: Ints) -> Codes:
        return unpack(self.reads.v.take(reads, axis=0))

    def j_rows(self, reads: Ints) -> Codes:
        return unpack(self.reads.j.take(reads, axis=0)).reshape(len(reads), J_WIDTH)

    def with_reads(self, reads: Reads) -> "Repertoire":
        """The same reads and clones, with other rows."""
        clones = dict(self.clones)
        return replace(self, reads=reads, clones=clones, masked={}, _assigned={}, derived={})

    def assign(self, alleles: Sequence[Allele]) -> Assignment:
        """Each read's nearest V among `alleles`; a tie goes to the one listed first."""
        key = tuple(alleles)
        if not key:
            return Assignment(np.full(len(self), -1, np.int16), np.zeros(len(self), np.int16))
        if key not in self._assigned:
            distinct = np.flatnonzero(self.originals == np.arange(len(self), dtype=np.int32))
            tasks = blocks(distinct, _TASK)
            found = np.empty((2, len(self)), np.int16)
            parts = ordered_map(_nearest, (self.reads.v, Frame(key)), tasks, self.workers)
            found[:, distinct] = np.hstack(list(parts))
            best, mutations = found.take(self.originals, axis=1)
            best[(mutations > self.reads.mismatches + INDEL_SLACK) & (self.reads.shift != 0)] = -1
            self._assigned[key] = Assignment(best, mutations)
        return self._assigned[key]


def _nearest(shared: tuple[Codes, Frame], reads: Ints) -> Ints:
    """A row of alleles, and a row of mismatches."""
    (packed, frame), parts = shared, []
    for block in blocks(reads):
        rows = unpack(packed.take(block, axis=0))
        best = match_rows(frame, rows, frame.core_scores(rows))[0].best
        wrong = differ(rows, frame.rows.take(best, axis=0))
        parts.append(np.array([best, count_true(wrong[:, :CORE])], np.int16))
    return np.hstack(parts)


def remembered(derive: Callable[[Repertoire, Ints], T]) -> Callable[[Repertoire, Ints], T]:
    """For what several steps derive from the same few reads. It lasts as long as the repertoire."""

    @wraps(derive)
    def once(repertoire: Repertoire, reads: Ints) -> T:
        key = derive.__qualname__, reads.dtype, reads.tobytes()
        if key not in repertoire.derived:
            repertoire.derived[key] = derive(repertoire, reads)
        result: T = repertoire.derived[key]
        return result

    return once
