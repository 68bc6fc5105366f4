"""Records in, an AIRR rearrangement table out: every record, in order, with its own columns."""

from collections.abc import Callable, Iterator
from contextlib import nullcontext
from pathlib import Path
from typing import BinaryIO, NamedTuple

import numpy as np

from gls_airr.alignment.aligner import Aligner
from gls_airr.alignment.carried import carried_cells, carried_names
from gls_airr.alignment.chains import split_chains
from gls_airr.alignment.constant import c_call_cells
from gls_airr.alignment.fates import Fate, fates_of, record_fates
from gls_airr.alignment.rearrangements import COLUMNS, annotation_text
from gls_airr.bases import Codes, Mask
from gls_airr.errors import GlsAirrError
from gls_airr.formats.compression import gzip_member
from gls_airr.formats.records import RecordChunk, RecordSource
from gls_airr.formats.tables import escape_cells, format_rows
from gls_airr.germline import Reference
from gls_airr.workers import ordered_map

CHUNK = 4096
_OWN_COLUMNS = ("sequence_id", "sequence", *COLUMNS, "unused_reason")


_REASONS = np.array([fate.text for fate in Fate], object)


class _Job(NamedTuple):
    aligner: Aligner
    compress: bool
    immcantation: bool


def write_rearrangements(
    source: RecordSource,
    reference: Reference,
    path: Path | BinaryIO,
    *,
    compress: bool,
    fates: Codes | None = None,
    keep: Mask | None = None,
    threads: int = 1,
    progress: Callable[[int], None] = lambda _: None,
    immcantation: bool = False,
) -> Codes:
    """Annotate the records, or those in `keep`. `fates` are an earlier pass's, which stand."""
    carried = list(dict.fromkeys([*source.columns, "c_call"]))
    names = escape_cells([*_OWN_COLUMNS, *carried_names(carried, _OWN_COLUMNS)])
    header = format_rows([[name] for name in names])
    job = _Job(Aligner(reference), compress, immcantation)
    written = bytearray()
    with path.open("wb") if isinstance(path, Path) else nullcontext(path) as output:
        output.write(gzip_member(header) if compress else header)
        for text, found in ordered_map(_annotate, job, _chunks(source, fates, keep), threads):
            output.write(text)
            written += found.tobytes()
            progress(len(written))
    return np.frombuffer(written, np.uint8)


def _chunks(
    source: RecordSource, fates: Codes | None, keep: Mask | None
) -> Iterator[tuple[RecordChunk, Codes | None]]:
    done = 0
    for chunk in source.chunks(CHUNK):
        span = slice(done, done + len(chunk.ids))
        done = span.stop
        if fates is not None and done > len(fates):
            break
        earlier = None if fates is None else fates[span]
        if keep is not None:
            chunk = chunk.take(np.flatnonzero(keep[span]).tolist())
            earlier = None if earlier is None else earlier[keep[span]]
        if chunk.ids:
            yield chunk, earlier
    if fates is not None and done != len(fates):
        raise GlsAirrError("the input changed while it was being read")


def _annotate(job: _Job, item: tuple[RecordChunk, Codes | None]) -> tuple[bytes, Codes]:
    chunk, records = split_chains(job.aligner, item[0])
    fates = None if item[1] is None else item[1][records]
    sequences = chunk.sequences
    if fates is not None and (others := fates == Fate.OTHER_SUBJECT).any():
        # This subject's alleles would be the wrong reference for them.
        sequences = np.where(others, "", np.array(sequences, object)).tolist()
    alignment = job.aligner.align(sequences)
    fates = fates_of(alignment) if fates is None else fates
    c_calls = c_call_cells(alignment, job.aligner.reference.species, chunk.columns.get("c_call"))
    columns = {**chunk.columns, "c_call": c_calls}
    text = format_rows(
        [
            escape_cells(chunk.ids),
            chunk.written,
            *annotation_text(alignment, job.aligner.reference.ties, job.immcantation),
            _REASONS[fates].tolist(),
            *(escape_cells(carried_cells(*column)) for column in columns.items()),
        ]
    )
    return gzip_member(text) if job.compress else text, record_fates(fates, records)
