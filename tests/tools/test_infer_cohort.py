"""infer-cohort and summarise-cohort, on three made-up people."""

import json
import os
import re
import shutil
import signal
from pathlib import Path
from urllib.parse import unquote

import airr
import pytest
from gls_airr_tools import infer_cohort, summarise_cohort
from people import chromosomes, reads_of
from samples import read_rows, write_reads, write_rows

from gls_airr.cohort import inferring

ODD = "../<b>Zoë#"
# The subject on the label, the sample, and the person that it is from.
SHEET = [("P", "1", "a"), ("P", "2", "a"), ("P", "=3", "b"), ("p", "1", "b"), (ODD, "1", "c")]


def infer(sheet, out, *more):
    return infer_cohort.main([str(sheet), "--out-dir", str(out), "--no-rearrangements", *more])


def contents(folder):
    return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


def column(path, name):
    return [row[name] for row in read_rows(path)]


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    rows = []
    for i, (subject, sample, person) in enumerate(SHEET):
        write_reads(folder / f"{i}.fasta", reads_of(person, 400, seed=i))
        rows.append({"subject_id": subject, "sample_id": sample, "file": f"{i}.fasta"})
    assert infer(write_rows(folder / "sheet.tsv", rows), folder / "out", "--threads", "2") == 0
    return folder


@pytest.fixture
def again(study, tmp_path, monkeypatch):
    """A copy of the finished study, and the subjects that are inferred from now on."""
    shutil.copytree(study, tmp_path / "copy")
    inferred, real = [], inferring.infer_germline

    def noted(*arguments, **options):
        inferred.append(options["sample_name"])
        return real(*arguments, **options)

    monkeypatch.setattr(inferring, "infer_germline", noted)
    return tmp_path / "copy", inferred


def test_a_swapped_sample_is_named_and_left_out(study):
    rows = read_rows(study / "out/samples.tsv")
    assert [row["identity"] for row in rows] == ["ok", "ok", "swap", "ok", "ok"]
    assert [rows[2][key] for key in ("sample_id", "best_match", "in_genotype")] == ["'=3", "p", "F"]
    own = study / "out/subjects/P"
    called = {name for name in column(own / "genotype.tsv", "allele") if name.startswith("IGHV")}
    assert called == set(chromosomes("a"))
    assert "The sample =3 was left out" in (own / "report.html").read_text()
    assert "P/=3. Left out of the subject" in (study / "out/report.html").read_text()


def test_ids_stay_text_and_inside_the_folder(study):
    page = (study / "out/report.html").read_text()
    links = sorted(map(unquote, re.findall(r'href="(subjects/[^"#]*)"', page)))
    assert links == [f"subjects/{name}/report.html" for name in ("P", "_.__b_Zoë#", "p_2")]
    assert all((study / "out" / link).is_file() for link in links)
    assert "<b>Zo" not in page and "&lt;b&gt;Zoë" in page
    assert {path.name for path in study.iterdir() if path.is_dir()} == {"out"}


def test_carriers_are_counted(study):
    folders = zip(("P", "p", ODD), ("P", "p_2", "_.__b_Zoë#"), strict=True)
    called = {s: column(study / "out/subjects" / f / "genotype.tsv", "allele") for s, f in folders}
    rows = read_rows(study / "out/alleles.tsv")
    assert {row["allele"] for row in rows} == set().union(*called.values())
    assert {row["carriers"] for row in rows} == {"1", "2", "3"}
    for row in rows:
        carriers = [subject for subject in called if row["allele"] in called[subject]]
        assert row["subjects"] == ",".join(carriers)
        assert float(row["frequency"]) == round(len(carriers) / int(row["judged"]), 4)


def test_the_exports_are_valid_airr(study):
    for name, kind in (("genotype", "GenotypeSet"), ("germline_set", "GermlineSet")):
        records = json.loads((study / f"out/{name}.airr.json").read_text())[kind]
        assert len(records) == {"GenotypeSet": 3, "GermlineSet": 1}[kind]
        assert all(airr.schema.AIRRSchema[kind].validate_object(record) for record in records)


def test_a_second_run_redoes_only_what_is_missing_and_gives_the_same_bytes(study, again):
    folder, inferred = again
    assert infer(folder / "sheet.tsv", folder / "out") == 0
    assert inferred == []
    (folder / "out/subjects/p_2/genotype.tsv").write_text("cut sho")
    (folder / "out/report.html").unlink()
    assert infer(folder / "sheet.tsv", folder / "out") == 0
    assert inferred == ["p"]
    assert contents(folder / "out") == contents(study / "out")


def test_a_changed_file_is_redone_and_a_failure_spares_the_others(study, again, capsys):
    folder, inferred = again
    write_reads(folder / "3.fasta", reads_of("b", 300))
    (folder / "4.fasta").write_text("not reads")
    assert infer(folder / "sheet.tsv", folder / "out") == 1
    assert "4.fasta: is not FASTA" in capsys.readouterr().err
    assert inferred == ["p"]
    assert column(folder / "out/subjects.tsv", "status") == ["inferred", "inferred", "failed"]
    assert sorted(path.name for path in (folder / "out/subjects").iterdir()) == ["P", "p_2"]
    assert contents(folder / "out/subjects/P") == contents(study / "out/subjects/P")


def test_a_changed_option_is_redone_and_a_killed_worker_loses_one_subject(again, monkeypatch):
    folder, _ = again

    def dies(paths, out, sample_name, **_):
        if sample_name == "P":
            os.kill(os.getpid(), signal.SIGKILL)
        raise ValueError(f"redone {sample_name}")

    monkeypatch.setattr(inferring, "infer_germline", dies)
    assert infer(folder / "sheet.tsv", folder / "out", "--threads=2", "--min-novel-clones=9") == 1
    first, second, _ = column(folder / "out/subjects.tsv", "note")
    assert "was killed" in first and second == "ValueError: redone p"


def test_a_faulty_sheet_or_one_in_the_way_writes_nothing(study, tmp_path, capsys):
    sheet = Path(shutil.copy(study / "sheet.tsv", tmp_path / "samples.tsv"))
    assert infer(sheet, tmp_path / "out") == 1
    assert "the sheet has 5 faults" in capsys.readouterr().err
    sheet.write_text(f"subject_id,sample_id,file\nP,1,{study / '0.fasta'}\n")
    assert infer(sheet, tmp_path) == 2
    assert list(tmp_path.iterdir()) == [sheet]


def test_one_table_of_many_subjects_serves_as_a_sheet(study, tmp_path, capsys):
    rows = [
        {"sequence": read, "subject_id": subject, "sample_id": sample}
        for i, (subject, sample, person) in [*enumerate(SHEET), (9, ("", "1", "c"))]
        for read in reads_of(person, 400, seed=i)
    ]
    table = write_rows(tmp_path / "all.tsv", rows)
    assert infer(table, tmp_path / "out", "--subject", "p") == 0
    assert "400 records have no subject_id" in capsys.readouterr().out
    ours, theirs = (folder / "out/subjects/p_2/genotype.tsv" for folder in (tmp_path, study))
    assert ours.read_text() == theirs.read_text()


def summarise(out, *words):
    return summarise_cohort.main([*map(str, words), "--out-dir", str(out)])


def test_finished_results_give_the_same_alleles(study, tmp_path):
    folders = [study / "out/subjects" / name for name in ("P", "p_2", "_.__b_Zoë#")]
    assert summarise(tmp_path, *folders, "--label=P", "--label=p", f"--label={ODD}") == 0
    for name in ("alleles.tsv", "presence.tsv", "genotype.airr.json", "germline_set.airr.json"):
        assert (tmp_path / name).read_bytes() == (study / "out" / name).read_bytes()
    assert column(tmp_path / "samples.tsv", "sample_id") == [f"{i}.fasta" for i in (0, 1, 3, 4)]
    links = re.findall(r'href="(\.\./[^"]*)"', (tmp_path / "report.html").read_text())
    assert {(tmp_path / unquote(link)).resolve().parent for link in links} == set(folders)


def test_a_genotype_that_holds_a_flagged_sample_is_not_counted(again):
    folder, _ = again
    own, other = (folder / "out/subjects" / name for name in ("P", "p_2"))
    summary = json.loads((own / "summary.json").read_text())
    summary["samples"] += json.loads((other / "summary.json").read_text())["samples"]
    (own / "summary.json").write_text(json.dumps(summary))
    for flags, status in (([], "left out"), (["--keep-flagged"], "inferred")):
        assert summarise(folder / "sum", own, other, *flags) == 0
        assert column(folder / "sum/subjects.tsv", "status") == [status, "inferred"]
        assert column(folder / "sum/samples.tsv", "identity") == ["ok", "ok", "swap", "ok"]


def test_results_of_the_first_release_are_summarised_unchecked(tmp_path):
    assert summarise(tmp_path, Path(__file__).parents[1] / "released/format_1") == 0
    assert column(tmp_path / "samples.tsv", "identity") == ["unknown"]
    assert set(column(tmp_path / "alleles.tsv", "subjects")) == {"format_1"}


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([".finished"], "is not a folder with genotype.tsv and summary.json"),
        (["subjects", "subjects/../subjects/P"], "is given twice"),
        (["subjects/P", "--species", "macaque"], "is for the species 'human'"),
    ],
)
def test_wrong_results_are_refused(study, tmp_path, monkeypatch, capsys, words, message):
    monkeypatch.chdir(study / "out")
    assert summarise(tmp_path / "out", *words) == 1
    assert message in capsys.readouterr().err and not (tmp_path / "out").exists()
