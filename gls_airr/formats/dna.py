"""Sequence text as people write it, made plain DNA."""

import re

IUPAC = "ACGTNRYSWKMBDHV"
GAPS = ".-~"

_SPACES = " \t\n\v\f"
_PLAIN = IUPAC.encode()
# X is how some programs mask a base.
_TO_PLAIN = bytes.maketrans(_PLAIN.lower() + b"UuXx", _PLAIN + b"TTNN")
_DROPPED = (GAPS + _SPACES).encode()
_FOREIGN = re.compile(f"[^{IUPAC}{IUPAC.lower()}UuXx{re.escape(GAPS)}{_SPACES}\xa0]")


def foreign_letter(sequence: str) -> str:
    """The first character that is no base, gap or space, or "" if there is none."""
    found = _FOREIGN.search(sequence)
    return found[0] if found else ""


def plain_dna(sequences: list[str]) -> list[str] | None:
    """Upper-case DNA without gaps, or None if any sequence has a foreign letter."""
    joined = "|".join(sequences).replace("\xa0", "").encode("ascii", "replace")
    separators = b"|" * (len(sequences) - 1)
    if joined.translate(None, _PLAIN) == separators and all(map(str.isascii, sequences)):
        return sequences
    joined = joined.translate(_TO_PLAIN, _DROPPED)
    if joined.translate(None, _PLAIN) != separators:
        return None
    return joined.decode().split("|")


def dotted_dna(sequence: str) -> str:
    """Upper-case DNA with a dot for each gap, from a sequence with no foreign letter."""
    dotted = sequence.replace("-", ".").replace("~", ".").encode("ascii", "ignore")
    return dotted.translate(_TO_PLAIN, _SPACES.encode()).decode()
