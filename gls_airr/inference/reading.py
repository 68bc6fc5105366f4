"""Chunks of records, aligned and gathered by locus. A copy gets the rows of the first like it."""

from collections import Counter
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gls_airr.alignment.aligner import Aligner
from gls_airr.alignment.chains import split_chains
from gls_airr.alignment.constant import constant_genes
from gls_airr.alignment.copies import Originals, digests_of
from gls_airr.alignment.fates import Fate, fates_of, record_fates
from gls_airr.alignment.places import NO_PATHS, Paths, SamplePlaces
from gls_airr.alignment.rearrangements import unproductive
from gls_airr.alignment.seeding import Seeds
from gls_airr.bases import Ints, Mask, ranges, run_starts, scramble
from gls_airr.formats.qualities import QUALITY
from gls_airr.formats.records import RecordChunk
from gls_airr.germline import LOCI
from gls_airr.inference.identities import ID_COLUMNS, Ids, read_ids
from gls_airr.inference.masks.declared import (
    case_buffer,
    mask_ends,
    mask_lower_case,
    upper_case_before_v,
)
from gls_airr.inference.masks.pieces import place_first_pieces
from gls_airr.inference.masks.poor_bases import MIN_OWN_BASES, PoorBases, poor_marks
from gls_airr.inference.repertoire import Reads, ReadStore, aligned_reads
from gls_airr.inference.settings import ReadOptions

_COUNT_COLUMNS = ("duplicate_count", "consensus_count")
# What became of a record. `filled` counts its used chains that have lower-case bases in V or J,
# and `emptied` those of which that left too little.
_OUTCOME = np.dtype(
    [
        *(("fate", np.uint8), ("fused", bool), ("filled", np.uint16), ("emptied", np.uint16)),
        *zip(Seeds._fields, (np.int8, bool, np.int32), strict=True),
    ]
)
Outcomes = NDArray[Any]


class Task(NamedTuple):
    """Only what inference uses is sent to a worker."""

    labels: RecordChunk
    """Every record's counts and ids, without its read."""
    fresh: RecordChunk
    """The reads that are no copies, with the marks of their poor bases for qualities."""
    originals: Ints
    """For each record, the first of the input that is like it."""


class Part(NamedTuple):
    originals: Ints
    copies: Ints
    support: Ints
    unreadable: Counter[str]
    """Cells of a count column that hold no count."""
    ids: Ids | None
    outcomes: Outcomes
    """These and the rest are of the reads that are no copies."""
    reads: dict[str, Reads]
    paths: Paths


class Gatherer:
    """Makes a task of each chunk, and is given their parts in the same order."""

    def __init__(self, options: ReadOptions) -> None:
        self._options = options
        self._originals = Originals()
        self._stores: dict[str, ReadStore] = {}
        self._outcomes, self._digests = bytearray(), bytearray()
        self._paths: list[Paths] = []
        self.done = 0
        self.unreadable: Counter[str] = Counter()
        self.ids: list[tuple[int, Ids]] = []

    def task(self, chunk: RecordChunk) -> Task:
        options, count = self._options, len(chunk.sequences)
        digests = digests_of(chunk.sequences)
        self._digests += digests.tobytes()
        # A copy has the same bases masked too.
        cased = [] if options.no_lower_case_mask else chunk.cased
        digests = digests_of(cased) if cased else digests
        columns = {}
        if options.min_quality and QUALITY in chunk.columns:
            columns[QUALITY] = poor_marks(chunk.columns[QUALITY], options.min_quality)
        if options.subject:
            columns["subject_id"] = chunk.columns.get("subject_id", [""] * count)
        for cells in columns.values():
            digests = scramble(digests) + digests_of(cells)
        records, originals = self.sent + np.arange(count), self._originals.of(digests)
        fresh = RecordChunk([], chunk.sequences, columns, cased)
        if len(own := np.flatnonzero(originals == records)) < count:
            fresh = fresh.take(own.tolist())
        used = chunk.columns.keys() & {*_COUNT_COLUMNS, *ID_COLUMNS}
        ids = chunk.ids if "_contig_" in "".join(chunk.ids) else []
        labels = RecordChunk(ids, [""] * count, {key: chunk.columns[key] for key in used})
        return Task(labels, fresh, originals)

    def add(self, part: Part) -> None:
        first, originals = self.done, part.originals
        records = np.arange(first, first + len(originals), dtype=np.uint32)
        own, earlier = originals == records, originals < first
        outcomes = np.zeros(len(records), _OUTCOME)
        outcomes[own] = part.outcomes
        if not own.all():
            outcomes[earlier] = self.outcomes.take(originals[earlier])
            outcomes[~earlier] = outcomes.take(originals[~earlier] - np.uint32(first))
        self._outcomes += outcomes.tobytes()
        for locus in dict.fromkeys([*part.reads, *self._stores]):
            pieces = []
            if reads := part.reads.get(locus):
                reads = reads._replace(record=records[own][reads.record])
                pieces.append(reads if own.all() else _copied(reads, originals, records))
            if locus in self._stores and earlier.any():
                pieces.append(_copied(self._stores[locus].finish(), originals, records))
            if pieces:
                reads = _in_order(pieces)
                at = reads.record - np.uint32(first)
                reads = reads._replace(copies=part.copies[at], support=part.support[at])
                self._stores.setdefault(locus, ReadStore(reads)).add(reads)
        if part.ids:
            self.ids.append((first, part.ids))
        self._paths.append(part.paths)
        self.unreadable += part.unreadable
        self.done += len(records)

    @property
    def sent(self) -> int:
        return self._originals.count

    @property
    def outcomes(self) -> Outcomes:
        return np.frombuffer(self._outcomes, _OUTCOME)

    def reads(self) -> dict[str, Reads]:
        return {locus: self._stores[locus].finish() for locus in LOCI if locus in self._stores}

    def places(self) -> SamplePlaces:
        seeds = Seeds._make(self.outcomes[name].copy() for name in Seeds._fields)
        return SamplePlaces(seeds, self._paths, np.frombuffer(self._digests, np.uint64))


def _copied(reads: Reads, originals: Ints, records: Ints) -> Reads:
    """For each of the records, the rows that its original has among `reads`."""
    # A search in order stays in the processor's cache.
    order = np.argsort(originals)
    start, stop = edges = np.empty((2, len(order)), np.intp)
    edges[:, order] = [reads.record.searchsorted(originals[order] + np.uint32(i)) for i in (0, 1)]
    rows = ranges(start, stop)
    copied = Reads._make(np.take(array, rows, axis=0) for array in reads)
    return copied._replace(record=np.repeat(records, stop - start))


def _in_order(pieces: list[Reads]) -> Reads:
    if len(pieces) == 1:
        return pieces[0]
    order = np.argsort(np.concatenate([piece.record for piece in pieces]), kind="stable")
    columns = zip(*pieces, strict=True)
    return Reads._make(np.concatenate(arrays).take(order, axis=0) for arrays in columns)


def read_chunk(shared: tuple[Aligner, ReadOptions], task: Task) -> Part:
    unreadable: Counter[str] = Counter()
    copies, support = (_counts(task.labels, column, unreadable) for column in _COUNT_COLUMNS)
    support = np.minimum(support, 65_535).astype(np.uint16)
    aligned = (
        _aligned(*shared, task.fresh)
        if task.fresh.sequences
        else (np.zeros(0, _OUTCOME), {}, NO_PATHS)
    )
    return Part(task.originals, copies, support, unreadable, read_ids(task.labels), *aligned)


def _aligned(
    aligner: Aligner, options: ReadOptions, given: RecordChunk
) -> tuple[Outcomes, dict[str, Reads], Paths]:
    chunk, records = split_chains(aligner, given)
    alignment = aligner.align(chunk.sequences)
    fates, outcomes = fates_of(alignment), np.zeros(len(given.sequences), _OUTCOME)
    if options.subject:
        subjects = chunk.columns["subject_id"]
        fates[[text.strip() != options.subject for text in subjects]] = Fate.OTHER_SUBJECT
    cases = case_buffer(chunk, alignment) if chunk.cased else None
    poor = PoorBases(chunk.columns.get(QUALITY, []), alignment)
    by_locus = {}
    for locus in alignment.loci:
        at = locus.reads
        if options.productive_only:
            lost = unproductive(alignment.buffer, locus) & (fates[at] == Fate.USED)
            fates[at[lost]] = Fate.UNPRODUCTIVE
        used: Mask = fates[at] == Fate.USED
        if not used.any():
            continue
        constant = constant_genes(aligner.reference.species, locus.locus)
        reads = aligned_reads(locus, alignment.buffer)._replace(
            record=records[at].astype(np.uint32), c_call=constant.call(alignment.buffer, locus)
        )
        if cases:
            filled = mask_lower_case(reads, locus, cases) & used
            used &= ~filled | (reads.stop - reads.start >= MIN_OWN_BASES)
            fates[at[filled & ~used]] = Fate.NO_V_GENE
            np.add.at(outcomes["filled"], records[at[filled & used]], 1)
            np.add.at(outcomes["emptied"], records[at[filled & ~used]], 1)
        faint = poor.blank(reads, locus) & used
        fates[at[faint]] = Fate.LOW_QUALITY
        used &= ~faint
        sequenced = upper_case_before_v(locus, cases)
        place_first_pieces(reads, locus, poor.good, aligner, used & sequenced)
        mask_ends(reads, locus, options)
        if used.any():
            by_locus[locus.locus] = reads if used.all() else Reads._make(a[used] for a in reads)
    outcomes["fate"], outcomes["fused"] = record_fates(fates, records), np.bincount(records) > 1
    seeds, paths = alignment.places
    for name, values in zip(Seeds._fields, seeds.take(run_starts(records)), strict=True):
        outcomes[name] = values
    outcomes["locus"][outcomes["fused"]] = -1
    return outcomes, by_locus, paths


def _counts(chunk: RecordChunk, column: str, unreadable: Counter[str]) -> Ints:
    cells = chunk.columns.get(column)
    if cells is None:
        return np.ones(len(chunk.sequences), np.uint32)
    values = {}
    for text, times in Counter(cells).items():
        try:
            values[text] = min(max(int(float(text.strip() or 1)), 1), 2**32 - 1)
        except (ValueError, OverflowError):
            values[text] = 1
            unreadable[column] += times
    return np.fromiter(map(values.__getitem__, cells), np.uint32, len(cells))
