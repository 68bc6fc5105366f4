import multiprocessing
import os
import signal
import subprocess
import sys
import time
from operator import call

import pytest

from gls_airr import workers
from gls_airr.errors import GlsAirrError, InputError
from gls_airr.formats.fasta import read_fasta
from gls_airr.workers import in_background, ordered_map, threaded_map

DIES_WHILE_SENDING = """
import os, signal
from multiprocessing.connection import Connection
from gls_airr.workers import in_background, ordered_map

def half(self, data):
    os.write(self.fileno(), len(data).to_bytes(4, "big") + data[: len(data) // 2])
    os.kill(os.getpid(), signal.SIGKILL)

def work(_, item):
    if item == 3:
        Connection._send_bytes = half
    return bytes(1000)

list(ordered_map(work, None, range(20), 2))
"""


@pytest.fixture(params=multiprocessing.get_all_start_methods()[:2])
def start_method(request, monkeypatch):
    monkeypatch.setattr(workers, "_START_METHOD", request.param)
    yield
    assert not multiprocessing.active_children()


def test_results_come_in_order_though_both_ways_overfill_the_pipe(start_method):
    items = [bytes([number]) * (1 << 20) for number in range(12)]
    assert list(ordered_map(bytes.__add__, b"x", items, 2)) == [b"x" + item for item in items]


def test_an_error_in_a_worker_is_raised_as_it_was(start_method, tmp_path):
    with pytest.raises(InputError, match="no such file"):
        list(ordered_map(call, read_fasta, [tmp_path / "none"], 2))


def test_a_killed_worker_is_an_error(start_method):
    def items():
        os.kill(multiprocessing.active_children()[0].pid, signal.SIGTERM)
        while True:
            yield 1

    with pytest.raises(GlsAirrError, match="worker process was killed"):
        list(ordered_map(pow, 2, items(), 2))


def test_work_in_the_background_gives_its_result_or_its_error(start_method, tmp_path):
    with in_background(bytes.__mul__, b"x", 1 << 20, 2) as result:
        assert list(ordered_map(pow, 2, range(3), 2)) == [1, 2, 4]
        assert result() == b"x" * (1 << 20)
    with (
        pytest.raises(InputError, match="no such file"),
        in_background(call, read_fasta, tmp_path / "none", 2) as result,
    ):
        result()


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere there is no worker")
def test_a_killed_background_worker_is_an_error():
    with in_background(call, time.sleep, 60, 2) as result:
        multiprocessing.active_children()[0].kill()
        with pytest.raises(GlsAirrError, match="worker process was killed"):
            result()


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere there is no worker")
def test_a_killed_background_worker_ends_other_work_too():
    with in_background(call, time.sleep, 60, 2):
        [worker] = multiprocessing.active_children()
        worker.kill()
        worker.join()
        with pytest.raises(GlsAirrError, match="worker process was killed"):
            list(ordered_map(pow, 2, range(3), 2))
    assert list(ordered_map(pow, 2, range(3), 2)) == [1, 2, 4]


def test_leaving_early_ends_the_workers(start_method):
    results = ordered_map(pow, 2, range(100), 2)
    assert next(results) == 1
    results.close()


@pytest.mark.skipif(sys.platform != "linux", reason="the worker is changed after a fork")
def test_a_worker_that_dies_while_it_sends_is_an_error():
    run = subprocess.run(
        [sys.executable, "-c", DIES_WHILE_SENDING], capture_output=True, timeout=60
    )
    assert b"worker process was killed" in run.stderr.splitlines()[-1]


def test_threads_keep_the_order_and_pass_errors_on():
    assert threaded_map(abs, range(-9, 0), 2) == list(range(9, 0, -1))
    with pytest.raises(ValueError, match="invalid literal"):
        threaded_map(int, ["1", "x"], 2)
