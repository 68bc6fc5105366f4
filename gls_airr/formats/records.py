"""The reads of one subject, from any number of files, a chunk at a time."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from typing import Self, TypeVar

from gls_airr.errors import InputError
from gls_airr.formats.containers import reads_in
from gls_airr.formats.limits import MAX_COLUMNS
from gls_airr.formats.read_files import ReadFile, share_read
from gls_airr.formats.sources import StrPath

T = TypeVar("T")
Arrangement = Callable[[list[ReadFile], ExitStack], dict[int, ReadFile]]
"""From the files given, those to read, each under the index of a file that it stands for."""

# A chunk ends early once it holds about this many bytes, however large its records are.
_CHUNK_BYTES = 128 << 20
_CELL_BYTES = 16


@dataclass
class RecordChunk:
    """Consecutive input records."""

    ids: list[str]
    sequences: list[str]
    """Upper-case DNA without gaps; empty for a record that has none."""
    columns: dict[str, list[str]]
    """Every other input column, under AIRR's name where there is one."""
    cased: list[str] = field(default_factory=list)
    """`sequences` with the lower-case stretches of mixed-case reads. Empty if no read has one."""
    files: list[int] = field(default_factory=list)
    """For each record, the index of its file in `RecordSource.names`."""

    def __len__(self) -> int:
        return len(self.ids)

    @property
    def written(self) -> list[str]:
        """The reads for an output table, from which the next tool gets the same `cased`."""
        return self.cased or self.sequences

    def take(self, rows: Sequence[int]) -> "RecordChunk":
        def taken(cells: list[T]) -> list[T]:
            return [cells[row] for row in rows] if cells else []

        columns = {name: taken(cells) for name, cells in self.columns.items()}
        return RecordChunk(
            taken(self.ids), taken(self.sequences), columns, taken(self.cased), taken(self.files)
        )


class RecordSource:
    """Files, archives and output folders of reads, told apart by content. `-` is stdin."""

    def __init__(self, paths: Iterable[StrPath], arrange: Arrangement | None = None) -> None:
        self.paths = tuple(paths)
        given: list[ReadFile] = []
        columns: dict[str, None] = {}
        with ExitStack() as stack:
            for path in self.paths:
                source = stack.enter_context(reads_in(path))
                given.append(ReadFile(source))
                columns.update(dict.fromkeys(given[-1].columns))
                if len(columns) > MAX_COLUMNS:
                    raise InputError(source.name, f"brings the columns to over {MAX_COLUMNS:,}")
            self._files = arrange(given, stack) if arrange else dict(enumerate(given))
            self._cleanup = stack.pop_all()
        self.columns = tuple({name: None for file in self._files.values() for name in file.columns})
        self.names = tuple(file.name for file in given)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._cleanup.close()

    @property
    def warnings(self) -> list[str]:
        """What a user should know about how the files were read; complete after one pass."""
        return [warning for file in self._files.values() for warning in file.warnings]

    @property
    def share_read(self) -> float:
        """Of the input's bytes, by the latest call of `chunks`; zero if their number is unknown."""
        return share_read(self._files.values())

    def chunks(self, size: int) -> Iterator[RecordChunk]:
        """Every record in order, at most `size` at a time. Each call gives the same chunks."""
        chunk = self._empty_chunk()
        done = held = 0
        for file in self._files.values():
            file.bytes_read = 0
        for index, file in self._files.items():
            for ids, sequences, cased, columns, characters, _ in file:
                count = len(sequences)
                if ids is None:
                    ids = [f"record_{number}" for number in range(done + 1, done + count + 1)]
                done += count
                record_bytes = characters // count + _CELL_BYTES * (len(self.columns) + 2)
                start = 0
                while start < count:
                    room = min(size - len(chunk), (_CHUNK_BYTES - held) // record_bytes + 1)
                    stop = min(count, start + room)
                    if cased or chunk.cased:
                        chunk.cased = chunk.written + (cased or sequences)[start:stop]
                    chunk.files += [index] * (stop - start)
                    chunk.ids += ids[start:stop]
                    chunk.sequences += sequences[start:stop]
                    for name, cells in chunk.columns.items():
                        own = columns.get(name)
                        cells += [""] * (stop - start) if own is None else own[start:stop]
                    held += record_bytes * (stop - start)
                    start = stop
                    if len(chunk) == size or held >= _CHUNK_BYTES:
                        yield chunk
                        chunk, held = self._empty_chunk(), 0
        if chunk:
            yield chunk

    def _empty_chunk(self) -> RecordChunk:
        return RecordChunk([], [], {name: [] for name in self.columns})
