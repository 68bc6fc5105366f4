"""Measure accuracy, and rewrite the tables and plots of docs/validation.md and the README."""

import argparse
import json
import subprocess
import sys
import time
from collections.abc import Sequence
from pathlib import Path

from threadpoolctl import threadpool_limits

from benchmarks.data.location import DATA, VARIABLE
from benchmarks.peers.runs import CACHE, Cache
from gls_airr.workers import ordered_map

from . import (
    ablation,
    artefacts,
    calibration,
    causes,
    comparison,
    diploid,
    external,
    full,
    held_out,
    libraries,
    people,
    read_calls,
    sparse,
    thresholds,
    unusual,
)
from .markdown import table
from .page import rewritten
from .section import Job, Plan, Record

ROOT = Path(__file__).resolve().parents[2]
PAGE, README = ROOT / "docs" / "validation.md", ROOT / "README.md"
SECTIONS = {
    "comparison": comparison.SECTION,
    "people": people.SECTION,
    "libraries": libraries.SECTION,
    "full": full.SECTION,
    "causes": causes.SECTION,
    "sparse": sparse.SECTION,
    "external": external.SECTION,
    "diploid": diploid.SECTION,
    "read-calls": read_calls.SECTION,
    "held-out": held_out.SECTION,
    "artefacts": artefacts.SECTION,
    "unusual": unusual.SECTION,
    "calibration": calibration.SECTION,
    "ablation": ablation.SECTION,
    "thresholds": thresholds.SECTION,
}
SHEET = "people/samples.tsv"
ON_PEOPLE = {"comparison", "people", "libraries", "external", "held-out", "ablation"}


def _timed(_: None, job: Job) -> Record:
    start = time.process_time()
    return job() | {"cpu_seconds": time.process_time() - start}


def run(name: str, plan: Plan, processes: int, results: Path) -> None:
    jobs = SECTIONS[name].jobs(plan)
    if not jobs:
        print(f"{name}: skipped, for want of its samples or profiles", file=sys.stderr)
        return
    print(f"{name}: {len(jobs)} samples", file=sys.stderr)
    with threadpool_limits(1):
        records = list(ordered_map(_timed, None, jobs, processes))
    (results / f"{name}.json").write_text(json.dumps(records))


def held_out_profiles(data: Path, folder: Path, processes: int) -> Path:
    """A profile without each person, learned if the folder is not there."""
    if not folder.exists():
        print(f"learning the profiles in {folder}", file=sys.stderr)
        unfinished = folder.with_suffix(".unfinished")
        script = [sys.executable, ROOT / "scripts" / "build_profile.py", data]
        subprocess.run([*script, "--held-out", unfinished, f"--processes={processes}"], check=True)
        unfinished.rename(folder)
    return folder


def write_pages(results: Path, copies: bool) -> None:
    """A section with no results keeps the tables that it has."""
    saved: dict[str, list[Record]] = {
        name: json.loads(path.read_text())
        for name in SECTIONS
        if (path := results / f"{name}.json").exists()
    }
    images = (results if copies else PAGE.parent) / "images"
    images.mkdir(exist_ok=True)
    parts: dict[str, str] = {}
    for name, section in SECTIONS.items():
        needed = (name, *section.pooled)
        if lacking := [each for each in needed if each not in saved]:
            print(f"{name}: left as it is, with no results of {lacking[0]}", file=sys.stderr)
        else:
            parts |= section.show([record for each in needed for record in saved[each]], images)
    if saved:
        parts["cost"] = table(
            ["section", "samples", "CPU seconds"],
            (
                [f"`{name}`", len(records), round(sum(r["cpu_seconds"] for r in records))]
                for name, records in saved.items()
            ),
        )
    headline = {name: parts.pop(name) for name in ["comparison"] if name in parts}
    for page, own in ((PAGE, parts), (README, headline)):
        if own:
            target = results / page.name if copies else page
            target.write_text(rewritten(page.read_text("utf-8"), own), "utf-8")
            print(f"wrote {target}", file=sys.stderr)


def main(argv: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.accuracy", description=__doc__)
    parser.add_argument(
        "--sections",
        nargs="*",
        choices=SECTIONS,
        default=list(SECTIONS),
        metavar="NAME",
        help=f"those to run, of {', '.join(SECTIONS)}; with no name, only rebuild the pages",
    )
    parser.add_argument(
        "--data", type=Path, help=f"folder of the public samples (default: ${VARIABLE}, now {DATA})"
    )
    parser.add_argument(
        "--profiles",
        type=Path,
        help="folder from scripts/build_profile.py --held-out (default: learned under --results)",
    )
    parser.add_argument(
        "--peers", type=Path, default=CACHE, help=f"folder of the peers' runs (default: {CACHE})"
    )
    parser.add_argument(
        "--finished-peers", action="store_true", help="start no peer: use only finished runs"
    )
    parser.add_argument("--diploid", type=Path, help="folder with a folder for each GenAIRR sample")
    parser.add_argument("--processes", type=int, default=1, help="samples to work on at once")
    parser.add_argument(
        "--results",
        type=Path,
        default=Path.home() / ".cache" / "gls-airr" / "accuracy",
        help="folder that keeps each section's results (default: ~/.cache/gls-airr/accuracy)",
    )
    parser.add_argument(
        "--trial",
        action="store_true",
        help="simulate a few small samples, and write copies of the pages under --results",
    )
    args = parser.parse_args(argv)
    if args.processes < 1:
        parser.error("--processes must be at least 1")
    if args.data and not args.data.is_dir():
        parser.error(f"--data: {args.data} is not a folder")

    results = args.results / "trial" if args.trial else args.results
    results.mkdir(parents=True, exist_ok=True)
    # A trial is quick, so it takes the public samples only if it is given them.
    data, profiles = args.data or (None if args.trial else DATA), args.profiles
    if data and not profiles and ON_PEOPLE & set(args.sections) and (data / SHEET).exists():
        profiles = held_out_profiles(data, results / "profiles", args.processes)
    peers = Cache(args.peers, may_run=not (args.finished_peers or args.trial))
    plan = Plan(data, args.trial, profiles, args.diploid, peers)
    for name in args.sections:
        run(name, plan, args.processes, results)
    write_pages(results, copies=args.trial)


if __name__ == "__main__":
    main()
