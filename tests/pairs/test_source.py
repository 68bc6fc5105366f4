"""Mates are recognised among any files, and other reads are left as they are."""

import random

import pytest
from formats.support import refusal, save
from mates import fastq, mates, write_mates
from samples import HUMAN, rearranged, write_reads

from gls_airr.bases import reverse_complement
from gls_airr.formats.records import RecordSource
from gls_airr.pairs import source
from gls_airr.pairs.source import open_reads

GENES = ("IGHV1-18*01", "IGHV3-23*01", "IGHV4-59*01")


def molecules(seed):
    rng = random.Random(seed)
    return [read for _ in range(10) for gene in GENES for read in rearranged(rng, gene, 1, 5)]


ONE, OTHER = molecules(1), molecules(2)
ID_FORMATS = [
    "M1:{number} {end}:N:0:ACGT",
    "M1:{number}/{end}",
    "SRR1.{number} {number} length=250",
    "SRR1.{number}.{end} {number}",
    "read{number}_R{end}",
    "read{number}|PRIMER=p{end}",
]


@pytest.fixture(autouse=True)
def small_batches(monkeypatch):
    monkeypatch.setattr(source, "_BATCH", 16)


def read(*paths, **options):
    with open_reads(paths, HUMAN, **options) as reads:
        [chunk] = reads.chunks(1000)
        assert [chunk] == list(reads.chunks(1000))
        return chunk, reads.warnings


def records(path):
    lines = path.read_text().splitlines(keepends=True)
    return ["".join(lines[i : i + 4]) for i in range(0, len(lines), 4)]


def interleaved(first, second):
    return [each for pair in zip(records(first), records(second), strict=True) for each in pair]


@pytest.mark.parametrize("id_format", ID_FORMATS)
def test_two_files_or_one_give_a_record_for_each_pair(tmp_path, id_format):
    paths = write_mates(tmp_path, mates(ONE, 250), id_format)
    chunk, warnings = read(*paths)
    assert (chunk.sequences, warnings) == (ONE, [])
    assert chunk.ids == [id_format.format(number=n, end=1) for n in range(len(ONE))]
    assert read(save(tmp_path, "".join(interleaved(*paths))))[0] == chunk


def test_mates_are_found_among_other_files_in_any_order(tmp_path):
    a1, a2 = write_mates(tmp_path, mates(ONE, 250), "A:{number} {end}:N:0:1", "a")
    b1, b2 = write_mates(tmp_path, mates(OTHER, 200), "B:{number} {end}:N:0:1", "b")
    index = save(tmp_path, fastq([("ACGTACGT", "I" * 8)], ["A:0 1:N:0:1"]))
    whole = write_reads(tmp_path / "whole", ONE[:2])
    chunk, _ = read(index, b2, a1, whole, b1, a2)
    assert chunk.sequences == ["ACGTACGT", *ONE, *ONE[:2], *OTHER]
    assert chunk.files == [0, *[2] * 30, 3, 3, *[4] * 30]


def test_declared_mates_come_before_recognised_ones(tmp_path):
    a1, a2 = write_mates(tmp_path, mates(ONE, 250), name="a")
    b1, b2 = write_mates(tmp_path, mates(OTHER, 250), name="b")
    assert read(a1, b1, b2, a2, mates=[(0, 3)])[0].sequences == ONE + OTHER


def test_fasta_mates_are_joined(tmp_path):
    ends = enumerate(mates(ONE, 250))
    paths = [write_reads(tmp_path / str(n), [read for read, _ in end]) for n, end in ends]
    assert read(*paths)[0].sequences == ONE


@pytest.mark.parametrize("second", [ONE, OTHER, list(map(reverse_complement, OTHER))])
def test_whole_reads_that_share_their_names_are_no_mates(tmp_path, second):
    paths = write_reads(tmp_path / "1", ONE), write_reads(tmp_path / "2", second)
    assert read(*paths)[0].sequences == ONE + second
    both = [read for pair in zip(ONE, second, strict=True) for read in pair]
    ids = [f"cell{n // 2}" for n in range(len(both))]
    assert read(write_reads(tmp_path / "both", both, ids))[0].sequences == both


def test_one_end_alone_is_read_as_it_is(tmp_path):
    for path in write_mates(tmp_path, mates(ONE, 250)):
        with RecordSource([path]) as plain:
            assert [read(path)[0]] == list(plain.chunks(1000))


def test_reads_that_lost_their_mates_may_come_with_the_pairs(tmp_path):
    pairs = write_mates(tmp_path, mates(ONE, 250))
    lone = write_mates(tmp_path, mates(OTHER, 250), "lone{end}:{number}/{end}", "lone")
    assert len(read(*pairs, *lone)[0]) == 90
    assert "files are of different samples" in refusal(read, *lone).cause


def test_mates_that_are_left_out_are_counted(tmp_path):
    first, second = mates(ONE, 250)
    second[3] = ("", "")
    chunk, [warning] = read(*write_mates(tmp_path, (first, second)))
    assert chunk.sequences[3] == ONE[3][:250]
    assert "Of 30 pairs, 29 overlap; 1 keep one mate" in warning


def test_threads_change_nothing(tmp_path):
    paths = write_mates(tmp_path, mates(ONE + OTHER, 180, seed=1))
    assert read(*paths, threads=2) == read(*paths)


@pytest.mark.parametrize("id_format", ID_FORMATS[::2])
@pytest.mark.parametrize(
    ("end", "kept", "named", "line", "cause"),
    [
        (1, lambda r: r[1:], 1, 1, "out of step"),
        (0, lambda r: r[:20] + r[21:], 1, 81, "R1.fastq, line 81), so the mates are out of step"),
        (1, lambda r: r[::-1], 1, 1, "out of step"),
        (1, lambda r: r[:16], 1, None, "ends after 16 reads, but their mates go on"),
        (0, lambda r: r[:29], 0, None, "R2.fastq, line 117); is it cut off?"),
        (1, lambda r: [*r[:29], r[29][:300]], 1, 117, "cut off"),
    ],
)
def test_files_out_of_step_or_cut_short(tmp_path, id_format, end, kept, named, line, cause):
    paths = write_mates(tmp_path, mates(ONE, 250), id_format)
    paths[end].write_text("".join(kept(records(paths[end]))))
    error = refusal(read, *paths)
    assert (error.path, error.line) == (str(paths[named]), line)
    assert cause in error.cause


@pytest.mark.parametrize(
    ("kept", "line", "cause"),
    [
        (lambda r: r[1:], 5, "out of step"),
        (lambda r: r[:41] + r[42:], 165, "out of step"),
        (lambda r: r[:-1], 233, "has no mate; is the file cut off?"),
        (lambda r: r[::2] + r[1::2], 121, "give R1 and R2 as two files"),
    ],
)
def test_one_file_out_of_step_or_cut_short(tmp_path, kept, line, cause):
    both = interleaved(*write_mates(tmp_path, mates(ONE, 250)))
    error = refusal(read, save(tmp_path, "".join(kept(both))))
    assert error.line == line
    assert cause in error.cause


def test_a_copy_of_a_pair_is_not_joined_again(tmp_path, monkeypatch):
    ends = mates(ONE, 250, seed=1)
    once = read(*write_mates(tmp_path, ends))[0]
    paths = write_mates(tmp_path, [list(end) * 5 for end in ends])
    assert read(*paths, threads=2)[0].sequences == once.sequences * 5
    joined, join = [], source.join
    monkeypatch.setattr(
        source, "join", lambda aligner, pairs: joined.extend(pairs[0].ids) or join(aligner, pairs)
    )
    chunk = read(*paths)[0]
    assert (chunk.sequences, chunk.columns) == (
        once.sequences * 5,
        {"quality": once.columns["quality"] * 5},
    )
    assert len(joined) == len(ONE)
