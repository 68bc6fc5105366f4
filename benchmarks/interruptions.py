"""Hit runs of infer-germline at random moments, and check that each ends cleanly. Linux only.

    python benchmarks/interruptions.py --runs 200

Each run has two threads, and gets a killed worker or one or two of SIGINT, SIGTERM and SIGHUP,
sent to its first process or to all of them. It must end, workers too, within five seconds and
with one message. Its folder must be as it was before, or hold the whole new result.

A hit can come too late: after the last output, or after a worker has sent its last result. Such a
run must give the same bytes as an unharmed one. It is counted apart, and done again.
"""

import argparse
import os
import random
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections import Counter
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

LIMIT_SECONDS = 5
SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
TOOLS = Path(sys.executable).parent
EARLIER = {"out/genotype.tsv": b"an earlier result"}


class Unharmed(NamedTuple):
    seconds: float
    files: dict[str, bytes]


class Outcome(NamedTuple):
    hit: str
    seconds: float
    code: int
    message: str
    faults: list[str]


def contents(folder: Path) -> dict[str, bytes]:
    """Every file, and every hidden folder."""
    return {
        path.relative_to(folder).as_posix(): path.read_bytes() if path.is_file() else b""
        for path in folder.rglob("*")
        if path.is_file() or path.name.startswith(".")
    }


def start(reads: Path, folder: Path, earlier: dict[str, bytes]) -> subprocess.Popen[str]:
    """Returns once the work has begun, which the hidden folder shows."""
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    for name, content in earlier.items():
        (folder / name).parent.mkdir()
        (folder / name).write_bytes(content)
    process = subprocess.Popen(
        [TOOLS / "infer-germline", reads, "--threads", "2", "--out-dir", "out"],
        cwd=folder,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
    )
    while process.poll() is None and not any(folder.rglob(".gls-airr-*")):
        time.sleep(0.005)
    return process


def is_live_fork(child: str, parent: Path) -> bool:
    return Path(f"/proc/{child}/cmdline").read_bytes() == (parent / "cmdline").read_bytes()


def kill_a_worker(process: subprocess.Popen[str], chance: random.Random) -> bool:
    """The first that is at work from now on; False if the run ends without one."""
    parent = Path(f"/proc/{process.pid}")
    while process.poll() is None:
        with suppress(OSError):
            # Not a child that has ended, nor a program that some library asks a question.
            children = (parent / f"task/{process.pid}/children").read_text().split()
            if workers := [child for child in children if is_live_fork(child, parent)]:
                os.kill(int(chance.choice(workers)), signal.SIGKILL)
                return True
        time.sleep(0.005)
    return False


def hit(process: subprocess.Popen[str], kind: int, chance: random.Random) -> tuple[str, float]:
    """Sends `kind` signals, or for 0 kills a worker. Gives what was done, if anything, and when."""
    if process.poll() is not None or (not kind and not kill_a_worker(process, chance)):
        return "", 0
    began = time.monotonic()
    send = chance.choice([os.kill, os.killpg])
    for _ in range(kind):
        # The process is not yet waited for, so its number cannot have passed to another.
        send(process.pid, chance.choice(SIGNALS))
        time.sleep(chance.choice([0, 0.001, 0.01, 0.1]) * chance.random())
    return ("killed worker", "one signal", "two signals")[kind], began


def trial(
    reads: Path, folder: Path, unharmed: Unharmed, delay: float, kind: int, seed: float
) -> Outcome | None:
    """None if the run, or the worker, had finished its work before it was hit."""
    chance, whole = random.Random(seed), unharmed.files
    earlier = chance.choice([{}, EARLIER])
    process = start(reads, folder, earlier)
    time.sleep(delay)
    what, began = hit(process, kind, chance)
    try:
        # Workers share this pipe, so it ends only when they have.
        # A run that was hit too late goes on, and must be given time to finish.
        message = process.communicate(timeout=6 * (LIMIT_SECONDS + unharmed.seconds))[1]
    except subprocess.TimeoutExpired:
        os.killpg(process.pid, signal.SIGKILL)
        message = process.communicate()[1]
    seconds, left = time.monotonic() - began, contents(folder)
    if (process.returncode, message, left) == (0, "", whole) and (
        not kind or not what or seconds < 1
    ):
        return None
    checks = {
        "too slow": seconds > LIMIT_SECONDS,
        "not one message": len(message.splitlines()) != 1,
        "wrong exit code": process.returncode not in ([1], [129, 130, 143])[bool(kind)],
        "partial output": left != (whole if "already complete" in message else earlier),
    }
    faults = [fault for fault, found in checks.items() if found]
    return Outcome(what, seconds, process.returncode, message, faults)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--runs", type=int, default=200)
    parser.add_argument(
        "--reads", type=int, default=25_000, help="over 20,000 clones use workers in every stage"
    )
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    # A job in the background starts with some ignored, and would pass that on.
    for number in SIGNALS:
        signal.signal(number, signal.default_int_handler)
    chance = random.Random(args.seed)
    outcomes: list[Outcome] = []
    late: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as top:
        simulate = ["--preset", "low-shm", "--reads", str(args.reads), "--seed", "1"]
        subprocess.run([TOOLS / "simulate-repertoire", *simulate, "--out-dir", top], check=True)
        reads, folder = Path(top, "reads.fasta.gz"), Path(top, "run")
        process = start(reads, folder, {})
        began = time.monotonic()
        if message := process.communicate()[1]:
            sys.exit(message)
        unharmed = Unharmed(time.monotonic() - began, contents(folder))
        while len(outcomes) < args.runs:
            delay, kind = chance.uniform(0, unharmed.seconds), len(outcomes) % 3
            outcome = trial(reads, folder, unharmed, delay, kind, chance.random())
            if outcome is None:
                late["signal" if kind else "kill"] += 1
                continue
            outcomes.append(outcome)
            if outcome.faults:
                print(f"run {len(outcomes)}, hit after {delay:.2f} s: {outcome}", flush=True)
            if len(outcomes) % 20 == 0:
                print(f"{len(outcomes)} runs done", file=sys.stderr)
    print(f"An unharmed run works for {unharmed.seconds:.1f} s.")
    print(f"Too late, and redone: {late['signal']} signals and {late['kill']} kills.")
    for message, count in Counter(f"{o.hit}: {o.message.strip()}" for o in outcomes).most_common():
        print(f"{count:4} {message}")
    failed = sum(bool(outcome.faults) for outcome in outcomes)
    slowest = max(outcome.seconds for outcome in outcomes)
    print(f"{args.runs - failed} of {args.runs} ended cleanly, the slowest in {slowest:.2f} s.")
    return bool(failed)


if __name__ == "__main__":
    sys.exit(main())
