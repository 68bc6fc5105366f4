"""Bases as small integers, and the array types that hold them."""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

Codes = NDArray[np.uint8]
Ints = NDArray[np.integer[Any]]
Floats = NDArray[np.floating[Any]]
Mask = NDArray[np.bool_]

BASES = "ACGT"
# Codes 0 to 3 are bases. The others end in two zero bits, so a k-mer reads them as A.
UNKNOWN = 4
OUTSIDE = 8
DELETED = 12
# Where a germline has no base. It equals no code of a read, so it never matches.
NO_GERMLINE = 9

_LETTER_CODES = {**{ord(base): code for code, base in enumerate(BASES)}, 0: OUTSIDE}
_TO_CODES = bytes(_LETTER_CODES.get(letter, UNKNOWN) for letter in range(256))
_TO_LETTERS = b"ACGTN...\0\0..-".ljust(256, b".")
_COMPLEMENTS = str.maketrans("ACGTRYKMBDHV", "TGCAYRMKVBHD")

# The standard genetic code, with codons in the order of their codes.
AMINO_ACIDS = "KNKNTTTTRSRSIIMIQHQHPPPPRRRRLLLLEDEDAAAAGGGGVVVV*Y*YSSSS*CWCLFLF"


def keep_freed_memory() -> None:
    """Save each chunk's arrays the page faults of fresh memory, a tenth of the time on Linux.

    Once glibc has seen a large block freed, it keeps up to twice as much for reuse.
    """
    np.empty(31 << 20, np.uint8)


def encode(sequence: str) -> Codes:
    return np.frombuffer(sequence.encode("ascii").translate(_TO_CODES), np.uint8)


def letters(codes: Codes) -> Codes:
    """ASCII letters in the shape of `codes`, and zero where there is no base."""
    text = bytearray(codes.tobytes().translate(_TO_LETTERS))
    return np.frombuffer(text, np.uint8).reshape(codes.shape)


def decode(codes: Codes) -> str:
    return letters(codes).tobytes().replace(b"\0", b"").decode("ascii")


def reverse_complement(sequence: str) -> str:
    return sequence.translate(_COMPLEMENTS)[::-1]


def kmer_codes(codes: Codes, k: int) -> Ints:
    """The k-mer that starts at each place along the last axis."""
    width = codes.shape[-1] - k + 1
    digits = codes & 3
    kmers = np.zeros((*codes.shape[:-1], width), np.int32)
    # Four bases are put together in a byte before they are widened.
    for first in range(0, k, 4):
        group, last = digits[..., first : first + width], min(first + 4, k)
        for i in range(first + 1, last):
            group = group * np.uint8(4) + digits[..., i : i + width]
        kmers <<= 2 * (last - first)
        kmers |= group
    return kmers


def whole_kmers(codes: Codes, k: int) -> Mask:
    """Which of `kmer_codes` are made of known bases alone."""
    width = codes.shape[-1] - k + 1
    known = codes < UNKNOWN
    whole = known[..., :width].copy()
    for i in range(1, k):
        whole &= known[..., i : i + width]
    return whole


def simplex(rows: Codes) -> Floats:
    """Bases as corners of a tetrahedron, so that a matrix product compares sequences.

    Each match adds 3 to the product, each mismatch -1, and a missing base nothing. The sums
    are small whole numbers, so they are exact in any order and on any BLAS.
    """
    known = (rows < UNKNOWN).view(np.int8)
    signed = rows.view(np.int8)
    first = known - (signed & 1) * known * 2
    second = known - (signed & 2) * known
    corners = np.empty((len(rows), 3, rows.shape[1]), np.float32)
    corners[:, 0] = first
    corners[:, 1] = second
    corners[:, 2] = first * second
    return corners.reshape(len(rows), 3 * rows.shape[1])


def count_true(mask: Mask) -> Ints:
    """How many are true in each row."""
    bits = np.bitwise_count(np.packbits(mask, axis=1))
    # Over short rows, einsum is several times as fast as sum.
    counts: Ints = np.einsum("ij->i", bits.astype(np.int16))
    return counts


def differ(rows: Codes, germline: Codes) -> Mask:
    """Where both have a base, and not the same one."""
    mask: Mask = (rows != germline) & ((rows | germline) < UNKNOWN)
    return mask


def between(width: int, start: Ints | int, stop: Ints | int) -> Mask:
    """For each row, the columns from `start` up to `stop`."""
    first, last = (
        np.minimum(np.maximum(np.asarray(edge, np.intp).reshape(-1), 0), width)
        for edge in (start, stop)
    )
    first, last = np.broadcast_arrays(first, last)
    if not first.any():
        return windows(_plateau(width), 2 * width - last, width)
    mask: Mask = windows(_plateau(width), width - first, width)
    if last.min() < width:
        mask &= windows(_plateau(width), 2 * width - last, width)
    return mask


@lru_cache(maxsize=256)
def _plateau(width: int) -> Mask:
    return np.repeat([False, True, False], width)


def keep_between(rows: Codes, start: Ints | int, stop: Ints | int, filler: int) -> None:
    """Overwrite each row before `start`, and from `stop` on."""
    rows ^= np.uint8(filler)
    rows *= between(rows.shape[1], start, stop).view(np.uint8)
    rows ^= np.uint8(filler)


def windows(flat: NDArray[Any], starts: Ints, width: int) -> NDArray[Any]:
    """A row for each start, from an array of single bytes."""
    if not width:
        return np.empty((len(starts), 0), flat.dtype)
    # With a whole window as one item, each is copied in one step.
    items = np.ndarray(flat.size - width + 1, f"V{width}", flat, strides=(1,))
    return items[starts].view(flat.dtype).reshape(-1, width)


def run_starts(values: NDArray[Any]) -> Ints:
    """Where each run of equal values begins."""
    begins = np.ones(len(values), bool)
    begins[1:] = values[1:] != values[:-1]
    return np.flatnonzero(begins)


def ranges(starts: Ints, stops: Ints) -> Ints:
    """The numbers of each range, end to end."""
    sizes = stops - starts
    numbers: Ints = np.repeat(stops - np.cumsum(sizes), sizes)
    numbers += np.arange(len(numbers))
    return numbers


def hash_rows(rows: Codes) -> NDArray[np.uint64]:
    """A 64-bit digest of each row, the same on every run."""
    padded = np.zeros((len(rows), -(-rows.shape[1] // 8) * 8), np.uint8)
    padded[:, : rows.shape[1]] = rows
    words = padded.view("<u8")
    salts = scramble(np.arange(1, words.shape[1] + 1))
    digest: NDArray[np.uint64] = scramble(words ^ salts).sum(axis=1, dtype=np.uint64)
    return digest


def scramble(values: NDArray[Any]) -> NDArray[np.uint64]:
    """Spread whole numbers over 64 bits (the SplitMix64 finaliser)."""
    x = values.astype(np.uint64) + np.uint64(0x9E3779B97F4A7C15)
    x = (x ^ (x >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    x = (x ^ (x >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    mixed: NDArray[np.uint64] = x ^ (x >> np.uint64(31))
    return mixed
