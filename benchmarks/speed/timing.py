"""The cost of one command, with all the processes that it starts."""

import os
import subprocess
import sys
import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from tempfile import TemporaryFile
from typing import NamedTuple

_ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"), "1")

Command = Sequence[object]


class Cost(NamedTuple):
    cpu: float
    wall: float
    megabytes: float
    """The peak of its largest process."""

    def cells(self) -> list[str]:
        return [f"{self.cpu:.2f}", f"{self.wall:.2f}", f"{self.megabytes:,.0f}"]


def tool(name: str) -> Path:
    return Path(sys.executable).with_name(name)


def measure(*command: object, env: Mapping[str, str] | None = None, repeats: int = 1) -> Cost:
    """The run with the median CPU time."""
    return in_turn([command], repeats, env)[0]


def in_turn(
    commands: Sequence[Command], repeats: int, env: Mapping[str, str] | None = None
) -> list[Cost]:
    """For each command, the run with the median CPU time. Turns share out the machine's moods."""
    rounds = [[_once(list(map(str, each)), env or {}) for each in commands] for _ in range(repeats)]
    return [sorted(costs)[repeats // 2] for costs in zip(*rounds, strict=True)]


def _once(command: list[str], env: Mapping[str, str]) -> Cost:
    with TemporaryFile() as log:
        start = time.perf_counter()
        environment = {**os.environ, **_ONE_THREAD, **env}
        process = subprocess.Popen(command, stdout=log, stderr=log, env=environment)
        _, status, usage = os.wait4(process.pid, 0)
        wall = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            log.seek(0)
            sys.exit(f"{' '.join(command)} failed:\n{log.read().decode(errors='replace')[-2000:]}")
    megabytes = usage.ru_maxrss / (1024**2 if sys.platform == "darwin" else 1024)
    return Cost(usage.ru_utime + usage.ru_stime, wall, megabytes)
