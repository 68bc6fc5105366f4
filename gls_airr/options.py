"""Dataclass fields that carry their meaning and range, so that flags and docs follow from them."""

import math
from dataclasses import field, fields
from typing import Any, TypeVar

from gls_airr.errors import UsageError

T = TypeVar("T")


def option(
    default: T,
    meaning: str,
    *,
    low: float | None = None,
    high: float | None = None,
    advanced: bool = False,
) -> T:
    """A field of type bool, int, float or str, with inclusive bounds for a number.

    Only --help-all shows an `advanced` one.
    """
    metadata = {"meaning": meaning, "low": low, "high": high, "advanced": advanced}
    return field(default=default, metadata=metadata)


def flag_name(field_name: str) -> str:
    return "--" + field_name.replace("_", "-")


def check_ranges(settings: Any) -> None:
    """Refuse a dataclass in which an option is out of its range."""
    for item in fields(settings):
        value = getattr(settings, item.name)
        if "meaning" not in item.metadata or not isinstance(value, int | float):
            continue
        low, high = item.metadata["low"], item.metadata["high"]
        if isinstance(value, float) and not math.isfinite(value):
            raise UsageError(f"{flag_name(item.name)} must be a number, not {value}")
        if low is not None and value < low:
            raise UsageError(f"{flag_name(item.name)} must be at least {low}, not {value}")
        if high is not None and value > high:
            raise UsageError(f"{flag_name(item.name)} must be at most {high}, not {value}")
