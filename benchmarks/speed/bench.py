"""What the sections share: the samples, the two releases, and how they are run and shown."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from benchmarks.accuracy.markdown import table

from .first_release import first_infer_germline
from .samples import Samples
from .timing import Command, Cost, in_turn, measure, tool

COSTS = ("CPU s", "wall s", "peak MB")


@dataclass
class Bench:
    cache: Path
    work: Path
    repeats: int
    small: int
    """The reads of the smallest sample. The others have ten and a hundred times as many."""

    def __post_init__(self) -> None:
        self.samples = Samples(self.cache)

    @cached_property
    def first_release(self) -> Path:
        return first_infer_germline(self.cache)

    def warm_up(self) -> None:
        """Both releases then start from bytecode, as they do once pip has installed them."""
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        os.environ["PYTHONPYCACHEPREFIX"] = str(self.cache / "bytecode")
        reads = self.samples.simulated(1000)
        for command in (self.first(reads), self.ours(reads)):
            measure(*command)

    def ours(self, *arguments: object, out: str = "out") -> Command:
        return [tool("infer-germline"), *arguments, "--out-dir", self.work / out]

    def first(self, *arguments: object) -> Command:
        return [self.first_release, *arguments, "--out-dir", self.work / "first"]

    def in_turn(self, *commands: Command) -> list[Cost]:
        return in_turn(commands, self.repeats)


def show(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(table(header, rows), end="\n\n", flush=True)
