import errno
import os
import signal
import stat
import subprocess
import sys
from pathlib import Path

import pytest

from gls_airr.errors import GlsAirrError, UsageError
from gls_airr.formats.staging import staged_directory, staged_files

EARLIER = {"a": "old a", "b": "old b", "stale": "old", "mine": "mine"}
NAMES = ["a", "b", "c", "stale"]


@pytest.fixture
def out(tmp_path):
    (folder := tmp_path / "out").mkdir()
    for name, text in EARLIER.items():
        (folder / name).write_text(text)
    return folder


def contents(folder):
    return {path.name: path.is_file() and path.read_text() for path in folder.iterdir()}


def write_result(folder, inputs=()):
    with staged_directory(folder, NAMES, inputs) as staging:
        for name in "abc":
            (staging / name).write_text("new")


def python(code, *arguments, **options):
    prelude = "import os, sys; from pathlib import Path; from gls_airr.formats.staging import *\n"
    return subprocess.run([sys.executable, "-c", prelude + code, *arguments], timeout=60, **options)


def test_a_result_replaces_the_earlier_one_and_nothing_else(out):
    write_result(out)
    assert contents(out) == {"a": "new", "b": "new", "c": "new", "mine": "mine"}


def test_a_new_folder_appears_only_on_success(tmp_path):
    with pytest.raises(KeyError), staged_directory(tmp_path / "x" / "y", NAMES, []):
        raise KeyError
    assert contents(tmp_path) == {}
    write_result(tmp_path / "x" / "y")
    assert contents(tmp_path / "x" / "y") == dict.fromkeys("abc", "new")
    assert (tmp_path / "x" / "y").stat().st_mode == (tmp_path / "x").stat().st_mode


def test_an_existing_file_keeps_its_mode_and_its_links(tmp_path):
    (dataset := tmp_path / "dataset_1.dat").touch()
    dataset.chmod(0o640)
    (link := tmp_path / "out.tsv.gz").symlink_to(dataset)
    with staged_files([link, Path(os.devnull), Path(os.devnull)], []) as (staged, *_):
        assert staged.name == "out.tsv.gz"
        staged.write_text("new")
        assert dataset.read_text() == ""
    assert contents(tmp_path) == {"dataset_1.dat": "new", "out.tsv.gz": "new"}
    assert link.is_symlink()
    assert stat.S_IMODE(dataset.stat().st_mode) == 0o640
    assert Path(os.devnull).is_char_device()


def test_a_mounted_file_is_filled_in_place(out, monkeypatch):
    def busy(*_):
        raise OSError(errno.EBUSY, "Device or resource busy")

    monkeypatch.setattr(os, "replace", busy)
    inode = (out / "a").stat().st_ino
    with staged_files([out / "a"], []) as (staged,):
        staged.write_text("new")
    assert contents(out) == {**EARLIER, "a": "new"}
    assert (out / "a").stat().st_ino == inode


def test_standard_output_is_appended_to_not_replaced(tmp_path):
    (log := tmp_path / "log").write_text("before ")
    with log.open("a") as file:
        code = "with staged_files([Path('/dev/stdout')], []) as (p,): p.write_text('new')"
        python(code, stdout=file, check=True)
    assert log.read_text() == "before new"


def test_an_input_is_never_overwritten(out, tmp_path):
    (tmp_path / "soft").symlink_to(out / "a")
    os.link(out / "a", tmp_path / "hard")
    for alias in (out / ".." / "out" / "a", tmp_path / "soft", tmp_path / "hard"):
        with pytest.raises(UsageError, match="would overwrite the input"):
            staged_files([out / "a"], [alias]).__enter__()
    with pytest.raises(UsageError, match="would overwrite the input"):
        write_result(out, [out / "stale"])
    assert contents(out) == EARLIER


def test_the_reads_of_an_input_folder_are_never_overwritten(out):
    (reads := out / "airr_rearrangement.tsv").touch()
    with pytest.raises(UsageError, match="would overwrite the input"):
        staged_files([reads], [out]).__enter__()


def test_bad_places_are_refused_before_any_work(out, monkeypatch):
    for staging, message in [
        (staged_files([out / "x", out / "x"], []), "two outputs"),
        (staged_files([out], []), "it is a folder"),
        (staged_files([out / "x", out / "no" / "x"], []), "there is no folder"),
        (staged_files([out / ("x" * 300)], []), "too long"),
        (staged_directory(out / "a" / "x", NAMES, []), "is not a folder"),
    ]:
        with pytest.raises(GlsAirrError, match=message):
            staging.__enter__()
    monkeypatch.setattr(os, "access", lambda *_: False)
    with pytest.raises(GlsAirrError, match="read-only"):
        write_result(out)
    assert contents(out) == EARLIER


def test_a_full_disk_while_writing(out):
    code = """
import resource
resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))
with staged_directory(Path(sys.argv[1]), ["a", "b"], []) as staging:
    (staging / "a").write_text("new")
    (staging / "b").write_text("new" * 1000)
"""
    message = python(code, out, capture_output=True, text=True).stderr.splitlines()[-1]
    assert message.endswith(f"GlsAirrError: cannot write to {out}: File too large")
    assert contents(out) == EARLIER


@pytest.mark.parametrize(("call", "nth"), [("fsync", 3), ("replace", 2), ("rename", 2)])
def test_a_full_disk_while_moving(out, monkeypatch, call, nth):
    real, calls = getattr(os, call), []

    def failing(*arguments):
        calls.append(arguments)
        if len(calls) == nth:
            raise OSError(errno.ENOSPC, "No space left on device")
        return real(*arguments)

    monkeypatch.setattr(os, call, failing)
    with pytest.raises(GlsAirrError, match="No space left"):
        write_result(out)
    assert contents(out) == EARLIER


def test_an_interrupt_while_writing(out):
    with pytest.raises(KeyboardInterrupt), staged_files([out / "a", out / "c"], []) as staged:
        staged[0].write_text("new")
        signal.default_int_handler(signal.SIGINT, None)
    assert contents(out) == EARLIER


def test_an_interrupt_while_moving_waits_for_the_last_file(out, monkeypatch):
    real = os.replace
    monkeypatch.setattr(os, "replace", lambda *a: (real(*a), signal.raise_signal(signal.SIGINT)))
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            write_result(out)
    finally:
        signal.signal(signal.SIGINT, handler)
    assert contents(out) == {"a": "new", "b": "new", "c": "new", "mine": "mine"}


def test_a_kill_harms_nothing_and_the_next_run_clears_up(out):
    code = """
with staged_directory(Path(sys.argv[1]), ["a", "b"], []) as staging:
    (staging / "a").write_text("new")
    os.kill(os.getpid(), 9)
"""
    assert python(code, out).returncode == -9
    (hidden,) = contents(out).keys() - EARLIER.keys()
    assert contents(out) == {**EARLIER, hidden: False}
    assert hidden.startswith(".")
    write_result(out)
    assert hidden not in contents(out)


def test_a_live_run_is_left_alone(out):
    with staged_files([out / "other"], []) as (staged,):
        staged.write_text("live")
        write_result(out)
    assert contents(out)["other"] == "live"
