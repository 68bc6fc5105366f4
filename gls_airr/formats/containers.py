"""The reads inside whatever a user names: a file, a folder, an archive or a workbook.

Nothing is unpacked to disk, so the names in an archive are only labels.
"""

import os
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path
from typing import IO, cast

from gls_airr.errors import InputError, damage_reported
from gls_airr.formats.compression import BLOCK_SIZE, decompressed, peek
from gls_airr.formats.limits import MAX_ARCHIVE_FILES, MAX_LINE_LENGTH
from gls_airr.formats.producers import file_of_reads, is_clutter
from gls_airr.formats.signatures import TAR, ZIP
from gls_airr.formats.sources import Rereadable, Source, StrPath

# Down to RUN/outs/per_sample_outs/SAMPLE/vdj_b.
_FOLDER_DEPTH = 4


def file_meant(path: StrPath) -> StrPath:
    """The path itself, or for a folder the file in it that holds the reads."""
    if os.fspath(path) == "-" or not os.path.isdir(path):
        return path
    names = _files_under(Path(path))
    return Path(path, names[file_of_reads(os.fspath(path), names, any_file=False)])


@contextmanager
def reads_in(path: StrPath) -> Iterator[Source]:
    with closing(Rereadable(file_meant(path))) as file:
        yield _inside(file)


def _inside(file: Rereadable) -> Source:
    head, blocks = peek(file.blocks())
    if ZIP.match(head):
        return _in_zip(file)
    if TAR.match(peek(decompressed(blocks, file.name))[0]):
        return _in_tar(file)
    return Source(file.name, file.blocks, file.size)


def _files_under(top: Path) -> list[str]:
    names: list[str] = []
    for folder, below, files in os.walk(top, followlinks=True):
        inside = Path(folder).relative_to(top)
        deeper = len(inside.parts) < _FOLDER_DEPTH
        below[:] = sorted(name for name in below if deeper and not is_clutter(name))
        names += [(inside / name).as_posix() for name in sorted(files)]
        _check_count(os.fspath(top), len(names))
    return names


def _check_count(name: str, files: int) -> None:
    if files > MAX_ARCHIVE_FILES:
        raise InputError(name, f"holds over {MAX_ARCHIVE_FILES:,} files")


def _in_zip(file: Rereadable) -> Source:
    import zipfile

    with damage_reported(file.name, "zip archive"), file.seekable() as stream:
        members = [m for m in zipfile.ZipFile(stream).infolist() if not m.filename.endswith("/")]
    _check_count(file.name, len(members))
    if any(member.flag_bits & 1 for member in members):
        raise InputError(file.name, "is a zip archive with a password; unpack it")
    # The library puts no bound on what the other methods unpack at once.
    if {member.compress_type for member in members} - {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}:
        raise InputError(file.name, "is a zip archive with unusual compression; unpack it")
    names = [member.filename for member in members]
    if "xl/workbook.xml" in names:
        from gls_airr.formats.workbooks import sheet_of_reads

        return sheet_of_reads(file, sum(member.file_size for member in members))
    if "[Content_Types].xml" in names or "mimetype" in names:
        cause = "is an office document other than xlsx; save the reads as xlsx, TSV, CSV or FASTA"
        raise InputError(file.name, cause)
    chosen = members[file_of_reads(file.name, names, any_file=True)]

    def blocks() -> Iterator[bytes]:
        with (
            damage_reported(file.name, "zip archive"),
            file.seekable() as stream,
            zipfile.ZipFile(stream).open(chosen) as member,
        ):
            yield from iter(partial(member.read, BLOCK_SIZE), b"")

    return Source(f"{file.name}: {chosen.filename}", blocks, chosen.file_size)


def _in_tar(file: Rereadable) -> Source:
    import tarfile

    stream = _Forward(file)
    members = []
    with damage_reported(file.name, "tar archive"):
        for count, member in enumerate(tarfile.TarFile(fileobj=cast(IO[bytes], stream)), 1):
            _check_count(file.name, count)
            if member.isfile() and not member.issparse():
                members.append(member)
    # The library takes a damaged header for the end. A true end has nothing but zeros after it.
    while rest := stream.read(BLOCK_SIZE):
        if rest.strip(b"\0"):
            raise InputError(file.name, "the tar archive is damaged; copy or download it again")
    chosen = members[file_of_reads(file.name, [m.name for m in members], any_file=True)]

    def blocks() -> Iterator[bytes]:
        stream = _Forward(file)
        stream.seek(chosen.offset_data)
        for done in range(0, chosen.size, BLOCK_SIZE):
            yield stream.read(min(BLOCK_SIZE, chosen.size - done))

    return Source(f"{file.name}: {chosen.name}", blocks, chosen.size)


class _Forward:
    """A file's decompressed bytes as `tarfile` wants them, in bounded memory."""

    def __init__(self, file: Rereadable) -> None:
        self._blocks = decompressed(file.blocks(), file.name)
        self._held = bytearray()
        self._position = 0

    def tell(self) -> int:
        return self._position

    def read(self, size: int) -> bytes:
        if not 0 <= size <= MAX_LINE_LENGTH:
            raise ValueError("a header has an impossible size")
        while len(self._held) < size and (block := next(self._blocks, None)) is not None:
            self._held += block
        data = bytes(self._held[:size])
        del self._held[:size]
        self._position += len(data)
        return data

    def seek(self, position: int) -> None:
        while self.read(min(position - self._position, BLOCK_SIZE)):
            pass
