import json
from html import unescape

import pytest
from diploid import bases, chromosomes, diploid_reads
from gls_airr_tools.main import main
from samples import ROOT, changed, fasta, read_rows, write_reads, write_rows

from gls_airr.inference.haplotype.placements import COLUMNS

NOVEL_V, NOVEL_D = changed(bases("IGHV3-15*01"), 150), changed(bases("IGHD3-9*01"), 14)


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("diploid")
    v, d = (["IGHV3-15*01", "IGHV1-18*01"], [NOVEL_V]), (["IGHD3-9*01"], [NOVEL_D])
    write_reads(folder / "reads", diploid_reads(chromosomes(v, d), 1500, rate=0.005))
    assert main(["infer-germline", str(folder / "reads"), "--out-dir", str(folder / "all")]) == 0
    return folder


@pytest.fixture
def there(results, monkeypatch):
    monkeypatch.chdir(results)
    return results


def run(line):
    return main(f"infer-haplotype {line}".split())


def test_the_table_has_alleles_and_deletions_from_j_outward(there):
    rows = read_rows(there / "all" / "haplotype.tsv")
    assert [r["chromosome"] for r in rows if r["sequence"] in (NOVEL_V, NOVEL_D)] == ["2", "2"]
    deleted = [(r["gene"], r["chromosome"]) for r in rows if r["status"] == "deleted"]
    assert deleted == [("IGHV1-18", "2")]
    genes = list(dict.fromkeys(row["gene"] for row in rows if row["allele"]))
    assert " ".join(genes[:7]) == "IGHJ6 IGHJ4 IGHD6-19 IGHD2-15 IGHD3-9 IGHD3-3 IGHV1-2"


def test_the_tool_writes_what_the_main_command_writes(there):
    tables = "--genotype all/genotype.tsv --candidates all/candidates.tsv"
    assert run(f"all/rearrangements.tsv.gz {tables} --sample-name reads --out-dir one") == 0
    for name in "haplotype.tsv", "haplotype.pdf":
        assert (there / "one" / name).read_bytes() == (there / "all" / name).read_bytes()


def test_a_genotype_without_d_alleles_gets_them(there):
    rows = [row for row in read_rows(there / "all" / "genotype.tsv") if row["segment"] != "D"]
    write_rows(there / "old.tsv", rows)
    assert run("reads --genotype old.tsv --anchor IGHD3-9 --out-dir old") == 0
    placed = [row for row in read_rows(there / "old" / "haplotype.tsv") if row["novel"] == "T"]
    assert [(row["chromosome"], row["anchors"]) for row in placed] == [
        ("2", "IGHD3-9,4 V genes")
    ] * 2


def test_the_novel_d_is_in_every_output(there):
    out, name = there / "all", "IGHD3-9*01_T15A"
    assert fasta(out / "d_alleles.fasta")[name] == NOVEL_D
    (row,) = [row for row in read_rows(out / "genotype.tsv") if row["allele"] == name]
    assert (row["segment"], row["novel"], row["changes"], row["anchor"]) == ("D", "T", "T15A", "")
    calls = [row["d_call"].split(",")[0] for row in read_rows(out / "rearrangements.tsv.gz")]
    assert calls.count(name) > 130 and set(calls) - {""} <= set(fasta(out / "d_alleles.fasta"))
    (germline,) = json.loads((out / "germline_set.airr.json").read_text())["GermlineSet"]
    kinds = {allele["label"]: allele["sequence_type"] for allele in germline["allele_descriptions"]}
    assert kinds[name] == "D"
    assert json.loads((out / "summary.json").read_text())["loci"]["IGH"]["d_alleles"] == 5


def test_the_export_has_the_phase_and_the_deletion(there):
    (exported,) = json.loads((there / "all" / "genotype.airr.json").read_text())["GenotypeSet"]
    (genotype,) = exported["genotype_class_list"]
    assert [allele["phasing"] for allele in genotype["undocumented_alleles"]] == [2, 2]
    phasing = {allele["label"]: allele["phasing"] for allele in genotype["documented_alleles"]}
    assert (phasing["IGHV1-2*02"], phasing["IGHV4-34*01"]) == (1, None)
    assert [(g["label"], g["phasing"]) for g in genotype["deleted_genes"]] == [("IGHV1-18", 2)]


def test_the_report_has_the_picture_and_places_the_novel_alleles(there):
    page = unescape((there / "all" / "report.html").read_text())
    assert page.count("Lies on chromosome 2 only") == 2 and ">deleted</text>" in page
    tables = (
        "--genotype all/genotype.tsv --candidates all/candidates.tsv --summary all/summary.json"
    )
    assert main(f"report-genotype reads {tables} --out-dir again".split()) == 0
    assert unescape((there / "again" / "report.html").read_text()) == page


def test_an_allele_that_follows_its_template_gets_a_warning(tmp_path, capsys):
    both = ["IGHV3-15*01", NOVEL_V]
    reads = write_reads(tmp_path / "reads", diploid_reads(chromosomes((both, both)), 1000))
    assert main(["infer-germline", str(reads), "--out-dir", str(tmp_path / "out")]) == 0
    for text in capsys.readouterr().out, (tmp_path / "out" / "report.html").read_text():
        assert text.count("does not behave like an allele") == 1


@pytest.mark.parametrize(
    ("line", "code", "message"),
    [
        ("--genotype nothing", 1, "nothing"),
        ("--genotype all/haplotype.tsv", 1, "haplotype.tsv"),
        ("--genotype all/genotype.tsv --species macaque", 1, "is not in the reference"),
        ("--genotype all/genotype.tsv --anchor IGHV1-2", 2, "is not a D or J gene"),
    ],
)
def test_bad_input_gets_one_message_and_no_output(there, capsys, line, code, message):
    assert run(f"reads {line} --out-dir new") == code
    error = capsys.readouterr().err
    assert message in error and error.count("\n") == 1 and not (there / "new").exists()


def test_every_column_is_described():
    text = (ROOT / "docs" / "files.md").read_text().partition("## haplotype.tsv")[2]
    assert [column for column in COLUMNS if f"`{column}`" not in text.partition("\n## ")[0]] == []
