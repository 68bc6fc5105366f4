"""Fonts for the PDF, and the width of text in them. Browsers get fonts of the same widths."""

import re
import unicodedata
from functools import cache
from importlib.util import find_spec
from itertools import groupby
from pathlib import Path

from reportlab.pdfbase import pdfmetrics

from gls_airr.germline import Allele

REGULAR, BOLD = "Helvetica", "Helvetica-Bold"

# Every PDF reader has these in its Symbol font, to which reportlab turns by itself.
_SYMBOLS = "′≥≤−→"
# The PDF standard names these fonts, and the reader supplies them. Each has its character set.
_EAST_ASIAN = (
    ("STSong-Light", "gb2312"),
    ("HeiseiMin-W3", "shift_jis"),
    ("HYSMyeongJo-Medium", "cp949"),
    ("STSong-Light", "gbk"),
)
_RIGHT_TO_LEFT = re.compile("[\u0590-\u065f\u066e-\u06d5]+(?: +[\u0590-\u065f\u066e-\u06d5]+)*")


def _encodes(character: str, encoding: str) -> bool:
    return bool(character.encode(encoding, "ignore"))


def is_western(text: str) -> bool:
    return text.isascii() or all(c in _SYMBOLS or _encodes(c, "cp1252") for c in text)


@cache
def _dejavu(bold: bool) -> tuple[str, frozenset[int]]:
    """The name and characters of Matplotlib's font, found without the cost of importing it."""
    from reportlab.pdfbase.ttfonts import TTFont

    name = "DejaVuSans-Bold" if bold else "DejaVuSans"
    spec = find_spec("matplotlib")
    path = Path(spec.origin or "" if spec else "").parent / f"mpl-data/fonts/ttf/{name}.ttf"
    if not path.is_file():
        return REGULAR, frozenset()
    font = TTFont(name, str(path))
    pdfmetrics.registerFont(font)
    return name, frozenset(font.face.charToGlyph)


@cache
def _east_asian(name: str) -> str:
    from reportlab.pdfbase.cidfonts import UnicodeCIDFont

    pdfmetrics.registerFont(UnicodeCIDFont(name))
    return name


@cache
def _glyph(character: str, bold: bool) -> tuple[str, str]:
    """A font, and the character or a stand-in for one that no font here has."""
    if is_western(character):
        return BOLD if bold else REGULAR, character
    font, characters = _dejavu(bold)
    if ord(character) in characters:
        return font, character
    for name, encoding in _EAST_ASIAN:
        if _encodes(character, encoding):
            return _east_asian(name), character
    return font, "\u25a1" if characters else "?"


def _arabic_form(letter: str, form: str) -> str:
    try:
        return unicodedata.lookup(f"{unicodedata.name(letter)} {form} FORM")
    except (KeyError, ValueError, TypeError):
        return ""


def _as_drawn(found: re.Match[str]) -> str:
    """A PDF draws from the left and joins nothing, so Hebrew and Arabic are prepared here."""
    text = found[0]
    joins = [
        bool(_arabic_form(first, "INITIAL") and _arabic_form(second, "FINAL"))
        for first, second in zip(f" {text}", f"{text} ", strict=True)
    ]
    forms = (("ISOLATED", "INITIAL"), ("FINAL", "MEDIAL"))
    shaped = [_arabic_form(c, forms[joins[i]][joins[i + 1]]) or c for i, c in enumerate(text)]
    return "".join(reversed(shaped))


def font_runs(text: str, bold: bool) -> list[tuple[str, str]]:
    """Stretches of one font each, from left to right."""
    if is_western(text):
        return [(BOLD if bold else REGULAR, text)]
    drawn = _RIGHT_TO_LEFT.sub(_as_drawn, unicodedata.normalize("NFC", text))
    glyphs = groupby((_glyph(character, bold) for character in drawn), lambda glyph: glyph[0])
    return [(font, "".join(character for _, character in run)) for font, run in glyphs]


@cache
def _advance(character: str, bold: bool) -> float:
    font, drawn = _glyph(character, bold)
    return float(pdfmetrics.stringWidth(drawn, font, 1))


def text_width(text: str, size: float, bold: bool = False) -> float:
    return size * sum([_advance(character, bold) for character in text])


def _fitting(text: str, room: float, size: float, bold: bool) -> int:
    """How many characters fit, and at least one."""
    for count, character in enumerate(text):
        room -= size * _advance(character, bold)
        if room < -1e-6:
            return max(count, 1)
    return len(text)


def shortened(text: str, room: float, size: float, bold: bool = False) -> str:
    if text_width(text, size, bold) <= room:
        return text
    return text[: _fitting(text, room - size, size, bold)] + "…"


def wrapped(text: str, room: float, size: float, bold: bool = False) -> list[str]:
    """Lines that break at a space, else before an underscore, else anywhere."""
    lines = []
    while (count := _fitting(text, room, size, bold)) < len(text):
        places = text.rfind(" ", 0, count + 1), text.rfind("_", 0, count + 1), count
        cut = next(place for place in places if place > 0)
        lines.append(text[:cut])
        text = text[cut:].lstrip(" ")
    return [*lines, text]


def short_name(allele: Allele, room: float, size: float) -> str:
    """Without its gene, and with its changes counted if they do not fit."""
    name = allele.name.removeprefix(allele.gene) or allele.name
    stem, *changes = name.split("_")
    if len(changes) > 1 and text_width(name, size) > room:
        name = f"{stem} + {len(changes)} changes"
    return shortened(name, room, size)
