"""Measure accuracy, and rewrite the tables and plots of docs/validation.md."""

import argparse
import json
import sys
import time
from collections.abc import Sequence
from pathlib import Path

from threadpoolctl import threadpool_limits

from gls_airr.workers import ordered_map

from . import (
    ablation,
    artefacts,
    calibration,
    causes,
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

PAGE = Path(__file__).resolve().parents[2] / "docs" / "validation.md"
SECTIONS = {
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


def write_page(results: Path, target: Path) -> None:
    """A section with no results keeps the tables that it has."""
    saved: dict[str, list[Record]] = {
        name: json.loads(path.read_text())
        for name in SECTIONS
        if (path := results / f"{name}.json").exists()
    }
    images = target.parent / "images"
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
    target.write_text(rewritten(PAGE.read_text("utf-8"), parts), "utf-8")
    print(f"wrote {target}", file=sys.stderr)


def main(argv: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.accuracy", description=__doc__)
    parser.add_argument(
        "--sections",
        nargs="*",
        choices=SECTIONS,
        default=list(SECTIONS),
        metavar="NAME",
        help=f"those to run, of {', '.join(SECTIONS)}; with no name, only rebuild the page",
    )
    parser.add_argument("--data", type=Path, help="folder of the samples from elsewhere")
    parser.add_argument(
        "--profiles", type=Path, help="folder from scripts/build_profile.py --held-out"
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
        help="simulate a few small samples, and write a copy of the page under --results",
    )
    args = parser.parse_args(argv)
    if args.processes < 1:
        parser.error("--processes must be at least 1")
    if args.data and not args.data.is_dir():
        parser.error(f"--data: {args.data} is not a folder")

    results = args.results / "trial" if args.trial else args.results
    results.mkdir(parents=True, exist_ok=True)
    plan = Plan(args.data, args.trial, args.profiles, args.diploid)
    for name in args.sections:
        run(name, plan, args.processes, results)
    write_page(results, results / PAGE.name if args.trial else PAGE)


if __name__ == "__main__":
    main()
