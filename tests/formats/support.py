"""Sample files, and the forms in which people save them."""

import bz2
import codecs
import gzip
import lzma

import pytest
import zstandard
from hypothesis import HealthCheck, settings

from benchmarks.data.location import COMPLETE, NEEDED
from benchmarks.data.location import DATA as DATA
from gls_airr.errors import InputError
from gls_airr.formats.qualities import QUALITY
from gls_airr.formats.read_files import FILE_COLUMN
from gls_airr.formats.records import RecordSource

needs_data = pytest.mark.skipif(not COMPLETE, reason=NEEDED)
_ADDED = (FILE_COLUMN, QUALITY)

seeded = settings(
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow],
)

PACKERS = {
    "gzip": gzip.compress,
    "bzip2": bz2.compress,
    "xz": lambda data: lzma.compress(data, preset=0),
    "zstd": zstandard.ZstdCompressor(write_checksum=True).compress,
}


def _two_members(pack):
    return lambda text: pack(text.encode()[:21]) + pack(b"") + pack(text.encode()[21:])


SAVED_FORMS = {
    "plain": str.encode,
    "utf-8 mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 big-endian": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-le"),
    "utf-32": lambda text: text.encode("utf-32"),
    "windows-1252": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "cr cr lf": lambda text: text.replace("\n", "\r\r\n").encode(),
    "no last newline": lambda text: text.rstrip("\n").encode(),
    "blank lines": lambda text: ("\n" + text.replace("\n", "\n\n")).encode(),
    "ctrl-z": lambda text: text.encode() + b"\x1a",
    "gzip twice": lambda text: gzip.compress(gzip.compress(text.encode())),
    "gzip padded": lambda text: gzip.compress(text.encode()) + bytes(100),
    "gzip of utf-16": lambda text: gzip.compress(text.encode("utf-16")),
    **{name: lambda text, pack=pack: pack(text.encode()) for name, pack in PACKERS.items()},
    **{f"{name} members": _two_members(pack) for name, pack in PACKERS.items()},
}


def save(folder, content, name="dataset_1.dat"):
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def read_all(*paths, size=1000):
    """Each record as (id, sequence, {column: cell}), without qualities and the file's digest."""
    with RecordSource(paths) as source:
        return [
            (
                chunk.ids[i],
                chunk.sequences[i],
                {n: cells[i] for n, cells in chunk.columns.items() if n not in _ADDED},
            )
            for chunk in source.chunks(size)
            for i in range(len(chunk))
        ]


def refusal(function, *arguments):
    with pytest.raises(InputError) as caught:
        function(*arguments)
    return caught.value
