"""Rows of codes as strings, a whole matrix at a time."""

from itertools import product

import numpy as np

from gls_airr.bases import AMINO_ACIDS, DELETED, OUTSIDE, UNKNOWN, Codes, Ints, count_true
from gls_airr.simulation.layout import IMGT_GAP

_END = 15
_PART_CODON = 14
_LETTERS = b"ACGTN.??????-??\n".ljust(256, b"?")
_NOT_BASES = bytes([IMGT_GAP, OUTSIDE, DELETED])


def _residue_table() -> Codes:
    table = np.zeros((16, 16, 16), np.uint8)
    for codon, residue in zip(product(range(4), repeat=3), AMINO_ACIDS, strict=True):
        table[codon] = ord(residue)
    table[_END, _END, _END] = ord("\n")
    return table.ravel()


_RESIDUES = _residue_table()


def _lines(rows: Codes, dropped: bytes) -> list[str]:
    ended = np.hstack([rows, np.full((len(rows), 1), _END, np.uint8)])
    return ended.tobytes().translate(_LETTERS, dropped).decode("ascii").split("\n")[:-1]


def sequences(rows: Codes) -> list[str]:
    return _lines(rows, _NOT_BASES)


def alignments(rows: Codes) -> list[str]:
    return _lines(rows, bytes([OUTSIDE]))


def base_counts(rows: Codes) -> Ints:
    return count_true(rows <= UNKNOWN)


def translations(rows: Codes) -> list[str]:
    """Each row's whole codons, from its first base, as amino acids."""
    tail = np.full((len(rows), 5), _END, np.uint8)
    missing = -base_counts(rows) % 3
    tail[:, :2] = np.where(np.arange(2) < missing[:, None], _PART_CODON, OUTSIDE)
    flat = np.hstack([rows, tail]).tobytes().translate(None, _NOT_BASES)
    codons = np.frombuffer(flat, np.uint8).reshape(-1, 3)
    index = (codons[:, 0] << 4 | codons[:, 1]).astype(np.uint16) << 4 | codons[:, 2]
    text: str = _RESIDUES.take(index).tobytes().replace(b"\0", b"").decode("ascii")
    return text.split("\n")[:-1]
