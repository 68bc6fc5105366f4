import csv
import gzip
from pathlib import Path

import pytest
from formats.support import DATA, needs_data
from gls_airr_tools import simulate_repertoire
from gls_airr_tools.compare_sets import main

from gls_airr.formats.fasta import read_fasta, write_fasta
from gls_airr.reference.loading import load_reference

DONOR = DATA / "real" / "donor3"
V = {allele.name: allele.sequence for allele in load_reference().select("V")}
A, B, C = V["IGHV1-2*02"], V["IGHV3-23*01"], V["IGHV4-34*01"]
NOVEL = B[:100] + ("A" if B[100] != "A" else "C") + B[101:]


def run(out, *words):
    return main([*map(str, words), "--out-dir", str(out)])


def fasta(path, **records):
    path.parent.mkdir(exist_ok=True)
    write_fasta(path, records.items())
    return path


def table(path, *columns):
    with open(path, newline="") as file:
        return [[row[name] for name in columns] for row in csv.DictReader(file, delimiter="\t")]


@needs_data
def test_partis_on_real_memory_cells(tmp_path):
    records = read_fasta(DONOR / "truth_IGH.fasta")
    write_fasta(tmp_path / "t.fasta", [r[:2] for r in records if "optional" not in r.name])
    for truth in (tmp_path / "t.fasta", DONOR / "truth_IGH.fasta"):
        assert run(tmp_path, DONOR / "memory_IGH.partis.fasta", "--truth", truth) == 0
        counts = table(tmp_path / "summary.tsv", "missing", "spurious", "correct")
        assert counts == [["12", "2", "43"]]


def test_wrong_alleles_have_their_distance_to_the_truth(tmp_path):
    truth = fasta(tmp_path / "truth.fasta", a=A, b=B)
    assert run(tmp_path, fasta(tmp_path / "mine.fasta", x=A, y=NOVEL), "--truth", truth) == 0
    summary = table(tmp_path / "summary.tsv", "set", "missing", "spurious", "correct")
    assert summary == [["mine", "1", "1", "1"]]
    rows = table(tmp_path / "alleles.tsv", "allele", "status", "nearest_true", "true_distance")
    assert [row[1] for row in rows] == ["correct", "missing", "spurious"]
    assert rows[2] == ["y", "spurious", "b", "1"]


def test_cohort(tmp_path):
    sets = [
        fasta(tmp_path / "ann" / "v.fasta", a=A, n1=NOVEL),
        fasta(tmp_path / "bo" / "v.fasta", a=A, b=B, n2=NOVEL[:-3]),
        fasta(tmp_path / "cy" / "v.fasta", a=A, c=C),
    ]
    assert run(tmp_path, *sets) == 0
    assert (tmp_path / "presence.tsv").read_text().splitlines() == [
        "allele\tann\tbo\tcy",
        "IGHV1-2*02\t1\t1\t1",
        "IGHV3-23*01\t0\t1\t0",
        "n1\t1\t1\t0",
        "IGHV4-34*01\t0\t0\t1",
    ]
    recurring = table(tmp_path / "recurring_novel.tsv", "nearest_reference", "sets", "names")
    assert recurring == [["IGHV3-23*01", "ann,bo", "n1,n2"]]
    pairs = table(tmp_path / "pairs.tsv", "shared", "only_first", "only_second")
    assert pairs == [["2", "0", "1"], ["1", "1", "1"], ["1", "2", "1"]]
    summary = table(tmp_path / "summary.tsv", "alleles", "novel", "private", "shared_by_all")
    assert summary == [["2", "1", "0", "1"], ["3", "1", "1", "1"], ["2", "0", "1", "1"]]


def test_the_reference_decides_what_is_novel(tmp_path):
    mine = fasta(tmp_path / "mine.fasta", b=B, n=NOVEL)
    reference = fasta(tmp_path / "reference.fasta", **{"IGHV3-23*99": NOVEL})
    assert run(tmp_path / "out", mine, "--reference", reference) == 0
    assert table(tmp_path / "out/alleles.tsv", "allele", "novel") == [
        ["IGHV3-23*99", "F"],
        ["b", "T"],
    ]


def test_odd_names_stay_text_and_bytes_repeat(tmp_path):
    name = r"$\frac{$(a,b);"
    path = fasta(tmp_path / "set.dat", a=A, **{name: NOVEL})
    outputs = []
    for out in (tmp_path / "1", tmp_path / "2"):
        assert run(out, path, path, "--label", "=$_$", "--label", "_患者\t1") == 0
        outputs.append({file.name: file.read_bytes() for file in out.iterdir()})
    assert outputs[0] == outputs[1]
    assert outputs[0]["tree.pdf"].startswith(b"%PDF")
    assert b"CreationDate" not in outputs[0]["tree.pdf"] + outputs[0]["heatmap.pdf"]
    assert f"'{name}'".encode() in outputs[0]["tree.nwk"]
    assert table(out / "summary.tsv", "set") == [["'=$_$"], ["_患者 1"]]


def test_naive_distances(tmp_path):
    simulate_repertoire.main(["--preset", "sparse", "--reads", "20", "--out-dir", str(tmp_path)])
    true = tmp_path / "truth.tsv.gz"
    header, *rows = (
        line.split("\t") for line in gzip.decompress(true.read_bytes()).decode().splitlines()
    )
    column = header.index("germline_alignment")
    for row in rows[:4]:
        row[column] = "TT" + row[column][2:]
    inferred = tmp_path / "inferred.tsv"
    inferred.write_text("".join("\t".join(row) + "\n" for row in [header, *rows[:16]]))
    options = ["--true-table", true, "--inferred-table", inferred]
    assert run(tmp_path / "out", tmp_path / "truth_v.fasta", *options) == 0
    distances = table(tmp_path / "out/naive_distance.tsv", "distance", "reads")
    assert distances == [["0", "12"], ["2", "4"]]
    summary = table(tmp_path / "out/naive_summary.tsv", "compared", "unassigned", "mean_distance")
    assert summary == [["16", "4", "0.5"]]
    assert (tmp_path / "out/naive_distance.pdf").exists()


@pytest.mark.parametrize(
    ("text", "options", "code", "message"),
    [
        ("", [], 1, "holds no V allele"),
        ("sequence_id\tsequence\n", [], 1, "expected a FASTA header"),
        (f">a\n{A}\n>b\nACGT\n", [], 1, "line 3: 'b' has 4 bases"),
        (">a\nQVQLVQSGAEVKKPGASVKVSCKAS\n", [], 1, "is not DNA"),
        (f">a\n{'ACCT' * 70}\n", [], 1, "is not like any V allele"),
        (f">a\n{A}\n", ["--label", "x", "--label", "y"], 2, "one --label for each"),
        (f">a\n{A}\n", ["--true-table", "set.fasta"], 2, "go together"),
        (
            f">a\n{A}\n",
            ["--true-table", "set.fasta", "--inferred-table", "set.fasta"],
            1,
            "lacks the column germline_alignment",
        ),
    ],
    ids=["empty", "table", "short", "protein", "not V", "labels", "one table", "not a table"],
)
def test_bad_input(tmp_path, capsys, monkeypatch, text, options, code, message):
    monkeypatch.chdir(tmp_path)
    Path("set.fasta").write_text(text)
    assert run("out", "set.fasta", *options) == code
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line
    assert [path.name for path in tmp_path.iterdir()] == ["set.fasta"]


def test_the_usage_distance_counts_the_bases_that_an_average_clone_differs_by(tmp_path, capsys):
    sets = fasta(tmp_path / "one.fa", a=A, b=B), fasta(tmp_path / "two.fa", x=A, y=B, z=NOVEL)
    genotype, reads = tmp_path / "genotype.tsv", tmp_path / "reads.tsv"
    genotype.write_text("allele\tclones\na\t60\nb\t40\n")
    # A tenth of the reads have moved by one base, with a tie counted half to each side.
    reads.write_text("v_call\n" + "x\n" * 6 + "y\n" * 2 + "y,z\n" * 2)
    assert run(tmp_path / "out", *sets, "--usage", genotype, "--usage", reads) == 0
    assert table(tmp_path / "out/pairs.tsv", "usage_distance") == [["0.1"]]
    assert run(tmp_path / "out", sets[0], sets[0], *["--usage", genotype] * 2) == 0
    assert table(tmp_path / "out/pairs.tsv", "usage_distance") == [["0"]]
    assert run(tmp_path / "bad", *sets, "--usage", reads, "--usage", genotype) == 1
    assert "reads.tsv: counts no allele of the set 'one'" in capsys.readouterr().err
    assert run(tmp_path / "bad", *sets, "--usage", reads) == 2
