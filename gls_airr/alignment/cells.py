"""Table cells built as arrays of letters, a row a read. Zero bytes are filler."""

from functools import cache

import numpy as np

from gls_airr.bases import Codes, Ints, Mask

_DIGITS = 10_000


@cache
def _digit_tables() -> tuple[Ints, Ints]:
    values = np.arange(_DIGITS)[:, None]
    powers = np.array([1000, 100, 10, 1])
    padded = (values // powers % 10 + ord("0")).astype(np.uint8)
    bare = padded * ((values >= powers) | (powers == 1))
    return bare.view(np.uint32).ravel(), padded.view(np.uint32).ravel()


def number(values: Ints, shown: Mask) -> Codes:
    """Whole numbers from 0 to 99,999,999, where `shown`."""
    bare, padded = _digit_tables()
    values = values * shown
    if values.max(initial=0) < _DIGITS:
        return (bare[values] * shown).view(np.uint8).reshape(-1, 4)
    high, low = np.divmod(values, _DIGITS)
    halves = [bare[high] * (high > 0), np.where(high > 0, padded[low], bare[low]) * shown]
    return np.stack(halves, axis=1).view(np.uint8)


def fraction(part: Ints, whole: Ints, shown: Mask) -> Codes:
    """A share from 0 to 1, to four decimals."""
    scaled = np.rint(_DIGITS * (part / np.maximum(whole, 1))).astype(np.int64)
    decimals = (_digit_tables()[1][scaled % _DIGITS] * shown).view(np.uint8).reshape(-1, 4)
    return np.hstack([number(scaled // _DIGITS, shown), letter(".", shown), decimals])


def letter(character: str, shown: Mask) -> Codes:
    return (shown * np.uint8(ord(character)))[:, None]


def flag(values: Mask, shown: Mask) -> Codes:
    return letter("T", values & shown) | letter("F", ~values & shown)


def cigar(shown: Mask, *operations: tuple[Ints, str]) -> Codes:
    parts = []
    for length, operation in operations:
        used = shown & (length > 0)
        parts += [number(length, used), letter(operation, used)]
    return np.hstack(parts)


def texts(rows: Codes) -> list[str]:
    """Each row's text. It is quickest where the filler comes last."""
    items = rows.view(f"S{rows.shape[1]}").ravel().tolist()
    return [item.replace(b"\0", b"").decode() for item in items]


def join(*cells: Codes) -> list[str]:
    """Each row's cells as one tab-separated text."""
    tab = np.full((len(cells[0]), 1), ord("\t"), np.uint8)
    rows = np.hstack([part for cell in cells for part in (cell, tab)])
    rows[:, -1] = ord("\n")
    return rows.tobytes().translate(None, b"\0").decode("ascii").split("\n")[:-1]
