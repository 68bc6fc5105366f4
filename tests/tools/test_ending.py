"""A tool's process ends with one message, whatever happens to it or to its streams."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and a shell")

ROOT = Path(__file__).parents[2]
READS = ROOT / "galaxy_wrappers" / "test-data" / "few_reads.fastq.gz"
V_SET = ROOT / "galaxy_wrappers" / "test-data" / "truth_v.fasta"
MAIN = "import sys; from gls_airr_tools.main import main; sys.exit(main())"

# Says when it is at the stage named, and then never finishes.
STUCK = """
import os, signal, sys, time
from pathlib import Path
from gls_airr.formats.staging import staged_directory
from gls_airr.workers import ordered_map, threaded_map
from gls_airr_tools import cli

def wait(*_):
    os.write(1, b".")
    time.sleep(600)

class Finaliser:
    __del__ = wait

def work(args):
    with staged_directory(Path("out"), ["a"], []) as folder:
        (folder / "a").write_text("new")
        if stage == "workers":
            list(ordered_map(wait, None, range(9), 2))
        elif stage == "threads":
            threaded_map(wait, range(9), 2)
        elif stage == "finaliser":
            Finaliser()
    wait()

stage = sys.argv.pop()
signal.signal(signal.SIGINT, signal.default_int_handler)
signal.signal(signal.SIGHUP, signal.SIG_IGN if stage == "nohup" else signal.SIG_DFL)
if __name__ == "__main__":
    sys.exit(cli.run(cli.new_parser("tool", "", ""), work, None))
"""


def stopped(folder, stage, *signals, send=os.killpg):
    """The exit code and the messages. The pipes close only when every worker has ended too."""
    with subprocess.Popen(
        [sys.executable, "-c", STUCK, stage],
        cwd=folder,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        start_new_session=True,
    ) as process:
        try:
            assert process.stdout.read(1) == b"."
            for name in signals:
                send(process.pid, getattr(signal, name))
            messages = process.communicate(timeout=60)[1].decode()
        finally:
            process.kill()
    return process.returncode, messages


@pytest.mark.parametrize("stage", ["workers", "threads", "finaliser"])
def test_ctrl_c_twice(tmp_path, stage):
    outcome = stopped(tmp_path, stage, "SIGINT", "SIGINT")
    assert outcome == (130, "tool: interrupted; nothing was written\n")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(("name", "code"), [("SIGTERM", 143), ("SIGHUP", 129)])
def test_a_signal_to_the_parent_alone(tmp_path, name, code):
    outcome = stopped(tmp_path, "workers", name, send=os.kill)
    assert outcome == (code, f"tool: stopped by {name}; nothing was written\n")
    assert not list(tmp_path.iterdir())


def test_workers_do_not_outlive_a_killed_parent(tmp_path):
    assert stopped(tmp_path, "workers", "SIGKILL", send=os.kill) == (-9, "")


def test_nohup_holds_and_a_late_signal_says_that_the_result_is_whole(tmp_path):
    outcome = stopped(tmp_path, "nohup", "SIGHUP", "SIGTERM")
    assert outcome == (143, "tool: stopped by SIGTERM; the outputs were already complete\n")
    assert (tmp_path / "out" / "a").read_text() == "new"


def shell(folder, redirections, *arguments, prelude="", **options):
    command = ["sh", "-c", f'exec "$@" {redirections}', "sh", sys.executable, "-c", prelude + MAIN]
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True} | options
    return subprocess.run([*command, *map(str, arguments)], cwd=folder, timeout=120, **options)


def test_with_every_stream_closed_the_result_is_the_same(tmp_path):
    tool = ("assign-genes", READS, "--threads", "2", "--out")
    assert shell(tmp_path, "<&- >&- 2>&-", *tool, "out.tsv").returncode == 0
    assert shell(tmp_path, "2>&-", *tool, "-").stdout == (tmp_path / "out.tsv").read_text()


@pytest.mark.parametrize(
    ("redirection", "arguments", "message"),
    [
        ("<&-", ("-", "--out", "x"), "standard input: is closed"),
        (">&-", (READS, "--out", "-"), "cannot write to -: Bad file descriptor"),
    ],
)
def test_data_through_a_closed_stream_is_an_error(tmp_path, redirection, arguments, message):
    run = shell(tmp_path, redirection, "assign-genes", *arguments)
    assert (run.returncode, run.stderr) == (1, f"assign-genes: error: {message}\n")


def test_a_reader_that_has_left_costs_only_the_messages(tmp_path):
    reading, writing = os.pipe()
    os.close(reading)
    with open(writing, "w") as pipe:
        run = shell(tmp_path, "", "--help", stdout=pipe)
        assert (run.returncode, run.stderr) == (0, "")
        assert (
            shell(tmp_path, "", "split-reads", READS, "--out-dir", "o", stderr=pipe).returncode == 0
        )
    assert (tmp_path / "o" / "part_001.tsv.gz").exists()


def test_compare_sets_on_a_disk_that_fills_during_a_plot(tmp_path):
    prelude = (
        "import resource, matplotlib.font_manager;"
        "resource.setrlimit(resource.RLIMIT_FSIZE, (4000, 4000));"
    )
    run = shell(tmp_path, "", "compare-sets", V_SET, V_SET, "--out-dir", "o", prelude=prelude)
    assert run.stderr == "compare-sets: error: cannot write to o: File too large\n"
    assert (run.returncode, list(tmp_path.iterdir())) == (1, [])


def test_it_runs_with_spawned_workers_and_without_the_calls_that_windows_lacks(tmp_path):
    prelude = (
        "import os, signal; del signal.SIGHUP, os.pread, os.fork;"
        "from gls_airr import workers; workers._START_METHOD = 'spawn';"
    )
    reads = ROOT / "galaxy_wrappers" / "test-data" / "subject_a.fasta.gz"
    for out, start in (("spawned", prelude), ("usual", "")):
        tool = ("infer-germline", "-", "--threads", "2", "--out-dir", out)
        run = shell(tmp_path, f"< '{reads}'", *tool, prelude=start)
        assert run.returncode == 0, run.stderr
    for name in ("genotype.tsv", "rearrangements.tsv.gz"):
        assert (tmp_path / "spawned" / name).read_bytes() == (
            tmp_path / "usual" / name
        ).read_bytes()
