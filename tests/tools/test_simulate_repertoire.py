import gzip
import subprocess
import sys
from collections import Counter

import airr
import pytest
from gls_airr_tools.simulate_repertoire import main
from samples import read_rows

from gls_airr.formats.fasta import read_fasta, write_fasta
from gls_airr.reference.loading import load_reference

FILES = [
    "reads.fasta.gz",
    "truth.tsv.gz",
    "truth_d.fasta",
    "truth_j.fasta",
    "truth_v.fasta",
    "truth_v_whole.fasta",
]


def run(folder, *options):
    return main(["--reads", "300", "--out-dir", str(folder), *map(str, options)])


def contents(folder):
    return {path.name: path.read_bytes() for path in sorted(folder.iterdir())}


def test_same_seed_same_bytes_in_another_process(tmp_path):
    options = ["--reads", "2500", "--seed", "4", "--clone-size", "3", "--loci", "IGH,IGL"]
    assert run(tmp_path / "a", *options) == 0
    code = "import sys; from gls_airr_tools.simulate_repertoire import main; sys.exit(main())"
    subprocess.run([sys.executable, "-c", code, *options, "--out-dir", tmp_path / "b"], check=True)
    assert list(contents(tmp_path / "a")) == FILES
    assert contents(tmp_path / "a") == contents(tmp_path / "b")


def test_truth_table_is_valid_airr_and_lists_the_reads(tmp_path):
    assert run(tmp_path, "--reads", 2100, "--loci", "IGH,IGK", "--cut-3prime", 90) == 0
    table = tmp_path / "truth.tsv"
    table.write_bytes(gzip.decompress((tmp_path / "truth.tsv.gz").read_bytes()))
    assert airr.validate_rearrangement(str(table))
    rows = [(row["sequence_id"], row["sequence"]) for row in airr.read_rearrangement(str(table))]
    assert len(rows) == 2100
    assert rows == [(r.name, r.sequence) for r in read_fasta(tmp_path / "reads.fasta.gz")]


def test_options_override_the_preset_and_a_given_reference_is_used(tmp_path):
    allele = load_reference().select("V", "IGH")[0]
    write_fasta(tmp_path / "v.fasta", [("IGHV1-99*01", allele.sequence)])
    options = ["--preset", "sparse", "--novel-snps", "2,3", "--reference", tmp_path / "v.fasta"]
    assert run(tmp_path / "out", *options) == 0
    cores, whole = (read_fasta(tmp_path / "out" / name) for name in FILES[4:])
    assert sorted(record.name.count("_") for record in cores) == [0, 2, 3]
    assert [record.name.split().count("novel") for record in cores] == [0, 1, 1]
    assert cores[0].name.startswith("IGHV1-99*01 reads=")
    assert (cores[0].sequence, whole[0].sequence) == (allele.core, allele.sequence)


def test_skipping_the_table_removes_an_earlier_one(tmp_path):
    assert run(tmp_path) == 0
    expected = contents(tmp_path)
    del expected["truth.tsv.gz"]
    assert run(tmp_path, "--no-truth-table") == 0
    assert contents(tmp_path) == expected


@pytest.mark.parametrize(
    ("options", "code", "message"),
    [
        (["--reads", "0"], 2, "--reads must be at least 1"),
        (["--mutation-rate", "nan"], 2, "--mutation-rate must be a number"),
        (["--mutation-rate", "0.3", "--naive-share", "0.9"], 2, "cannot be reached"),
        (["--primer-length", "9", "--leader-length", "9"], 2, "starts at its primer"),
        (["--reference", "absent.fasta"], 1, "absent.fasta"),
    ],
)
def test_bad_options_give_one_message_and_no_output(tmp_path, capsys, options, code, message):
    assert run(tmp_path / "out", *options) == code
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line
    assert not list(tmp_path.iterdir())


def test_each_read_comes_from_one_chromosome_of_the_true_haplotype(tmp_path):
    options = ["--deletions", "IGHV1-8:1,IGHD3-22:2,IGHV3-23:both", "--duplications", "IGHV1-69:2"]
    options += ["--novel-d-snps", "1", "--novel-v-ends", "2", "--j-alleles-per-gene", "1.5"]
    assert run(tmp_path, "--reads", 4000, "--clone-size", 1.2, "--v-genes", 12, *options) == 0
    truth, reads = read_rows(tmp_path / "truth_haplotype.tsv"), read_rows(tmp_path / "truth.tsv.gz")
    used = {(row[f"{segment}_call"], row["chromosome"]) for row in reads for segment in "vdj"}
    assert used == {(r["allele"], r["chromosome"]) for r in truth if r["status"] == "present"}
    copies = Counter((r["gene"], r["chromosome"]) for r in truth if r["status"] == "present")
    named = ("IGHV1-8", "IGHD3-22", "IGHV3-23", "IGHV1-69")
    assert [[copies[gene, side] for side in "12"] for gene in named] == [
        [0, 1],
        [1, 0],
        [0, 0],
        [1, 2],
    ]
    assert [key for key, count in copies.items() if count > 1] == [("IGHV1-69", "2")]
    assert {r["status"] for r in truth if r["gene"] == "IGHV3-23"} == {"deleted"}
    counts = Counter(row["d_call"] for row in reads)
    headers = [record.name.split() for record in read_fasta(tmp_path / "truth_d.fasta")]
    assert all(f"reads={counts[words[0]]}" in words for words in headers)
    assert sum("novel" in words for words in headers) == 1
