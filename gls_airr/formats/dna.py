"""Sequence text as people write it, made plain DNA."""

import re

IUPAC = "ACGTNRYSWKMBDHV"
GAPS = ".-~"

_SPACES = " \t\n\v\f"
_PLAIN = IUPAC.encode()
# X is how some programs mask a base.
_TO_PLAIN = bytes.maketrans(_PLAIN.lower() + b"UuXx", _PLAIN + b"TTNN")
_TO_CASED = bytes.maketrans(b"UuXx", b"TtNn")
_DROPPED = (GAPS + _SPACES).encode()
_FOREIGN = re.compile(f"[^{IUPAC}{IUPAC.lower()}UuXx{re.escape(GAPS)}{_SPACES}\xa0]")
# Some programs put mutated, inserted or doubtful bases in the other case. Those were read, and
# hiding them would hide the SNPs, so only longer stretches of either case count.
_SHORT_LOWER = re.compile(rb"(?<=[A-Z])[a-z]{1,3}(?=[A-Z])")
_LONG_UPPER = re.compile(rb"[ACGT]{24}")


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


def cased_dna(cells: list[str]) -> list[str] | None:
    """As `plain_dna`, but a read in upper case keeps its lower-case stretches. None if none has."""
    joined = "|".join(cells).encode("ascii", "ignore")
    if joined.isupper() or joined.islower():
        return None
    joined = _SHORT_LOWER.sub(lambda run: run[0].upper(), joined.translate(_TO_CASED, _DROPPED))
    reads = [read if _LONG_UPPER.search(read) else read.upper() for read in joined.split(b"|")]
    joined = b"|".join(reads)
    return None if joined == joined.upper() else joined.decode().split("|")


def dotted_dna(sequence: str) -> str:
    """Upper-case DNA with a dot for each gap, from a sequence with no foreign letter."""
    dotted = sequence.replace("-", ".").replace("~", ".").encode("ascii", "ignore")
    return dotted.translate(_TO_PLAIN, _SPACES.encode()).decode()
