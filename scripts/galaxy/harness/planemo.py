"""Runs tests with planemo, and judges its report rather than its exit code."""

import json
import subprocess
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from .processes import HarnessError, running
from .server import Server
from .suite import Subject

_SECONDS = 1800


class Result(NamedTuple):
    name: str
    problem: str
    """Empty if the test passed."""


def run_tests(
    installed: Path, server: Server, subjects: Sequence[Subject], report: Path
) -> list[Result]:
    """Give wrappers or workflows; planemo crashes on a mixture."""
    command = [
        *(str(installed / "bin/planemo"), "--directory", str(report.parent / "planemo"), "test"),
        *("--engine", "external_galaxy", "--galaxy_url", server.url),
        *("--galaxy_admin_key", server.key, "--no_shed_install"),
        *("--test_output_json", str(report), "--test_output", str(report.with_suffix(".html"))),
        *(str(subject.path) for subject in subjects),
    ]
    with running(command, report.with_suffix(".log"), {"no_proxy": "*"}) as planemo:
        with suppress(subprocess.TimeoutExpired):
            planemo.process.wait(_SECONDS)
        if not report.exists():
            raise HarnessError(f"planemo wrote no report:\n{planemo.log_tail()}")
    return judge(json.loads(report.read_text())["tests"], subjects)


def judge(reported: Sequence[Mapping[str, Any]], subjects: Sequence[Subject]) -> list[Result]:
    """A result for each test that exists, whether it ran or not."""
    by_id = {test["id"]: test.get("data") for test in reported}
    results = []
    for subject in subjects:
        if not subject.tests:
            results.append(Result(subject.name, "has no tests"))
        for index in range(subject.tests):
            # Planemo numbers a wrapper's tests after a hyphen, a workflow's after an underscore.
            data = by_id.get(f"{subject.galaxy_id}-{index}") or by_id.get(
                f"{subject.galaxy_id}_{index}"
            )
            problem = _problem(data) if data else "did not run"
            results.append(Result(f"{subject.name}, test {index + 1}", problem))
    return results


def _problem(data: Mapping[str, Any]) -> str:
    if data["status"] == "success":
        return ""
    details = [
        data["status"],
        data.get("execution_problem"),
        *(data.get("output_problems") or ()),
        (data.get("job") or {}).get("tool_stderr"),
    ]
    return "\n".join(str(detail)[:1500] for detail in details if detail)
