"""Base qualities, as AIRR's `quality` column has them: a Phred score plus 33 for each base."""

from collections.abc import Iterable
from typing import NamedTuple

from gls_airr.formats.dna import plain_dna

QUALITY = "quality"
OFFSET = 33
_SCORES = bytes(range(OFFSET, 127))
_OLD_OFFSET = 64
# Solexa's scores start at -5. Old Illumina files reach 34 to 42, and no run of today is as good
# as those letters would make it.
_OLD_LOWEST, _OLD_BEST = ";", "bcdefghij"
# No sequencer gives every base of a run one score as low as this.
_POOR = chr(OFFSET + 20)


class Scale(NamedTuple):
    table: dict[int, int | None]
    """For `str.translate`; empty if the qualities stand as they are."""
    warning: str = ""


def find_scale(blocks: Iterable[str]) -> Scale:
    """From a file's qualities, of which more than the first block is seldom needed."""
    seen: set[str] = set()
    for block in blocks:
        seen.update(block)
        if len(seen) > 1 or max(seen, default="") >= _POOR:
            break
    else:
        if seen:
            cause = f"every base has the quality {min(seen)!r}, which was taken for a filler"
            return Scale(dict.fromkeys(_SCORES), f"{cause} and not used")
    if seen and min(seen) >= _OLD_LOWEST and max(seen) in _OLD_BEST:
        return Scale({code: max(code - _OLD_OFFSET, 0) + OFFSET for code in _SCORES})
    return Scale({})


def foreign_value(qualities: str) -> str:
    """The first character that is no score, or "" if there is none."""
    return qualities.encode().translate(None, _SCORES).decode()[:1]


def of_bases(qualities: str, written: str, read: str) -> str:
    """Without the values of the gaps and spaces that `read` has lost."""
    if len(qualities) == len(read) or not qualities:
        return qualities
    kept = (q for q, letter in zip(qualities, written, strict=True) if plain_dna([letter]) != [""])
    return "".join(kept) if read else ""
