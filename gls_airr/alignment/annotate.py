"""Records in, an AIRR rearrangement table out: every record, in order, with its own columns."""

from collections.abc import Iterator, Sequence
from contextlib import nullcontext
from itertools import compress as selected
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

import numpy as np

from gls_airr.alignment.aligner import Aligner
from gls_airr.alignment.carried import carried_cells, carried_names
from gls_airr.alignment.chains import split_chains
from gls_airr.alignment.constant import c_call_cells, own_calls_first
from gls_airr.alignment.copies import Kept, Originals, digests_of, recurring
from gls_airr.alignment.fates import Fate, fates_of, record_fates
from gls_airr.alignment.places import Places, SamplePlaces
from gls_airr.alignment.rearrangements import COLUMNS, annotation_text
from gls_airr.bases import Codes, Ints, Mask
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
_Annotations = dict[str, _Annotation]


class _Job(NamedTuple):
    aligner: Aligner
    compress: bool
    immcantation: bool


class _Task(NamedTuple):
    chunk: RecordChunk
    fates: Codes | None
    places: Places | None
    known: _Annotations
    wanted: Mask
    """The records whose annotations are likely to be needed again."""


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
        self._recurs = recurring(places.digests) if places else None
        self._originals = Originals()
        self._sent = 0
        self.kept: Kept[str, _Annotation] = Kept()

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
        known = self.kept.known(sequences := chunk.sequences)
        if self._recurs is None:
            # With no earlier pass, a read that has come twice is expected again.
            recurs = self._originals.copies(digests_of(sequences))
        else:
            recurs = self._recurs[records]
            self.kept.forget(selected(sequences, (~recurs).tolist()) if known else ())
        self._sent += len(chunk)
        fates, places = self._fates, self._places
        return _Task(
            RecordChunk(chunk.ids, sequences, chunk.columns, chunk.cased),
            None if fates is None else fates[records],
            Places(places.seeds.take(records), places.paths[number]) if places else None,
            known,
            self.kept.wanted(recurs),
        )


def _annotate(job: _Job, task: _Task) -> tuple[bytes, Codes, _Annotations]:
    places, known = task.places, task.known
    single = np.fromiter(map(known.__contains__, task.chunk.sequences), bool)
    chunk, records = split_chains(
        job.aligner, task.chunk, single | (places.seeds.locus >= 0) if places else single
    )
    fates = None if task.fates is None else task.fates[records]
    places = places.take(records) if places else None
    sequences = chunk.sequences
    if fates is not None and (others := fates == Fate.OTHER_SUBJECT).any():
        # This subject's alleles would be the wrong reference for them.
        sequences = np.where(others, "", np.array(sequences, object)).tolist()
        if places:
            places.seeds.locus[others] = -1
    wanted = set(selected(task.chunk.sequences, task.wanted.tolist()))
    if known or wanted:
        (*pieces, c_calls, found), fresh = _shared_columns(job, sequences, places, known)
    else:
        (*pieces, c_calls, found), fresh = _columns(job, sequences, places), {}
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
    return (
        gzip_member(text) if job.compress else text,
        record_fates(fates, records),
        {read: fresh[read] for read in wanted if read in fresh},
    )


def _columns(job: _Job, sequences: list[str], places: Places | None) -> list[Sequence[Any]]:
    """The pieces of the text of COLUMNS, then the c_calls, then the fates."""
    reference, alignment = job.aligner.reference, job.aligner.align(sequences, places)
    return [
        *annotation_text(alignment, reference.ties, job.immcantation),
        c_call_cells(alignment, reference.species),
        fates_of(alignment).tolist(),
    ]


def _shared_columns(
    job: _Job, sequences: list[str], places: Places | None, known: _Annotations
) -> tuple[list[Sequence[Any]], _Annotations]:
    """As `_columns`, but only new reads are aligned, and each once. Also gives those."""
    rows = {read: row for row, read in enumerate(sequences) if read not in known}
    fresh: _Annotations = {}
    if rows:
        own = places.take(np.fromiter(rows.values(), np.intp)) if places else None
        *pieces, c_calls, fates = _columns(job, list(rows), own)
        texts = map("\t".join, zip(*pieces, strict=True))
        fresh = dict(zip(rows, zip(texts, c_calls, fates, strict=True), strict=True))
    annotations = list(map({**known, **fresh}.__getitem__, sequences))
    return [[each[i] for each in annotations] for i in range(3)], fresh
