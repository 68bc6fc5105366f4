"""The fast array routines, against slow and plain versions."""

import random

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from samples import random_bases

from gls_airr.alignment.gapped import (
    BAND,
    CLIP,
    GAP_EXTEND,
    GAP_OPEN,
    MATCH,
    MISMATCH,
    align_gapped,
)
from gls_airr.alignment.reads import ReadBuffer
from gls_airr.alignment.scoring import ScoreTable
from gls_airr.bases import OUTSIDE, UNKNOWN, between, encode, kmer_codes

seeded = settings(max_examples=40, deadline=None, derandomize=True, database=None)
seeds = st.integers(0, 2**32 - 1)


@seeded
@given(seeds, st.integers(1, 330), st.sampled_from([3, 14, 15, 200, 5000]))
def test_a_table_gives_the_sum_of_the_weights(seed, width, largest):
    rng = np.random.default_rng(seed)
    weights = rng.integers(-largest, largest + 1, (width, 4, 3))
    weights[:, :, 0], weights[:, :, 1] = largest, -largest
    rows = rng.choice(np.array([0, 1, 2, 3, 4, 8, 10, 12], np.uint8), (9, width))
    rows[0] = 2
    expected = [
        sum((weights[i, base] for i, base in enumerate(row) if base < UNKNOWN), np.zeros(3))
        for row in rows
    ]
    assert np.array_equal(ScoreTable(weights).scores(rows), expected)


@seeded
@given(st.lists(st.tuples(st.integers(-3, 12), st.integers(-3, 12)), max_size=5), st.integers(0, 9))
def test_between_marks_each_range(edges, width):
    start, stop = np.array(edges, int).reshape(-1, 2).T
    assert between(width, start, stop).tolist() == [
        [first <= column < last for column in range(width)] for first, last in edges
    ]


@seeded
@given(st.lists(st.text("ACGTN", max_size=30), min_size=1), st.integers(-500, 40), seeds)
def test_a_window_shows_nothing_of_the_next_read(reads, offset, seed):
    width = random.Random(seed).choice([1, 20, 50, 600])
    rows = ReadBuffer(reads).window(np.arange(len(reads)), np.full(len(reads), offset), width)
    for read, row in zip(map(encode, reads), rows.tolist(), strict=True):
        places = range(offset, offset + width)
        assert row == [read[i] if 0 <= i < len(read) else OUTSIDE for i in places]


@seeded
@given(st.text("ACGT", min_size=12, max_size=20), st.integers(1, 12))
def test_a_kmer_is_its_bases_as_a_number(read, k):
    digits = read.translate(str.maketrans("ACGT", "0123"))
    expected = [int(digits[i : i + k], 4) for i in range(len(read) - k + 1)]
    assert kmer_codes(encode(read), k).tolist() == expected


def step(base, column):
    return 0 if max(base, column) >= UNKNOWN else MATCH if base == column else MISMATCH


def best_score(window, germline):
    diagonals = range(2 * BAND + 1)
    above, deleting, ends = [0] * len(diagonals), [-999] * (len(diagonals) + 1), [0]
    for i, column in enumerate(germline):
        row, inserting, above = [], -999, [*above, -999]
        for d in diagonals:
            deleting[d] = max(deleting[d + 1], above[d + 1] - GAP_OPEN) - GAP_EXTEND
            row.append(max(above[d] + step(window[i + d], column), deleting[d], inserting, -CLIP))
            inserting = max(inserting, row[d] - GAP_OPEN) - GAP_EXTEND
        above = row
        ends.append(max(row))
    return max(ends[-1], max(ends) - CLIP)


def path_score(window, germline, start, stop, shift, gaps):
    score, diagonal = -CLIP * ((start > 0) + (stop < len(germline))), BAND + shift
    for column, length in [*reversed(gaps), (start, 0)]:
        first = column + max(-length, 0)
        score += sum(step(window[i + diagonal], germline[i]) for i in range(first, stop))
        score -= (GAP_OPEN + GAP_EXTEND * abs(length)) * (length != 0)
        stop, diagonal = column, diagonal - length
    return score


def damaged(rng, germline):
    read = germline
    for _ in range(rng.randint(0, 3)):
        at, size = rng.randrange(len(read)), rng.choice([1, 1, 3, 9, 30])
        read = read[:at] + rng.choice(["", random_bases(rng, size), "N" * size]) + read[at:]
        at = rng.randrange(len(read))
        read = read[:at] + read[at + rng.choice([0, 1, 6]) :]
    read = random_bases(rng, rng.randint(0, 2 * BAND)) + read + random_bases(rng, 3 * BAND)
    return encode(read.ljust(len(germline) + 2 * BAND, "\0")[: len(germline) + 2 * BAND])


@settings(seeded, max_examples=20)
@given(seeds)
def test_a_gapped_alignment_has_the_best_score_and_a_path_that_earns_it(seed):
    rng = random.Random(seed)
    alleles = [random_bases(rng, rng.randint(80, 90)).rjust(90, "N") for _ in range(4)]
    windows = np.array([damaged(rng, allele) for allele in alleles])
    germlines = np.array([encode(allele) for allele in alleles])
    found = align_gapped(windows, germlines)
    for read, pair in enumerate(zip(windows.tolist(), germlines.tolist(), strict=True)):
        own = found.take(np.array([read]))
        score, *ends = (int(values[0]) for values in own[:4])
        gaps = list(zip(own.gaps.column.tolist(), own.gaps.length.tolist(), strict=True))
        assert score == best_score(*pair) == path_score(*pair, *ends, gaps)
