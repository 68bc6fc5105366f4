"""Files as the first release wrote them. They are never regenerated, and must always open."""

from pathlib import Path

from gls_airr_tools.main import main
from samples import fasta, read_rows

FILES = Path(__file__).parent / "format_1"
NOVEL = "IGHV3-73*02_C255G_G298A"


def run(line, out):
    assert main(line.format(old=FILES, new=out).split()) == 0


def test_bins_calls_and_v_sets(tmp_path):
    run(
        "call-alleles {old}/bins.tsv.gz --v-set {old}/pruned.fasta "
        "--out {new}/called --calls {new}/calls",
        tmp_path,
    )
    assert NOVEL in fasta(tmp_path / "called")
    run("remove-templates {old}/calls.tsv --v-set {new}/called --out {new}/paper", tmp_path)
    assert fasta(tmp_path / "paper") == fasta(FILES / "v_alleles.fasta")


def test_rearrangements_genotype_candidates_and_summary(tmp_path):
    run(
        "report-genotype {old}/rearrangements.tsv.gz --genotype {old}/genotype.tsv "
        "--candidates {old}/candidates.tsv --summary {old}/summary.json --out-dir {new}",
        tmp_path,
    )
    exported = (tmp_path / "germline_set.airr.json").read_text()
    assert all(row["sequence"] in exported for row in read_rows(FILES / "genotype.tsv"))


def test_the_germline_set(tmp_path):
    run(
        "assign-genes {old}/rearrangements.tsv.gz --reference {old}/germline_set.airr.json "
        "--out {new}/airr.tsv",
        tmp_path,
    )
    calls = [(row["v_call"], row["input_v_call"]) for row in read_rows(tmp_path / "airr.tsv")]
    assert calls == [(NOVEL, NOVEL)] * 400
