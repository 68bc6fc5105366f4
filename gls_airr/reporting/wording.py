"""Numbers and lists, as a person would write them."""

import re
from collections.abc import Sequence

# Control characters, halves of surrogate pairs, and marks that reverse the text after them.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    return _UNPRINTABLE.sub(lambda found: " " if found[0].isspace() else "\ufffd", text)


def plural(number: int, noun: str) -> str:
    return noun if number == 1 else re.sub("y$", "ie", noun) + "s"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {plural(number, noun)}"


def listed(items: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def percent(share: float) -> str:
    """Never rounded to none or all, unless it is."""
    if 0 < share < 0.001:
        return "<0.1%"
    if 0.995 <= share < 1:
        return ">99%"
    return f"{share:.1%}" if 0 < share < 0.0995 else f"{share:.0%}"


def probability(confidence: float) -> str:
    """Reads alone never give certainty."""
    if confidence > 0.99:
        return ">0.99"
    # Rounded down, so that a candidate just under a threshold does not seem to reach it.
    return "<0.01" if confidence < 0.01 else f"{int(round(confidence, 4) * 100 + 1e-6) / 100:.2f}"


def short_number(number: float) -> str:
    if number >= 1e6:
        return f"{number / 1e6:g}M"
    return f"{number / 1e3:g}k" if number >= 1e3 else f"{number:g}"


def sentence(phrase: str) -> str:
    return f"{phrase[:1].upper()}{phrase[1:].rstrip('.')}." if phrase else ""
