"""Lines of text that say how far a stage of the work is, and how long the rest will take."""

import time
from collections.abc import Callable

Advance = Callable[[float, float], None]
"""Is told how much of the work is done, and how much there is in all: zero if that is unknown."""

# The pace of a shorter time says little.
_SETTLED_SECONDS = 1.0


class Stage:
    """An `Advance` that hands lines to `show`. Each line has the stage's name up to any colon.

    Args:
        unit: what is counted, in the plural. With none, only the share is shown.
        estimated: whether the total is a guess, which is then not shown.
    """

    def __init__(
        self, show: Callable[[str], None], name: str, unit: str = "", estimated: bool = False
    ) -> None:
        self._show, self._name, self._unit, self._estimated = show, name, unit, estimated
        self._begun = time.monotonic()

    def begin(self) -> "Stage":
        """Name the stage at once, since its first step may be long."""
        self._show(self._name)
        return self

    def __call__(self, done: float, total: float) -> None:
        parts = []
        if self._unit:
            whole = f" of {total:,.0f}" if total and not self._estimated else ""
            parts.append(f"{done:,.0f}{whole} {self._unit}")
        if total:
            parts.append(f"{min(int(100 * done / total), 100)}%")
        if 0 < done < total and (spent := time.monotonic() - self._begun) >= _SETTLED_SECONDS:
            parts.append(f"about {_duration(spent * (total - done) / done)} left")
        self._show(f"{self._name}: {', '.join(parts)}" if parts else self._name)


def unheeded(_done: float, _total: float) -> None:
    """The `Advance` of a caller that shows nothing."""


def projected(done: int, share: float) -> float:
    """The total, from the share of the input's bytes that gave `done`; zero if that is unknown."""
    return done / share if share else 0


def _duration(seconds: float) -> str:
    if seconds < 90:
        return f"{max(seconds, 1):.0f} s"
    hours, minutes = divmod(round(seconds / 60), 60)
    return f"{hours} h {minutes} min" if hours else f"{minutes} min"
