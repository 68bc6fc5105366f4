"""join-pairs, and the tools that join mates by themselves."""

import gzip
import random

import pytest
from gls_airr_tools.main import main
from mates import mates, write_mates
from samples import ALLELES, changed, fasta, read_rows, rearranged

NOVEL = changed(ALLELES["IGHV3-23*01"].sequence, 60, 240)
RNG = random.Random(1)
MOLECULES = [*rearranged(RNG, NOVEL, 100, 2), *rearranged(RNG, "IGHV1-18*01", 100, 2)]


def run(*words):
    return main(list(map(str, words)))


@pytest.fixture
def pairs(tmp_path):
    return write_mates(tmp_path, mates(MOLECULES, 180, seed=1))


def test_mates_count_once_and_give_their_alleles(tmp_path, pairs):
    assert run("infer-germline", *pairs, "--out-dir", tmp_path / "out") == 0
    found = fasta(tmp_path / "out" / "v_alleles.fasta")
    assert set(found.values()) == {NOVEL, ALLELES["IGHV1-18*01"].sequence}
    rows = read_rows(tmp_path / "out" / "rearrangements.tsv.gz")
    assert [len(row["sequence"]) for row in rows] == list(map(len, MOLECULES))
    assert all(row["junction"] for row in rows)


def test_every_route_gives_the_same_table(tmp_path, pairs, capsys):
    assert run("join-pairs", *pairs, "--out", tmp_path / "joined.fastq.gz") == 0
    assert "Of 200 pairs, " in capsys.readouterr().err
    assert run("join-pairs", *pairs, "--out", tmp_path / "joined.fastq", "--threads", 2) == 0
    text = gzip.decompress((tmp_path / "joined.fastq.gz").read_bytes())
    assert text == (tmp_path / "joined.fastq").read_bytes()
    assert run("split-reads", *pairs, "--parts", 1, "--out-dir", tmp_path / "parts") == 0
    tables = []
    for reads in (pairs, [tmp_path / "joined.fastq.gz"], [tmp_path / "parts" / "part_001.tsv.gz"]):
        assert run("assign-genes", *reads, "--out", tmp_path / "table.tsv") == 0
        tables.append(read_rows(tmp_path / "table.tsv"))
    assert tables[0] == tables[1] == tables[2]


@pytest.mark.parametrize(
    ("texts", "message"),
    [
        (["@a/1\nAC\n+\nII\n", "@b/2\nAC\n+\nII\n"], "1, line 1: 'b/2' is not the mate of 'a/1'"),
        (["@a/1\nAC\n+\nII\n@b/1\nAC\n+\nII\n"], "0, line 5: 'b/1' is not the mate of 'a/1'"),
        (["@a/1\nAC\n+\nII\n", ""], "1: is empty"),
        (["sequence\nAC\n", "sequence\nAC\n"], "0: is not FASTQ or FASTA"),
        ([">a\nAC\n", f">a\n{'A' * 2001}\n"], "1, line 1: the mate is longer than 2,000 bases"),
        (["@a/1\nAC\n+\nII\n"] * 2, "1, line 1: the reads are the same as their mates"),
    ],
)
def test_bad_input_is_explained_and_leaves_nothing(tmp_path, capsys, texts, message):
    paths = [tmp_path / str(number) for number in range(len(texts))]
    for path, text in zip(paths, texts, strict=True):
        path.write_text(text)
    assert run("join-pairs", *paths, "--out", tmp_path / "joined.fastq") == 1
    [line] = capsys.readouterr().err.splitlines()
    assert message in line
    assert sorted(tmp_path.iterdir()) == paths
