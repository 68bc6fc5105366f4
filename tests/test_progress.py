import gzip
import os
import random
import sys

import pytest
from gls_airr_tools.progress import Progress
from samples import HUMAN, random_bases

from gls_airr import progress
from gls_airr.errors import InputError
from gls_airr.formats.records import RecordSource
from gls_airr.inference import sample
from gls_airr.inference.settings import ReadOptions
from gls_airr.progress import Stage


def test_a_stage_says_how_far_it_is_and_the_time_left(monkeypatch):
    clock, lines = [0.0], []
    monkeypatch.setattr(progress.time, "monotonic", lambda: clock[0])
    exact = Stage(lines.append, "Annotating", "records").begin()
    guessed = Stage(lines.append, "Aligning", "records", estimated=True)
    bare = Stage(lines.append, "Inferring")
    for clock[0], stage, done, total in (
        (0.5, exact, 100, 8000),
        (10, exact, 2000, 8000),
        (10, exact, 8000, 8000),
        (60, guessed, 1000, 4000.5),
        (60, guessed, 1000, 0),
        (1800, bare, 1, 4),
    ):
        stage(done, total)
    assert lines == [
        "Annotating",
        "Annotating: 100 of 8,000 records, 1%",
        "Annotating: 2,000 of 8,000 records, 25%, about 30 s left",
        "Annotating: 8,000 of 8,000 records, 100%",
        "Aligning: 1,000 records, 24%, about 3 min left",
        "Aligning: 1,000 records",
        "Inferring: 25%, about 1 h 30 min left",
    ]


def test_the_first_pass_guesses_its_total_from_the_bytes(tmp_path, monkeypatch):
    monkeypatch.setattr(sample, "CHUNK", 2000)
    monkeypatch.setattr(sample, "check_species", lambda *_: None)
    read, told = random_bases(random.Random(1), 400), []
    with gzip.open(tmp_path / "reads.gz", "wt", compresslevel=0) as file:
        file.write(f">r\n{read}\n" * 10_000)
    with RecordSource([tmp_path / "reads.gz"]) as source, pytest.raises(InputError, match="usable"):
        sample.read_sample(source, HUMAN, ReadOptions(), progress=lambda *both: told.append(both))
    assert [done for done, _ in told] == [2000, 4000, 6000, 8000, 10_000]
    assert [total for _, total in told] == pytest.approx([10_000] * 5, rel=0.3)
    assert told[-1] == (10_000, 10_000)


def test_a_pipe_gets_no_progress(capsys):
    with Progress() as shown:
        shown.show("Aligning")
    assert capsys.readouterr() == ("", "")


def test_a_terminal_gets_one_line_that_fits_and_is_then_cleared(monkeypatch):
    termios = pytest.importorskip("termios")
    screen, terminal = os.openpty()
    termios.tcsetwinsize(terminal, (24, 13))
    with os.fdopen(terminal, "w") as stream, os.fdopen(screen, "rb") as seen:
        monkeypatch.setattr(sys, "stderr", stream)
        with Progress() as shown:
            shown.show("Aligning: 1,000 records")
        expected = b"\r\x1b[KAligning: 1,\r\x1b[K"
        print("." * len(expected), file=stream, flush=True)
        assert seen.read(len(expected)) == expected
