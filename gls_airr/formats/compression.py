"""Compressed streams, told apart by their first bytes.

The file classes of `bz2`, `lzma` and `zstandard` take a damaged later member or a missing end
for the end of the data, so the members are walked here.
"""

import re
from collections.abc import Callable, Iterator
from itertools import chain
from typing import Protocol, cast

from isal import igzip_lib

from gls_airr.errors import InputError
from gls_airr.formats.limits import MAX_COMPRESSION_LAYERS, MAX_DECOMPRESSOR_MEMORY

BLOCK_SIZE = 1 << 18


def gzip_member(data: bytes) -> bytes:
    """One gzip member, with no name or time in it. Members joined end to end are a gzip file."""
    return igzip_lib.compress(data, level=1, flag=igzip_lib.COMP_GZIP)


class _Decompressor(Protocol):
    @property
    def eof(self) -> bool: ...
    @property
    def needs_input(self) -> bool: ...
    @property
    def unused_data(self) -> bytes: ...
    def decompress(self, data: bytes, max_length: int, /) -> bytes: ...


class _ZstdFrame:
    """Bounds the output of `zstandard`, which has no `max_length`, by feeding it in sips."""

    # Four bytes can stand for 128 KiB, so a sip gives 16 MiB at most.
    _SIP = 512

    def __init__(self) -> None:
        import zstandard

        context = zstandard.ZstdDecompressor(max_window_size=MAX_DECOMPRESSOR_MEMORY)
        self._frame = context.decompressobj()
        self._input = memoryview(b"")
        self._output = bytearray()

    @property
    def eof(self) -> bool:
        return self._frame.eof and not self._output

    @property
    def needs_input(self) -> bool:
        return not self._input and not self._output

    @property
    def unused_data(self) -> bytes:
        return self._frame.unused_data + self._input

    def decompress(self, data: bytes, max_length: int, /) -> bytes:
        if data:
            self._input = memoryview(data)
        while self._input and len(self._output) < max_length and not self._frame.eof:
            self._output += self._frame.decompress(self._input[: self._SIP])
            self._input = self._input[self._SIP :]
        block = bytes(self._output[:max_length])
        del self._output[:max_length]
        return block


_Codec = tuple[Callable[[], _Decompressor], type[Exception]]


def _gzip() -> _Codec:
    # The stubs of isal declare its exception class as an instance.
    failure = cast(type[Exception], igzip_lib.IsalError)
    return lambda: igzip_lib.IgzipDecompressor(flag=igzip_lib.DECOMP_GZIP), failure


def _bzip2() -> _Codec:
    import bz2

    return bz2.BZ2Decompressor, OSError


def _xz() -> _Codec:
    import lzma

    return lambda: lzma.LZMADecompressor(lzma.FORMAT_XZ, MAX_DECOMPRESSOR_MEMORY), lzma.LZMAError


def _zstd() -> _Codec:
    import zstandard

    return _ZstdFrame, zstandard.ZstdError


_FORMATS = (
    ("gzip", re.compile(rb"\x1f\x8b"), _gzip),
    ("bzip2", re.compile(rb"BZh[1-9](1AY&SY|\x17rE8P|.{0,5}\Z)", re.DOTALL), _bzip2),
    ("xz", re.compile(rb"\xfd7zXZ"), _xz),
    ("zstd", re.compile(rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18"), _zstd),
)
_BGZIP = re.compile(rb"\x1f\x8b\x08\x04.{8}BC", re.DOTALL)


def peek(blocks: Iterator[bytes]) -> tuple[bytes, Iterator[bytes]]:
    """Enough of a stream's start to tell its kind, and the whole stream again."""
    head = b""
    while len(head) < 512 and (block := next(blocks, None)) is not None:
        head += block
    return head, chain([head], blocks)


def decompressed(blocks: Iterator[bytes], name: str) -> Iterator[bytes]:
    """The plain bytes of a stream that may be compressed, even twice, as downloads can be."""
    for _ in range(MAX_COMPRESSION_LAYERS + 1):
        head, blocks = peek(blocks)
        for kind, magic, codec in _FORMATS:
            if magic.match(head):
                blocks = _members(blocks, name, kind, codec(), bool(_BGZIP.match(head)))
                break
        else:
            return blocks
    raise InputError(name, f"is compressed more than {MAX_COMPRESSION_LAYERS} times over")


def _members(
    blocks: Iterator[bytes], name: str, kind: str, codec: _Codec, ends_empty: bool
) -> Iterator[bytes]:
    start, failure = codec
    member: _Decompressor | None = None
    member_size = 0
    for data in blocks:
        while data or (member is not None and not member.needs_input):
            if member is None:
                # Zeros between or after members are padding.
                if not (data := data.lstrip(b"\0")):
                    break
                member, member_size = start(), 0
            try:
                plain = member.decompress(data, BLOCK_SIZE)
            except failure as error:
                raise InputError(name, f"the {kind} data is corrupt ({error})") from None
            data = b""
            member_size += len(plain)
            if member.eof:
                data, member = member.unused_data, None
            if plain:
                yield plain
    # A bgzip file ends in an empty member, so that a cut between members shows too.
    if member is not None or (ends_empty and member_size):
        raise InputError(name, f"the {kind} data is cut off; copy or download the file again")
