"""One file of reads, of any format, as named columns."""

from collections.abc import Callable, Collection, Iterator, Sequence
from hashlib import blake2b
from itertools import chain, islice
from typing import NamedTuple

from gls_airr.formats import annotations, qualities
from gls_airr.formats.batches import Batch
from gls_airr.formats.dna import cased_dna, foreign_letter, plain_dna
from gls_airr.formats.layouts import find_layout
from gls_airr.formats.limits import MAX_READ_LENGTH
from gls_airr.formats.qualities import QUALITY
from gls_airr.formats.sources import Source
from gls_airr.formats.text import Text

FILE_COLUMN = "source_file_id"
"""The file that a `cell_id` or `clone_id` came from, however its table is cut or joined later."""
_FINGERPRINT_READS = 64
_LONGEST_MISSING = max(map(len, annotations.MISSING))


class Reads(NamedTuple):
    ids: list[str] | None
    """None if the file has no ids."""
    sequences: list[str]
    cased: list[str] | None
    columns: dict[str, list[str]]
    characters: int
    lines: Sequence[int]


class ReadFile:
    """Finds a file's format and columns once, then streams it any number of times."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self.name, self.size = source.name, source.size
        self.bytes_read = 0
        """Of its `size`, by the latest pass."""
        self.warnings: list[str] = []
        self._layout = find_layout(self._text, self._warn)
        self._names = self._layout.names
        self.raw = self._layout.raw
        self.check: Callable[[Reads], None] = lambda _: None
        """Is shown each batch, and may refuse it."""
        self._scale = self._find_scale() if self.raw and QUALITY in self._names else None
        self._from_ids = self._find_annotations()
        own = (name for name in self._names if name not in ("sequence_id", "sequence"))
        self.columns = (*own, *self._from_ids)
        self._file_id = ""
        if {"cell_id", "clone_id"} & {*self.columns} and FILE_COLUMN not in self.columns:
            self._file_id = self._fingerprint()
            self.columns += (FILE_COLUMN,)

    def _fingerprint(self) -> str:
        """From the first reads, since a file's name and saved form say nothing about it."""
        reads = islice(chain.from_iterable(part.sequences for part in self), _FINGERPRINT_READS)
        # The letter keeps a spreadsheet from taking it for a number.
        return "f" + blake2b("|".join(reads).encode(), digest_size=5).hexdigest()

    def _text(self) -> Text:
        return Text(self._counted_blocks(), self._source.name)

    def _counted_blocks(self) -> Iterator[bytes]:
        self.bytes_read = 0
        for block in self._source.blocks():
            self.bytes_read += len(block)
            yield block

    def _find_scale(self) -> qualities.Scale:
        column = self._names.index(QUALITY)
        batches = self._layout.batches(self._text())
        scale = qualities.find_scale("".join(batch.columns[column]) for batch in batches)
        if scale.warning:
            self._warn(scale.warning)
        return scale

    def _find_annotations(self) -> tuple[str, ...]:
        """The columns that the ids add. Files whose first ids are bare are not searched on."""
        found: set[str] = set()
        if "sequence_id" in self._names:
            for batch in self._layout.batches(self._text()):
                ids = batch.columns[self._names.index("sequence_id")]
                found |= annotations.annotated_columns(ids).difference(self._names)
                if not found or "=" not in "".join(ids):
                    break
        return tuple(column for column in annotations.IDENTITY_COLUMNS if column in found)

    def _warn(self, message: str) -> None:
        if (warning := f"{self._source.name}: {message}") not in self.warnings:
            self.warnings.append(warning)

    def __iter__(self) -> Iterator[Reads]:
        text = self._text()
        for batch in self._layout.batches(text):
            columns = dict(zip(self._names, batch.columns, strict=True))
            columns.pop("sequence", None)
            ids = columns.pop("sequence_id", None)
            for name in columns.keys() & annotations.IDENTITY_COLUMNS:
                columns[name] = annotations.tidy_identity(name, columns[name])
            if ids is not None:
                for name in self._from_ids:
                    columns[name] = annotations.annotation_values(name, ids)
                if len(self._from_ids) < len(annotations.IDENTITY_COLUMNS):
                    for name in sorted(annotations.annotated_columns(ids) - columns.keys()):
                        self._warn(f"later ids give {name} but the first do not, so it is not used")
            if self._file_id:
                columns[FILE_COLUMN] = [self._file_id] * len(batch.lines)
            sequences, cased = self._sequences(batch, text)
            if self._scale:
                columns[QUALITY] = self._qualities(batch, sequences, self._scale, text)
            reads = Reads(ids, sequences, cased, columns, batch.characters, batch.lines)
            self.check(reads)
            yield reads
        if text.quirks.legacy_encoding:
            self._warn("is not UTF-8, so it was read as Windows-1252; check any accented text")

    def _qualities(
        self, batch: Batch, sequences: list[str], scale: qualities.Scale, text: Text
    ) -> list[str]:
        _, written, cells = batch.columns
        if sequences != written:
            cells = list(map(qualities.of_bases, cells, written, sequences))
        if qualities.foreign_value("".join(cells)):
            row = next(i for i, cell in enumerate(cells) if qualities.foreign_value(cell))
            cause = f"the qualities have {qualities.foreign_value(cells[row])!r}, which is no score"
            raise text.error(cause, batch.lines[row])
        return [cell.translate(scale.table) for cell in cells] if scale.table else cells

    def _sequences(self, batch: Batch, text: Text) -> tuple[list[str], list[str] | None]:
        cells = _present(batch.columns[self._layout.read_columns[0]])
        sequences = self._dna(cells, batch, text)
        for column in self._layout.read_columns[1:]:
            if all(sequences):
                break
            choices = zip(sequences, cells, _present(batch.columns[column]), strict=True)
            cells = [cell if read else other for read, cell, other in choices]
            sequences = self._dna(cells, batch, text)
        if max(map(len, sequences)) > MAX_READ_LENGTH:
            row = next(i for i, read in enumerate(sequences) if len(read) > MAX_READ_LENGTH)
            cause = f"the sequence is longer than {MAX_READ_LENGTH:,} bases"
            raise text.error(cause, batch.lines[row])
        plain = sequences is cells or not self._layout.case_matters
        return sequences, None if plain else cased_dna(cells)

    def _dna(self, cells: list[str], batch: Batch, text: Text) -> list[str]:
        sequences = plain_dna(cells)
        if sequences is None:
            row = next(i for i, cell in enumerate(cells) if foreign_letter(cell))
            letter = foreign_letter(cells[row])
            hint = "; is it protein?" if letter.upper() in "EFILPQ" else ""
            hint = self._layout.hint or hint
            cause = f"the sequence has {letter!r}, which is not a nucleotide code{hint}"
            raise text.error(cause, batch.lines[row])
        return sequences


def _present(cells: list[str]) -> list[str]:
    if min(map(len, map(str.strip, cells)), default=0) > _LONGEST_MISSING:
        return cells
    return ["" if cell.strip() in annotations.MISSING else cell for cell in cells]


def share_read(files: Collection[ReadFile]) -> float:
    """How much of the files the latest pass has read; zero if the size of any is unknown."""
    sizes = [file.size for file in files]
    return sum(file.bytes_read for file in files) / sum(sizes) if sizes and all(sizes) else 0
