"""A peer's run, made once and then kept under a key of all that decides its result."""

import hashlib
import json
import os
import shutil
import subprocess
import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path

from benchmarks.speed.timing import Cost

from .installing import program

CACHE = Path.home() / ".cache" / "gls-airr" / "peers"
# A shell gives this much more than the number of the signal that ended a command.
_SHELL_SIGNALS = 128


@dataclass(frozen=True)
class Run:
    peer: str
    version: str
    folder: Path
    """It holds the inputs, `run.sh`, `log` and whatever the peer wrote."""
    cost: Cost
    failed: bool


@dataclass(frozen=True)
class Recipe:
    peer: str
    version: str
    script: str
    """Shell commands, which name files relative to the run's folder."""
    inputs: Mapping[str, str]
    """The text of each file that the peer is given."""
    install: Callable[[Path], Mapping[str, str]]
    """Installs the peer under the given folder, and gives the variables that the script needs."""

    def key(self) -> str:
        sums = {name: _checksum(text) for name, text in self.inputs.items()}
        return _checksum(json.dumps([self.version, self.script, sums], sort_keys=True))[:16]


@dataclass(frozen=True)
class Cache:
    root: Path = CACHE
    may_run: bool = True
    """If not, only finished runs are given."""

    def run(self, recipe: Recipe) -> Run | None:
        folder = self.root.resolve() / "runs" / f"{recipe.peer}-{recipe.key()}"
        if not (folder / "run.json").exists():
            if not self.may_run:
                return None
            self._make(recipe, folder)
        saved = json.loads((folder / "run.json").read_text())
        if saved["status"]:
            advice = f"see {folder / 'log'}, and remove its folder to try again"
            print(f"{recipe.peer} failed: {advice}", file=sys.stderr)
        return Run(
            recipe.peer, saved["version"], folder, Cost(**saved["cost"]), bool(saved["status"])
        )

    def _make(self, recipe: Recipe, folder: Path) -> None:
        timer = program("time", "time")
        one_thread = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
        variables = {**os.environ, **one_thread, **recipe.install(self.root.resolve())}
        print(f"running {recipe.peer} in {folder}", file=sys.stderr)
        shutil.rmtree(folder, ignore_errors=True)
        for name, text in {**recipe.inputs, "run.sh": recipe.script}.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_text(text)
        # Measured from here, a child's peak memory would start from that of this process.
        timed = [timer, "--quiet", "--format=%U %S %e %M", "--output=cost"]
        with (folder / "log").open("wb") as log:
            status = subprocess.run(
                [*timed, "bash", "-eo", "pipefail", "run.sh"],
                cwd=folder,
                env=variables,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                check=False,
            ).returncode
        if not 0 <= status < _SHELL_SIGNALS:
            sys.exit(f"{recipe.peer} was stopped by a signal, so it has no result: see {folder}")
        user, system, wall, kilobytes = map(float, (folder / "cost").read_text().split())
        cost = Cost(user + system, wall, kilobytes / 1024)
        saved = {"version": recipe.version, "status": status, "cost": cost._asdict()}
        (folder / "run.json").write_text(json.dumps(saved))


def _checksum(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()
