"""Any number of inputs are one stream of chunks, the same on every pass."""

import gzip
import io
import os
import subprocess
import sys
import threading

import pytest
from formats.support import read_all, refusal, save

from gls_airr.formats import records
from gls_airr.formats.records import RecordSource


def test_missing_file_and_folder(tmp_path):
    assert refusal(read_all, tmp_path / "none").cause == "no such file"
    assert refusal(read_all, tmp_path).cause.startswith("is a folder, but not")


def test_several_files_share_columns_and_chunks(tmp_path):
    first = save(tmp_path, "sequence\tx\nAA\t1\nCC\t2\nGG\t3\n", "1")
    second = save(tmp_path, ">r|DUPCOUNT=4\nTT\n", "2")
    with RecordSource([first, second, first]) as source:
        assert source.columns == ("x", "duplicate_count")
        chunks = list(source.chunks(2))
        assert chunks == list(source.chunks(2))
    assert [len(chunk) for chunk in chunks] == [2, 2, 2, 1]
    assert chunks[1].ids == ["record_3", "r|DUPCOUNT=4"]
    assert chunks[1].columns == {"x": ["3", ""], "duplicate_count": ["", "4"]}
    assert chunks[3].ids == ["record_7"]


def test_large_records_end_a_chunk_early(tmp_path, monkeypatch):
    monkeypatch.setattr(records, "_CHUNK_BYTES", 10_000)
    with RecordSource([save(tmp_path, f">a\n{'A' * 1000}\n" * 25)]) as source:
        assert [len(chunk) for chunk in source.chunks(100)] == [10, 10, 5]


def test_files_are_not_held_open(tmp_path):
    path = save(tmp_path, ">a\nACGT\n" * 40_000)
    before = len(os.listdir("/dev/fd"))
    with RecordSource([path] * 5):
        assert len(os.listdir("/dev/fd")) <= before


def test_standard_input_and_pipes_can_be_read_twice(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(b">a\nAC\n"))))
    os.mkfifo(pipe := tmp_path / "pipe")
    threading.Thread(target=pipe.write_text, args=[">b\nGT\n"], daemon=True).start()
    with RecordSource(["-", pipe]) as source:
        for _ in range(2):
            assert [chunk.sequences for chunk in source.chunks(5)] == [["AC", "GT"]]


def test_a_file_that_changes_between_passes_is_refused(tmp_path):
    with RecordSource([save(tmp_path, ">a\nAC\n")]) as source:
        save(tmp_path, ">a\nACGT\n")
        assert "changed while" in refusal(list, source.chunks(1)).cause


def test_no_heavy_library_is_imported():
    code = (
        "import sys, gls_airr.formats.records, gls_airr.formats.tables, gls_airr.formats.staging;"
        "from gls_airr.reference.loading import load_reference; load_reference();"
        "print(*{'pandas', 'scipy', 'Bio', 'airr', 'matplotlib'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code]).strip() == b""


READ = "ACGTTGCA" * 3


@pytest.mark.parametrize(
    ("written", "kept"),
    [
        (f"a..cgu{READ}g", f"acgt{READ}g"),
        (f"{READ}acgt{READ}", f"{READ}acgt{READ}"),
        (f"{READ}a{READ}cgt{READ}", f"{READ}A{READ}CGT{READ}"),
        (READ.lower(), READ),
        (f"{READ.lower()}GT{READ.lower()}", f"{READ}GT{READ}"),
        ("N" * 20 + READ.lower(), "N" * 20 + READ),
    ],
)
def test_only_stretches_of_lower_case_in_an_upper_case_read_are_kept(tmp_path, written, kept):
    plain = save(tmp_path, f">a\n{READ}\n", "plain")
    table = save(tmp_path, f"sequence\tsequence_alignment\n{written}\t\nNA\t{written}\n")
    with RecordSource([plain, table, plain]) as source:
        [chunk] = source.chunks(9)
    assert chunk.written == [READ, kept, kept, READ]
    assert chunk.sequences == [read.upper() for read in chunk.written]
    assert bool(chunk.cased) == (kept != kept.upper())
    assert chunk.files == [0, 1, 1, 2]
    assert chunk.take([2, 3]).written == [kept, READ]
