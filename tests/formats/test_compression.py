import gzip
import random
import struct
import zlib

import pytest
from formats.support import PACKERS, refusal, seeded
from hypothesis import given
from hypothesis import strategies as st

from gls_airr.formats.compression import BLOCK_SIZE, decompressed, gzip_member

TEXT = bytes(random.Random(1).choices(b"ACGT\n", k=600))


def unpack(data, step=1 << 20):
    blocks = (data[i : i + step] for i in range(0, len(data), step))
    return b"".join(decompressed(blocks, "file"))


@seeded
@given(
    st.lists(st.binary(max_size=300), max_size=4),
    st.sampled_from(list(PACKERS)),
    st.integers(1, 99),
)
def test_members_are_joined(parts, kind, step):
    parts = [TEXT * 3, *parts]
    assert unpack(b"".join(map(PACKERS[kind], parts)), step) == b"".join(parts)


@seeded
@given(st.binary(max_size=2000))
def test_gzip_member_is_standard_and_has_no_time(data):
    member = gzip_member(data)
    assert gzip.decompress(member + member) == data * 2
    assert member[3:8] == bytes(5)
    assert member == gzip_member(data)


@pytest.mark.parametrize("kind", PACKERS)
def test_a_cut_anywhere_in_a_member_is_an_error(kind):
    member = PACKERS[kind](TEXT)
    for before, shortest in ((b"", 6), (member, 1)):
        for length in range(shortest, len(member)):
            assert f"the {kind} data is c" in refusal(unpack, before + member[:length]).cause


@pytest.mark.parametrize("kind", PACKERS)
def test_damage_in_a_later_member_is_an_error(kind):
    member = PACKERS[kind](TEXT)
    for place in (0, len(member) // 2):
        damaged = bytearray(member)
        damaged[place] ^= 0x55
        assert f"the {kind} data is c" in refusal(unpack, member + damaged).cause


@pytest.mark.parametrize("kind", PACKERS)
def test_blocks_stay_small_however_dense_the_data(kind):
    blocks = list(decompressed(iter([PACKERS[kind](b"A" * 3_000_000)]), "file"))
    assert sum(map(len, blocks)) == 3_000_000
    assert max(map(len, blocks)) <= BLOCK_SIZE


def bgzip_member(data):
    body = zlib.compress(data, wbits=-15)
    header = b"\x1f\x8b\x08\x04" + bytes(6) + struct.pack("<H2sHH", 6, b"BC", 2, len(body) + 25)
    return header + body + struct.pack("<II", zlib.crc32(data), len(data))


def test_bgzip_shows_a_cut_between_members():
    assert unpack(bgzip_member(TEXT) + bgzip_member(b"")) == TEXT
    assert "cut off" in refusal(unpack, bgzip_member(TEXT)).cause


def test_zstd_may_start_with_a_skippable_frame():
    assert unpack(struct.pack("<III", 0x184D2A50, 4, 99) + PACKERS["zstd"](TEXT)) == TEXT
