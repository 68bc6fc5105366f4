"""Numbers and truth values as spreadsheets in any locale write them."""

import re
from collections.abc import Iterable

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


def decimal_mark(cells: Iterable[str]) -> str:
    """The decimal mark that the unambiguous numbers among the cells use, if they agree."""
    numbers = filter(None, map(_DECIMAL.fullmatch, map(str.strip, set(cells))))
    marks = {found[1] for found in numbers if not needs_decimal_mark(found[0])}
    return marks.pop() if len(marks) == 1 else ""


def parse_integer(cell: str, column: Iterable[str] = ()) -> int:
    """`column` settles 20,000: beside a bare 7 it is not 20 with three decimals."""
    if needs_decimal_mark(cell) and (not cell.endswith("000") or any(map(str.isdecimal, column))):
        return int(cell[:-4] + cell[-3:])
    value = parse_number(cell)
    if not value.is_integer() or abs(value) > 2**53:
        raise ValueError("is not a whole number of ordinary size")
    return int(value)


def parse_number(cell: str, mark: str = "") -> float:
    if len(cell) > 400:
        raise ValueError("is not a number")
    cell = cell.lower().replace("−", "-")
    if either := _EITHER_WAY.fullmatch(cell):
        if not mark:
            raise ValueError("may have a decimal or a thousands mark; save numbers ungrouped")
        return float(cell.replace(either[1], "." if either[1] == mark else ""))
    if _PLAIN.fullmatch(cell):
        return float(cell.replace(",", "."))
    if grouped := _GROUPED.fullmatch(cell):
        return float(f"{grouped[1].replace(grouped['mark'], '')}.{grouped[3] or 0}")
    raise ValueError("is not a number")
