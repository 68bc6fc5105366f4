"""Lists and tables that stay short in a large cohort."""

from collections.abc import Collection, Sequence

from gls_airr.reporting.drawing.document import Link, Table
from gls_airr.reporting.wording import counted, listed

_MAX_NAMES, _MAX_OPEN_ROWS, _FIRST_ROWS = 8, 60, 15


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
) -> list[Table]:
    """A long table shows its first rows, and the rest when it is opened."""
    if len(rows) <= _MAX_OPEN_ROWS:
        return [Table(columns, rows, numeric)]
    title = f"Show the other {counted(len(rows) - _FIRST_ROWS, noun)}"
    first, rest = rows[:_FIRST_ROWS], rows[_FIRST_ROWS:]
    return [Table(columns, first, numeric), Table(columns, rest, numeric, title)]
