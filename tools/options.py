"""Command-line flags made from a settings dataclass."""

import argparse
from dataclasses import fields
from typing import Any, TypeVar

from gls_airr.options import check_ranges, flag_name

T = TypeVar("T")


def add_options(parser: argparse.ArgumentParser, settings: Any, title: str = "thresholds") -> None:
    """Add a flag for each `option` field. A bool field is a switch, and defaults to False."""
    usual, advanced = map(parser.add_argument_group, (title, f"advanced: {title}"))
    for item in fields(settings):
        if "meaning" not in item.metadata:
            continue
        group = advanced if item.metadata["advanced"] else usual
        flag, meaning = flag_name(item.name), item.metadata["meaning"].replace("%", "%%")
        if isinstance(item.default, bool):
            group.add_argument(flag, action="store_true", help=meaning)
            continue
        kind = type(item.default)
        group.add_argument(
            flag,
            type=kind,
            default=item.default,
            metavar={int: "N", float: "X"}.get(kind, "TEXT"),
            help=meaning if item.default == "" else f"{meaning} (default: %(default)s)",
        )


def read_options(args: argparse.Namespace, settings: type[T]) -> T:
    described: Any = settings
    names = [item.name for item in fields(described) if "meaning" in item.metadata]
    chosen = settings(**{name: getattr(args, name) for name in names})
    check_ranges(chosen)
    return chosen
