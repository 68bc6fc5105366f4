"""Lists and tables that stay short in a large cohort."""

from collections.abc import Collection, Sequence

from gls_airr.reporting.document import Link, Table
from gls_airr.reporting.wording import counted, listed

_MAX_NAMES, _MAX_OPEN_ROWS = 8, 60


def some_of(names: Sequence[str]) -> str:
    if len(names) <= _MAX_NAMES:
        return listed(names)
    return listed([*names[: _MAX_NAMES - 1], f"{len(names) - _MAX_NAMES + 1:,} more"])


def linked(text: str, page: str) -> Link | str:
    return Link(text, "", page) if page else text


def folded(
    columns: Sequence[str],
    rows: Sequence[Sequence[str | Link]],
    numeric: Collection[int],
    noun: str,
) -> Table:
    """A long table is shown only when it is opened."""
    title = f"Show all {counted(len(rows), noun)}" if len(rows) > _MAX_OPEN_ROWS else ""
    return Table(columns, rows, numeric, title)
