"""The Galaxy and Slurm tests fail when too little has run, and leave no process behind."""

import os
import sys
from pathlib import Path

import pytest

sys.path.append(str(Path(__file__).parents[2]))

from scripts.galaxy.harness import planemo, processes, slurm, suite

SUBJECT = suite.Subject("build_bins", Path("build_bins.xml"), "gls_airr_build_bins", 2)


def problems(*statuses: str) -> list[str]:
    reported = [
        {"id": f"gls_airr_build_bins-{index}", "data": {"status": status}}
        for index, status in enumerate(statuses)
    ]
    return [result.problem for result in planemo.judge(reported, [SUBJECT])]


def test_only_a_test_that_ran_and_succeeded_passes() -> None:
    assert problems("success", "success") == ["", ""]
    assert problems("success") == ["", "did not run"]
    assert problems("skip", "failure") == ["skip", "failure"]


def test_a_workflow_without_tests_fails() -> None:
    untested = suite.Subject("new", Path("new.gxwf.yml"), "new.gxwf.yml", 0)
    assert planemo.judge([], [untested]) == [("new", "has no tests")]


@pytest.mark.parametrize(
    ("states", "galaxy_jobs", "passes"),
    [
        (["COMPLETED", "COMPLETED"], 2, True),
        (["COMPLETED", "FAILED"], 2, False),
        ([], 2, False),
        ([], 0, False),
    ],
)
def test_slurm_must_complete_every_job(
    tmp_path: Path, states: list[str], galaxy_jobs: int, passes: bool
) -> None:
    log = tmp_path / "jobs.txt"
    log.write_text(
        "".join(f"JobId=1 Name=g1 JobState={state} Partition=main\n" for state in states)
    )
    assert (not slurm.ran_all(log, galaxy_jobs).problem) == passes


def test_a_program_ends_with_its_block(tmp_path: Path) -> None:
    with processes.running(["sleep", "600"], tmp_path / "sleep.log", {}) as program:
        assert program.process.poll() is None
    with pytest.raises(ProcessLookupError):
        os.killpg(program.process.pid, 0)


def test_a_server_that_dies_is_reported_with_its_log(tmp_path: Path) -> None:
    with (
        processes.running(["echo", "no such port"], tmp_path / "web.log", {}) as program,
        pytest.raises(processes.HarnessError, match="web stopped:\nno such port"),
    ):
        processes.wait_until(lambda: False, [program], 60)
