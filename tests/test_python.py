"""The names that `gls_airr` exports."""

import logging

import pandas as pd
import pytest
from samples import ROOT, fasta, read_rows, simulated, true_cores, write_reads

import gls_airr
from gls_airr import GlsAirrError, infer_genotype, infer_germline, load_result

SAMPLE = simulated(novel_snps="2", naive_share=0.3, reads=1500)
IDS = [f"=read\t{i}" for i in range(len(SAMPLE.sequences))]
READS = pd.DataFrame(
    {"sequence": SAMPLE.sequences, "umi_count": 2}, pd.Index(IDS, name="sequence_id")
)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    top = tmp_path_factory.mktemp("run")
    infer_germline(write_reads(top / "reads", SAMPLE.sequences), top / "out")
    return top / "out"


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    empty = tmp_path_factory.mktemp("empty")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(empty)
        # A temporary file could not be made there.
        patch.setattr("tempfile.tempdir", str(empty / "absent"))
        found = infer_genotype(READS)
    assert not list(empty.iterdir())
    return found


def test_every_exported_name_loads():
    assert [name for name in gls_airr.__all__ if not hasattr(gls_airr, name)] == []


def test_a_data_frame_gives_the_genotype_of_the_command(result, folder):
    assert isinstance(result, gls_airr.Genotype)
    assert {allele.core for allele in result.alleles("V")} == true_cores(SAMPLE)
    frame, rows = result.to_frame(), read_rows(folder / "genotype.tsv")
    assert list(frame.columns) == list(rows[0])
    assert frame.allele.tolist() == [row["allele"] for row in rows]
    assert frame.novel.tolist() == [row["novel"] == "T" for row in rows]
    assert [frame[name].dtype.kind for name in ("novel", "clones", "confidence")] == list("bif")


@pytest.mark.parametrize("table", ["to_frame", "candidates_frame", "haplotype_frame"])
def test_a_saved_run_has_the_same_tables(result, folder, table):
    saved = getattr(load_result(folder), table)()
    assert len(saved)
    pd.testing.assert_frame_equal(saved, getattr(result, table)())


def test_reads_are_annotated_with_the_subjects_alleles(result, folder):
    table, rows = result.annotate(READS), read_rows(folder / "rearrangements.tsv.gz")
    assert table.sequence_id.tolist() == IDS
    assert table.v_call.tolist() == [row["v_call"] for row in rows]
    assert table.productive.sum() == sum(row["productive"] == "T" for row in rows)
    assert table.umi_count.sum() == 2 * len(IDS)


def test_a_carried_column_of_the_wrong_type_keeps_its_text(result):
    table = result.annotate(READS.head(2).assign(umi_count=["3", "many"]))
    assert table.umi_count.tolist() == ["3", "many"]


def test_a_run_of_format_1_loads():
    released = ROOT / "tests" / "released" / "format_1"
    loaded = load_result(released)
    assert {a.name: a.sequence for a in loaded.alleles()} == fasta(released / "v_alleles.fasta")
    assert len(loaded.candidates_frame()) == len(read_rows(released / "candidates.tsv"))
    assert loaded.haplotype_frame().empty


@pytest.mark.parametrize(
    ("reads", "message"),
    [
        (pd.DataFrame({"sequence": ["ACGT", "EVQLV"]}), "the DataFrame, line 3: .*protein"),
        (pd.DataFrame({"sequence": ["ACGT"]}), "the DataFrame: no read is usable"),
        (pd.DataFrame({"name": ["a"]}), "the DataFrame"),
        (pd.DataFrame(), "the DataFrame"),
        ([], "at least one file"),
    ],
)
def test_bad_reads_are_refused(reads, message):
    with pytest.raises(GlsAirrError, match=message):
        infer_genotype(reads)


def test_warnings_are_logged_and_not_printed(caplog, capsys):
    with caplog.at_level(logging.INFO, "gls_airr"):
        found = infer_genotype(READS.head(300).assign(duplicate_count="many"))
    said = [record.getMessage() for record in caplog.records if record.levelno == logging.WARNING]
    assert said == found.summary["warnings"] and "not a number" in " ".join(said)
    assert "300 records" in caplog.text and capsys.readouterr() == ("", "")
