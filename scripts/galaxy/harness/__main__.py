"""The commands behind make test-galaxy, test-cluster and serve-galaxy."""

import argparse
import shutil
import signal
import sys
import tempfile
import textwrap
from collections.abc import Sequence
from pathlib import Path

from . import slurm, stock_tools, suite
from .planemo import Result, run_tests
from .processes import HarnessError
from .server import LOCAL, galaxy

_CLUSTER_WORKFLOWS = ("cohort_pairs", "split")


def _parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m scripts.galaxy.harness")
    parser.add_argument("--galaxy", type=Path, required=True, help="environment with Galaxy")
    parser.add_argument("--planemo", type=Path, required=True, help="environment with planemo")
    parser.add_argument("command", choices=("test", "cluster", "serve"))
    parser.add_argument("only", nargs="*", help="wrappers and workflows to test (default: all)")
    args = parser.parse_args()
    args.galaxy, args.planemo = args.galaxy.resolve(), args.planemo.resolve()
    known = {"released", *(each.name for each in suite.wrappers() + suite.workflows())}
    if unknown := set(args.only) - known:
        parser.error(f"no wrapper or workflow is named {', '.join(sorted(unknown))}")
    return args


def _shown(results: list[Result]) -> list[Result]:
    for name, problem in results:
        print(
            f"FAILED  {name}\n{textwrap.indent(problem, ' ' * 8)}" if problem else f"ok      {name}"
        )
    sys.stdout.flush()
    return results


def _chosen(only: Sequence[str]) -> dict[str, list[suite.Subject]]:
    wrappers, workflows = (
        [each for each in found if each.name in only or not only]
        for found in (suite.wrappers(), suite.workflows())
    )
    released = suite.workflows(suite.RELEASED) if "released" in only else []
    return {"wrappers": wrappers, "workflows": workflows + released}


def _test(args: argparse.Namespace, state: Path) -> list[Result]:
    results: list[Result] = []
    with galaxy(args.galaxy, state, LOCAL, {}) as server:
        for kind, chosen in _chosen(args.only).items():
            if chosen:
                print(f"Running {sum(each.tests for each in chosen)} tests of {kind}", flush=True)
                results += _shown(run_tests(args.planemo, server, chosen, state / f"{kind}.json"))
            if producers := [each.name for each in chosen if each.name in stock_tools.PRODUCERS]:
                results += _shown(stock_tools.results(server, producers[0]))
    return results


def _cluster(args: argparse.Namespace, state: Path) -> list[Result]:
    chosen = [each for each in suite.workflows() if each.name in (args.only or _CLUSTER_WORKFLOWS)]
    with (
        slurm.slurm(state / "slurm") as cluster,
        galaxy(args.galaxy, state, slurm.DESTINATION, cluster.variables) as server,
    ):
        results = run_tests(args.planemo, server, chosen, state / "workflows.json")
        ours = {each.galaxy_id for each in suite.wrappers()}
        jobs = sum(job["tool_id"] in ours for job in server.get("jobs?limit=1000"))
        return _shown([*results, slurm.ran_all(cluster.folder / slurm.JOB_LOG, jobs)])


def _serve(args: argparse.Namespace, state: Path) -> None:
    with galaxy(args.galaxy, state, LOCAL, {}) as server:
        print(f"Galaxy is at {server.url}; Ctrl-C stops it and deletes its data.", flush=True)
        signal.pause()


def _count(label: str, results: Sequence[Result]) -> int:
    failed = sum(bool(result.problem) for result in results)
    print(f"{label}: {len(results) - failed} passed, {failed} failed")
    return int(failed > 0 or not results)


def main() -> int:
    args = _parse()
    for number in (signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, signal.default_int_handler)
    state = Path(tempfile.mkdtemp(prefix="gls-airr-galaxy-"))
    print(f"Starting Galaxy, which takes about a minute. Its logs are in {state}", flush=True)
    try:
        if args.command == "serve":
            _serve(args, state)
        results = (_cluster if args.command == "cluster" else _test)(args, state)
    except HarnessError as error:
        results = _shown([Result("the set-up", str(error))])
    except KeyboardInterrupt:
        shutil.rmtree(state, ignore_errors=True)
        return 130
    if any(result.problem for result in results):
        print(f"The logs and planemo's reports are kept in {state}")
    else:
        shutil.rmtree(state, ignore_errors=True)
    return _count("cluster" if args.command == "cluster" else "galaxy", results)


if __name__ == "__main__":
    sys.exit(main())
