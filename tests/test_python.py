"""The names that `gls_airr` exports."""

import inspect
import logging
import pickle
import re
import subprocess
import sys
from dataclasses import fields, is_dataclass

import pandas as pd
import pytest
from faults import DATA, needs_data
from gls_airr_tools.infer_germline import main
from samples import ROOT, fasta, read_rows, simulated, true_cores, write_reads

import gls_airr
from gls_airr import GlsAirrError, infer_genotype, infer_germline, load_result

SAMPLE = simulated(novel_snps="2", naive_share=0.3, reads=1500)
IDS = [f"=read\t{i}" for i in range(len(SAMPLE.sequences))]
READS = pd.DataFrame(
    {"sequence": SAMPLE.sequences, "umi_count": 2}, pd.Index(IDS, name="sequence_id")
)

# Fails on any file that is opened for writing, and on any new folder.
READ_ONLY_RUN = """
import os, pickle, sys
import pandas as pd
from gls_airr import infer_genotype

written = []
def watch(event, args):
    if event == "os.mkdir" or (event == "open" and args[2] & (os.O_WRONLY | os.O_RDWR)):
        written.append(args[0])

reads = pd.read_csv(sys.argv[1], sep="\\t")
sys.addaudithook(watch)
result = infer_genotype(reads, reference=sys.argv[2])
tables = result.to_frame(), result.candidates_frame(), result.haplotype_frame()
assert not written, written
pickle.dump(tables, sys.stdout.buffer)
"""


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


def test_every_type_that_users_receive_is_exported_and_described():
    page = (ROOT / "docs" / "python.md").read_text()
    named = set(re.findall(r"`(\w+)[`(]", page))
    for name in set(gls_airr.__all__) - {"__version__"}:
        thing = getattr(gls_airr, name)
        # A dataclass with no docstring is given its signature as one.
        assert name in named and not thing.__doc__.startswith(f"{name}(")
        if inspect.isfunction(thing):
            assert set(inspect.signature(thing).parameters) <= named
        for item in fields(thing) if is_dataclass(thing) else ():
            if not item.name.startswith("_"):
                assert item.name in named or item.metadata["meaning"]
                assert set(re.findall(r"gls_airr[\w.]*\.(\w+)", str(item.type))) <= set(
                    gls_airr.__all__
                )


@needs_data
def test_a_real_data_frame_gives_the_commands_tables_and_writes_no_file(tmp_path):
    pgp1 = DATA / "real" / "pgp1"
    reads, reference = str(pgp1 / "rearrangements.tsv.gz"), str(pgp1 / "reference_2014.fasta")
    command = [sys.executable, "-B", "-c", READ_ONLY_RUN, reads, reference]
    tables = pickle.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
    arguments = [reads, "--reference", reference, "--no-rearrangements", "--out-dir", str(tmp_path)]
    assert main(arguments) == 0
    saved = load_result(tmp_path, reference=reference)
    expected = saved.to_frame(), saved.candidates_frame(), saved.haplotype_frame()
    for table, same in zip(tables, expected, strict=True):
        pd.testing.assert_frame_equal(table, same)
    assert tables[0].query("novel").allele.tolist() == ["IGHV1-8*02_G234T"]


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
