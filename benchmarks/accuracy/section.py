"""What a section of the benchmark is: jobs that measure, and a way to show their records."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from benchmarks.peers.runs import Cache

Record = dict[str, Any]
"""One sample's result, as JSON."""
Job = Callable[[], Record]
"""It must pickle, to reach a worker process."""


@dataclass(frozen=True)
class Plan:
    data: Path | None
    """The folder of samples from elsewhere."""
    trial: bool
    """Few and small samples, to try the benchmark's own code."""
    profiles: Path | None = None
    """The folder of profiles that were each learned without one person."""
    diploid: Path | None = None
    """The folder of GenAIRR's samples."""
    peers: Cache = field(default_factory=Cache)

    def has(self, *paths: str) -> bool:
        return self.data is not None and all((self.data / path).exists() for path in paths)

    def seeds(self, first: int, count: int) -> range:
        # A trial keeps off the real seeds, so that nobody sees their results early.
        return range(1, 3) if self.trial else range(first, first + count)

    def reads(self, count: int) -> int:
        return min(count, 3000) if self.trial else count


@dataclass(frozen=True)
class Section:
    jobs: Callable[[Plan], list[Job]]
    show: Callable[[Sequence[Record], Path], dict[str, str]]
    """Markdown by marker name. Plots go in the given folder."""
    pooled: tuple[str, ...] = ()
    """Other sections whose records it shows together with its own."""
