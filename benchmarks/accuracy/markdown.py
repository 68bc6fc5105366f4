"""Tables and their cells."""

from collections.abc import Iterable, Sequence
from math import sqrt
from statistics import fmean, stdev


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    first, *rest = ("| " + " | ".join(map(str, row)) + " |" for row in (header, *rows))
    return "\n".join([first, "|---" * len(header) + "|", *rest])


def standard_error(values: Sequence[float]) -> float:
    return stdev(values) / sqrt(len(values))


def mean_and_error(values: Sequence[float], digits: int = 1, sign: str = "") -> str:
    return f"{fmean(values):{sign}z.{digits}f} ± {standard_error(values):.{digits}f}"


def names(alleles: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in alleles) or "none"
