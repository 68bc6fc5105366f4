"""Background programs that end when the harness does."""

import os
import signal
import socket
import subprocess
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

LOOPBACK = "127.0.0.1"
_GRACE_SECONDS = 10


class HarnessError(Exception):
    """The tests could not be run."""


@dataclass(frozen=True)
class Program:
    process: subprocess.Popen[bytes]
    log: Path

    def log_tail(self) -> str:
        return "\n".join(self.log.read_text(errors="replace").splitlines()[-40:])


def free_ports(count: int) -> list[int]:
    with ExitStack() as stack:
        held = [stack.enter_context(socket.create_server((LOOPBACK, 0))) for _ in range(count)]
        return [listener.getsockname()[1] for listener in held]


@contextmanager
def running(
    command: Sequence[str | Path], log: Path, environment: Mapping[str, str]
) -> Iterator[Program]:
    """Start a program in the log's folder, and end it and its children on leaving."""
    with log.open("wb") as output:
        process = subprocess.Popen(
            command,
            cwd=log.parent,
            env={**os.environ, **environment},
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
            start_new_session=True,
        )
    try:
        yield Program(process, log)
    finally:
        with suppress(ProcessLookupError, subprocess.TimeoutExpired):
            os.killpg(process.pid, signal.SIGTERM)
            process.wait(_GRACE_SECONDS)
        # A busy Celery worker outlives SIGTERM.
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


def wait_until(ready: Callable[[], bool], programs: Sequence[Program], seconds: float) -> None:
    """Wait for the last of the programs to be ready, but not for one that has died."""
    deadline = time.monotonic() + seconds
    while not ready():
        for program in programs:
            if program.process.poll() is not None:
                raise HarnessError(f"{program.log.stem} stopped:\n{program.log_tail()}")
        if time.monotonic() > deadline:
            if not programs:
                raise HarnessError(f"nothing happened in {seconds} s")
            last = programs[-1]
            raise HarnessError(f"{last.log.stem} was not ready in {seconds} s:\n{last.log_tail()}")
        time.sleep(0.5)
