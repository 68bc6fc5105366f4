"""One AIRR table of many subjects, cut into a file for each sample."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from gls_airr.cohort.folders import folder_names
from gls_airr.cohort.sheet import Entry
from gls_airr.errors import InputError
from gls_airr.formats.compression import gzip_member
from gls_airr.formats.records import RecordChunk, RecordSource
from gls_airr.formats.tables import escape_cells, format_rows

_CHUNK = 16_384
_SAMPLE_COLUMNS = ("sample_id", "repertoire_id")
_ONLY_SAMPLE = "all"


def split_table(table: Path, folder: Path) -> tuple[list[Entry], list[str]]:
    """The samples, whose files are written in `folder`, and warnings."""
    files: dict[tuple[str, str], Path] = {}
    nameless = 0
    with RecordSource([table]) as source:
        if "subject_id" not in source.columns:
            cause = "has reads but no subject_id column; for one subject, use infer-germline"
            raise InputError(source.names[0], cause)
        names = escape_cells(["sequence_id", "sequence", *source.columns])
        for key, part in (each for chunk in source.chunks(_CHUNK) for each in _by_sample(chunk)):
            if not key[0]:
                nameless += len(part)
                continue
            if key not in files:
                files[key] = folder / str(len(files))
                files[key].write_bytes(gzip_member(format_rows([[name] for name in names])))
            columns = part.ids, part.written, *part.columns.values()
            with files[key].open("ab") as file:
                file.write(gzip_member(format_rows(list(map(escape_cells, columns)))))
        if not files:
            raise InputError(source.names[0], "has no record with a subject_id")
        warnings = list(source.warnings)
    if nameless:
        warnings.append(f"{nameless:,} records have no subject_id, and were not used.")
    return list(_named(files, folder / "reads")), warnings


def _by_sample(chunk: RecordChunk) -> Iterator[tuple[tuple[str, str], RecordChunk]]:
    columns = (chunk.columns.get(column, ()) for column in _SAMPLE_COLUMNS)
    samples = next(filter(any, columns), [""] * len(chunk))
    rows = defaultdict(list)
    for row, key in enumerate(zip(chunk.columns["subject_id"], samples, strict=True)):
        rows[key].append(row)
    for (subject, sample), own in rows.items():
        yield (subject.strip(), sample.strip() or _ONLY_SAMPLE), chunk.take(own)


def _named(files: dict[tuple[str, str], Path], folder: Path) -> Iterator[Entry]:
    """Each file is named after its sample, since a subject's warnings and summary name it."""
    for subject, own in folder_names(subject for subject, _ in files).items():
        (folder / own).mkdir(parents=True)
        for sample, name in folder_names(b for a, b in files if a == subject).items():
            yield Entry(subject, sample, [(files[subject, sample].rename(folder / own / name),)])
