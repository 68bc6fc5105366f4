"""Numbers and truth values as spreadsheets in any locale write them."""

import re

_FLAGS = {
    **dict.fromkeys(("t", "true", "yes", "y", "1", "wahr", "vrai", "verdadero", "vero"), True),
    **dict.fromkeys(("f", "false", "no", "n", "0", "falsch", "faux", "falso"), False),
}
_PLAIN = re.compile(r"[+-]?(([0-9]+[.,]?[0-9]*|[.,][0-9]+)(e[+-]?[0-9]+)?|inf(inity)?|nan)")
_GROUPED = re.compile(
    r"([+-]?[1-9][0-9]{0,2}(?P<mark>[.,'’ \xa0\u202f])[0-9]{3}(?:(?P=mark)[0-9]{3})*)"
    r"(?:(?!(?P=mark))[.,]([0-9]+))?"
)
_EITHER_WAY = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
_DECIMAL = re.compile(r"[+-]?[0-9]+([.,])[0-9]+([eE][+-]?[0-9]+)?")


def parse_flag(cell: str) -> bool:
    if cell.lower() not in _FLAGS:
        raise ValueError("is not T or F")
    return _FLAGS[cell.lower()]


def needs_decimal_mark(cell: str) -> bool:
    """Whether a number reads as 1.234 in one locale and as 1234 in another."""
    return bool(_EITHER_WAY.fullmatch(cell))


def shown_decimal_mark(cell: str) -> str:
    """The decimal mark that a cell proves its table to use, if any."""
    found = _DECIMAL.fullmatch(cell)
    return found[1] if found and not needs_decimal_mark(cell) else ""


def parse_number(cell: str, decimal_mark: str = "") -> float:
    if len(cell) > 400:
        raise ValueError("is not a number")
    cell = cell.lower().replace("−", "-")
    if either := _EITHER_WAY.fullmatch(cell):
        if not decimal_mark:
            raise ValueError("may have a decimal or a thousands mark; save numbers ungrouped")
        return float(cell.replace(either[1], "." if either[1] == decimal_mark else ""))
    if _PLAIN.fullmatch(cell):
        return float(cell.replace(",", "."))
    if grouped := _GROUPED.fullmatch(cell):
        return float(f"{grouped[1].replace(grouped['mark'], '')}.{grouped[3] or 0}")
    raise ValueError("is not a number")
