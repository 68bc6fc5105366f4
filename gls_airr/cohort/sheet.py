"""The sample sheet: ours, or nf-core/airrflow's."""

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from gls_airr.errors import GlsAirrError, InputError
from gls_airr.formats.containers import reads_in
from gls_airr.formats.delimited import Header, column_key, find_header, table_batches
from gls_airr.formats.dialects import header_score, names_reads
from gls_airr.formats.text import Text, quoted
from gls_airr.germline import SPECIES

_IDS = ("subject_id", "sample_id")
# The columns of a sample's file and of its mates' file. Ours come first, then airrflow's.
_FILES = (("file", "file_2"), ("filename_r1", "filename_r2"), ("filename", "filename_r2"))
_KNOWN = {*_IDS, *(column for pair in _FILES for column in pair)}
_URL = re.compile("[a-z][a-z0-9]+://", re.IGNORECASE)
_MAX_FAULTS = 200


@dataclass
class Entry:
    """One sample."""

    subject: str
    sample: str
    files: list[tuple[Path, ...]] = field(default_factory=list)
    """Each is one file, or the two files of read pairs."""


def flattened(entries: Sequence[Entry]) -> tuple[list[Path], list[tuple[int, ...]]]:
    """All their files, and the indexes of each two that hold mates."""
    paths: list[Path] = []
    mates = []
    for files in (files for entry in entries for files in entry.files):
        if len(files) > 1:
            mates.append(tuple(range(len(paths), len(paths) + len(files))))
        paths += files
    return paths, mates


def read_sheet(path: Path, species: str) -> list[Entry] | None:
    """None if the file is a table of reads. One error lists all of a sheet's faults."""
    with reads_in(path) as source:
        text = Text(source.blocks(), source.name)
        if not text.head().strip():
            raise text.error("is empty")
        header = find_header(text, _score, enough=len(_IDS) + 1)
        keys = [column_key(name) for name in header.names] if header else []
        if any(map(names_reads, keys)):
            return None
        if header is None:
            cause = "is neither a sample sheet, with the columns subject_id, sample_id and file, "
            raise text.error(f"{cause}nor an AIRR table with a subject_id column")
        sheet = _Sheet(path.absolute().parent, keys, species)
        sheet.faults += [(header.line, cause) for cause in sheet.header_faults()]
        for line, cells in _rows(text, header, sheet.faults):
            sheet.add(line, dict(zip(keys, map(str.strip, cells), strict=True)))
    errors = [InputError(source.name, cause, line) for line, cause in sorted(sheet.faults)]
    if len(errors) > 1:
        listed = "".join(f"\n  {error}" for error in errors[:_MAX_FAULTS])
        more = f"\n  and {len(errors) - _MAX_FAULTS:,} more" * (len(errors) > _MAX_FAULTS)
        raise GlsAirrError(f"the sheet has {len(errors):,} faults:{listed}{more}")
    if errors or not sheet.entries:
        raise errors[0] if errors else InputError(source.name, "lists no sample")
    return list(sheet.entries.values())


def _score(keys: set[str]) -> int:
    return max(len(keys & _KNOWN), header_score(keys))


def _rows(
    text: Text, header: Header, faults: list[tuple[int, str]]
) -> Iterator[tuple[int, Sequence[str]]]:
    """Reads on after a row that cannot be split, since later rows may have faults too."""
    lines = "".join(text).encode().splitlines(keepends=True)
    while len(faults) <= _MAX_FAULTS:
        try:
            batches = list(table_batches(Text(iter([b"".join(lines)]), text.name), header, 1))
        except InputError as error:
            if error.line is None or not lines[error.line - 1].strip():
                raise
            faults.append((error.line, error.cause))
            lines[error.line - 1] = b"\n"
            continue
        for batch in batches:
            yield from zip(batch.lines, zip(*batch.columns, strict=True), strict=True)
        return


class _Sheet:
    def __init__(self, folder: Path, keys: Sequence[str], species: str) -> None:
        self._folder, self._keys, self._species = folder, keys, species
        self._columns = next((pair for pair in _FILES if pair[0] in keys), _FILES[0])
        self._airrflow = self._columns != _FILES[0]
        self._lines: dict[tuple[str, str | Path], int] = {}
        self.entries: dict[tuple[str, str], Entry] = {}
        self.faults: list[tuple[int, str]] = []

    def header_faults(self) -> Iterator[str]:
        for column in (*_IDS, self._columns[0]):
            if column not in self._keys:
                yield f"lacks the column {column}"
        for column in sorted(_KNOWN):
            if self._keys.count(column) > 1:
                yield f"has two columns named {column}"

    def add(self, line: int, row: dict[str, str]) -> None:
        faults = [f"{c} is empty" for c in (*_IDS, self._columns[0]) if row.get(c) == ""]
        # A no-break space or a double one must not make two subjects of one.
        subject, sample = (" ".join(row.get(column, "").split()) for column in _IDS)
        # airrflow gives each lane of a sample a row of its own.
        if sample and not self._airrflow and (earlier := self._seen(subject, sample, line)):
            faults.append(
                f"{quoted(subject)} has the sample {quoted(sample)} on line {earlier} too"
            )
        first, second = (row.get(column, "") for column in self._columns)
        paths = []
        for cell in filter(None, (first, "" if second in ("NA", "-") else second)):
            paths.append(path := self._find(cell))
            if _URL.match(cell):
                faults.append(f"{quoted(cell)} is an address; download the file, and give its path")
            elif not (os.path.isfile(path) or os.path.isdir(path)):
                faults.append(f"there is no file {cell!r} (paths are relative to the sheet)")
            elif earlier := self._seen(subject, path.resolve(), line):
                faults.append(f"{cell!r} is already given for this subject, on line {earlier}")
        stated = row.get("species", "").lower()
        fitting = [name for name in SPECIES if name.startswith(stated)]
        if fitting and stated not in self._species:
            faults.append(f"the species is {stated}, so run with --species {' or '.join(fitting)}")
        self.faults += [(line, cause) for cause in faults]
        self.entries.setdefault((subject, sample), Entry(subject, sample)).files.append((*paths,))

    def _seen(self, subject: str, item: str | Path, line: int) -> int | None:
        """The line on which the subject first had it, if this is not the first time."""
        earlier = self._lines.get((subject, item))
        self._lines.setdefault((subject, item), line)
        return earlier if subject else None

    def _find(self, cell: str) -> Path:
        """Also as Windows writes a path, and for airrflow from where the command is run."""
        spellings = cell, os.path.expanduser(cell.strip('"').replace("\\", "/"))
        folders = (self._folder, Path.cwd()) if self._airrflow else (self._folder,)
        places = [folder / spelling for folder in folders for spelling in spellings]
        return next(filter(os.path.exists, places), places[0])
