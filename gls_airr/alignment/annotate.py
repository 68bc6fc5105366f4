"""Records in, an AIRR rearrangement table out: every record, in order, with its own columns."""

from collections.abc import Iterator
from contextlib import nullcontext
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

import numpy as np

from gls_airr.alignment.aligner import Aligner
from gls_airr.alignment.carried import carried_cells, carried_names
from gls_airr.alignment.chains import split_chains
from gls_airr.alignment.constant import c_call_cells, own_calls_first
from gls_airr.alignment.copies import Kept, Originals, Shared, digests_of, recurring
from gls_airr.alignment.fates import Fate, fates_of, record_fates
from gls_airr.alignment.places import Places, SamplePlaces
from gls_airr.alignment.rearrangements import COLUMNS, annotation_text
from gls_airr.bases import Codes, Ints, Mask, scramble
from gls_airr.errors import GlsAirrError
from gls_airr.formats.compression import gzip_member
from gls_airr.formats.records import RecordChunk, RecordSource
from gls_airr.formats.tables import escape_cells, format_rows
from gls_airr.germline import Reference
from gls_airr.progress import Advance, projected, unheeded
from gls_airr.workers import ordered_map

CHUNK = 8192
_OWN_COLUMNS = ("sequence_id", "sequence", *COLUMNS, "unused_reason")
_REASONS = np.array([fate.text for fate in Fate], object)

# The text of a sequence's COLUMNS, its c_call and its fate.
_Annotation = tuple[str, str, int]


class _Job(NamedTuple):
    aligner: Aligner
    compress: bool
    immcantation: bool


class _Task(NamedTuple):
    chunk: RecordChunk
    fates: Codes | None
    places: Places | None
    shared: Shared[_Annotation]


def write_rearrangements(
    source: RecordSource,
    reference: Reference,
    path: Path | BinaryIO,
    *,
    compress: bool,
    fates: Codes | None = None,
    places: SamplePlaces | None = None,
    keep: Mask | None = None,
    threads: int = 1,
    progress: Advance = unheeded,
    immcantation: bool = False,
) -> Codes:
    """Annotate the records, or those in `keep`.

    `fates` and `places` are those of an earlier pass. Its fates stand.
    """
    carried = list(dict.fromkeys([*source.columns, "c_call"]))
    names = escape_cells([*_OWN_COLUMNS, *carried_names(carried, _OWN_COLUMNS)])
    header = format_rows([[name] for name in names])
    job = _Job(Aligner(reference), compress, immcantation)
    tasks = _Tasks(source, fates, places, keep)
    written = bytearray()
    with path.open("wb") if isinstance(path, Path) else nullcontext(path) as output:
        output.write(gzip_member(header) if compress else header)
        for text, found, annotations in ordered_map(_annotate, job, tasks, threads):
            output.write(text)
            written += found.tobytes()
            tasks.kept.add(annotations)
            progress(len(written), tasks.total)
    return np.frombuffer(written, np.uint8)


class _Tasks:
    """The chunks of a source, each with what is known of its reads."""

    def __init__(
        self,
        source: RecordSource,
        fates: Codes | None,
        places: SamplePlaces | None,
        keep: Mask | None,
    ) -> None:
        self._source, self._fates, self._places, self._keep = source, fates, places, keep
        self._recurs = recurring(places.digests) if places else np.empty(0, bool)
        self._originals = Originals()
        self._sent = 0
        self.kept: Kept[_Annotation] = Kept()

    @property
    def total(self) -> float:
        if self._fates is not None and self._keep is None:
            return len(self._fates)
        return projected(self._sent, self._source.share_read)

    def __iter__(self) -> Iterator[_Task]:
        done, fates = 0, self._fates
        for number, chunk in enumerate(self._source.chunks(CHUNK)):
            records = np.arange(done, done := done + len(chunk))
            if fates is not None and done > len(fates):
                break
            if self._keep is not None:
                rows = np.flatnonzero(self._keep[records])
                chunk, records = chunk.take(rows.tolist()), records[rows]
            if chunk.ids:
                yield self._task(chunk, number, records)
        if fates is not None and done != len(fates):
            raise GlsAirrError("the input changed while it was being read")

    def _task(self, chunk: RecordChunk, number: int, records: Ints) -> _Task:
        fates, places = self._fates, self._places
        if places:
            digests, recurs = places.digests[records], self._recurs[records]
        else:
            # With no earlier pass, a read that has come twice is expected again.
            recurs = self._originals.copies(digests := digests_of(chunk.sequences))
        known = self.kept.known(digests)
        if places and known:
            self.kept.forget(digests[~recurs])
        self._sent += len(chunk)
        return _Task(
            RecordChunk(chunk.ids, chunk.sequences, chunk.columns, chunk.cased),
            None if fates is None else fates[records],
            Places(places.seeds.take(records), places.paths[number]) if places else None,
            Shared(digests, known, self.kept.wanted(recurs)),
        )


def _annotate(job: _Job, task: _Task) -> tuple[bytes, Codes, dict[int, _Annotation]]:
    places, shared = task.places, task.shared
    single = np.isin(shared.digests, np.fromiter(shared.known, np.uint64))
    if places:
        single |= places.seeds.locus >= 0
    chunk, records = split_chains(job.aligner, task.chunk, single)
    fates = None if task.fates is None else task.fates[records]
    places = places.take(records) if places else None
    sequences, changed = chunk.sequences, np.bincount(records)[records] > 1
    if fates is not None and (others := fates == Fate.OTHER_SUBJECT).any():
        # This subject's alleles would be the wrong reference for them.
        sequences = np.where(others, "", np.array(sequences, object)).tolist()
        changed |= others
        if places:
            places.seeds.locus[others] = -1
    if shared.known or shared.wanted.any():
        # What is no longer the record's whole sequence is shared with no other row.
        digests = shared.digests[records]
        digests[changed] = scramble(np.flatnonzero(changed))
        shared = Shared(digests, shared.known, shared.wanted[records] & ~changed)
        annotations, new = shared.results(partial(_annotations, job, sequences, places))
        own: list[list[Any]] = [[each[i] for each in annotations] for i in range(3)]
    else:
        own, new = _columns(job, sequences, places), {}
    *pieces, c_calls, found = own
    fates = np.array(found, np.uint8) if fates is None else fates
    columns = {**chunk.columns, "c_call": own_calls_first(c_calls, chunk.columns.get("c_call"))}
    text = format_rows(
        [
            escape_cells(chunk.ids),
            chunk.written,
            *pieces,
            _REASONS[fates].tolist(),
            *(escape_cells(carried_cells(*column)) for column in columns.items()),
        ]
    )
    return gzip_member(text) if job.compress else text, record_fates(fates, records), new


def _columns(job: _Job, sequences: list[str], places: Places | None) -> list[list[Any]]:
    """The pieces of the text of COLUMNS, then the c_calls, then the fates."""
    reference, alignment = job.aligner.reference, job.aligner.align(sequences, places)
    return [
        *annotation_text(alignment, reference.ties, job.immcantation),
        c_call_cells(alignment, reference.species),
        fates_of(alignment).tolist(),
    ]


def _annotations(
    job: _Job, sequences: list[str], places: Places | None, rows: Ints
) -> Iterator[_Annotation]:
    reads = [sequences[row] for row in rows.tolist()]
    *pieces, c_calls, fates = _columns(job, reads, places.take(rows) if places else None)
    return zip(map("\t".join, zip(*pieces, strict=True)), c_calls, fates, strict=True)
