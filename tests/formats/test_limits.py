"""Each limit refuses quickly and in little memory, even a gigabyte packed into a small file."""

import json
import os
import subprocess
import sys

import pytest
from formats.support import PACKERS, read_all, refusal, save

from gls_airr.formats import limits
from gls_airr.formats.compression import gzip_member

# One process reads every case, since starting it takes longer than a refusal does.
CAPPED = """
import json, resource, signal, sys
from gls_airr.errors import InputError
from gls_airr.formats.records import RecordSource
from gls_airr.formats.tables import read_table
from gls_airr.reference.loading import load_reference

def reads(path):
    with RecordSource([path]) as source:
        return f"{sum(map(len, source.chunks(50_000)))} records"

readers = {
    "reads": reads,
    "table": lambda path: read_table(path, ["a"]),
    "reference": lambda path: load_reference("human", [path]),
}
resource.setrlimit(resource.RLIMIT_AS, (700 << 20, 700 << 20))
for name, reader, path in json.loads(sys.argv[1]):
    signal.setitimer(signal.ITIMER_PROF, 10)
    try:
        outcome = readers[reader](path)
    except InputError as error:
        outcome = error.cause
    print(json.dumps([name, outcome]), flush=True)
"""


def bomb(head, unit, kind="gzip"):
    pack = PACKERS[kind]
    return lambda: pack(head) + pack(unit * ((1 << 20) // len(unit))) * 1024


def zstd_frame_bomb():
    """A single frame of run-length blocks, the densest that the format allows."""
    block = ((1 << 17) << 3 | 2).to_bytes(3, "little") + b"A"
    return b"\x28\xb5\x2f\xfd\x00\x58" + block * 100_000


WIDE = b"sequence" + b"\tx" * (limits.MAX_COLUMNS - 1) + b"\n"
CASES = {
    **{f"line {k}": ("reads", bomb(b">", b"a", k), "longer than 4,000,000") for k in PACKERS},
    "line in one frame": ("reads", zstd_frame_bomb, "longer than 4,000,000"),
    "fasta read": ("reads", bomb(b">a\n", b"ACGT" * 15 + b"\n"), "longer than 100,000 bases"),
    "fastq read": ("reads", bomb(b"@a\n", b"ACGT" * 15 + b"\n"), "longer than 100,000 bases"),
    "table read": ("reads", bomb(b"sequence\n", b"A" * 100_001 + b"\n"), "than 100,000 bases"),
    "blank lines": ("reads", bomb(b">a\nA\n", b"\n"), "blank characters in a row"),
    "open quote": ("reads", bomb(b'sequence,x\nA,"', b"a" * 99 + b"\n"), "not closed"),
    "columns": ("reads", bomb(b"sequence" + b"\tx" * 10**6 + b"\n", b"A\n"), "over 2,000 columns"),
    "wide row": ("reads", bomb(b"sequence\n", b"A\t" * 10**5 + b"\n"), "this row has 100001"),
    "short rows": ("reads", lambda: WIDE + b"A\n" * 10_000, "10000 records"),
    "quote on each row": ("reads", lambda: b"sequence\tx\ty\n" + b'A\ta"\t"\n' * 40_000, "40000"),
    "layers": (
        "reads",
        lambda: gzip_member(gzip_member(gzip_member(gzip_member(b">")))),
        "3 times",
    ),
    "records": ("reference", bomb(b"", b">a\nA\n"), "over 20,000 records"),
    "fasta size": ("reference", bomb(b"", b">a\n" + b"A" * 9999 + b"\n"), "32,000,000 characters"),
    "allele": ("reference", lambda: b">IGHV1*01\n" + b"A" * 2001, "longer than 2,000 bases"),
    "json size": ("reference", bomb(b"[\n", b'"' + b"a" * 999 + b'",\n'), "32,000,000 characters"),
    "json depth": ("reference", lambda: b"[" * 10**6, "nested more than 64 deep"),
    "json values": ("reference", lambda: b"[" + (b"[]," * 10**6 + b"\n") * 2, "JSON values"),
    "json number": ("reference", lambda: b"[" + b"9" * 10**5 + b"]", "number that is too long"),
    "table rows": ("table", bomb(b"a\n", b"12\n"), "over 2,000,000 rows"),
    "table cells": ("table", bomb(b"a" + WIDE[8:], b"1\n"), "over 20,000,000 cells"),
    "table size": ("table", bomb(b"a\n", b"x" * 9999 + b"\n"), "over 256,000,000 characters"),
}


@pytest.fixture(scope="module")
def outcomes(tmp_path_factory):
    folder = tmp_path_factory.mktemp("limits")
    jobs = [(n, reader, str(save(folder, make(), n))) for n, (reader, make, _) in CASES.items()]
    run = subprocess.run(
        [sys.executable, "-c", CAPPED, json.dumps(jobs)],
        capture_output=True,
        env={**os.environ, "OPENBLAS_NUM_THREADS": "1"},
        timeout=300,
    )
    return dict(map(json.loads, run.stdout.splitlines())), run


@pytest.mark.parametrize("name", CASES)
def test_under_memory_and_time_caps(outcomes, name):
    found, run = outcomes
    assert name in found, f"exit {run.returncode}: {run.stderr.decode()}"
    assert CASES[name][2] in found[name]


def test_input_at_the_limits_is_read(tmp_path):
    read = "A" * limits.MAX_READ_LENGTH
    assert read_all(save(tmp_path, f">a\n{read}\n")) == [("a", read, {})]
    assert len(read_all(save(tmp_path, WIDE + b"A\n"))[0][2]) == limits.MAX_COLUMNS - 1
    name = "a" * (limits.MAX_LINE_LENGTH - 1)
    assert read_all(save(tmp_path, f">b\nC\n>{name}\nA\n"))[1][0] == name
    assert refusal(read_all, save(tmp_path, f">b\nC\n>{name}a\nA\n")).line == 3
