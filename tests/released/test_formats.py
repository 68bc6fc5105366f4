"""The files of each format version. They are never regenerated, and must always open."""

import gzip
import json
from pathlib import Path

import pytest
from gls_airr_tools.main import main
from samples import fasta, read_rows

from gls_airr import load_result
from gls_airr.inference.summary import READABLE_FORMATS
from scripts import build_released_files

HERE = Path(__file__).parent
# These objects of a summary are keyed by what the sample holds.
_BY_CONTENT = ("genes", "samples")


@pytest.fixture(params=READABLE_FORMATS)
def old(request):
    return HERE / f"format_{request.param}"


def run(line, old, new):
    assert main([word.format(old=old, new=new) for word in line.split()]) == 0


def novel_allele(folder):
    [name] = fasta(folder / "v_alleles.fasta")
    assert name.startswith("IGHV3-73*02_")
    return name


def test_bins_calls_and_v_sets(old, tmp_path):
    run(
        "call-alleles {old}/bins.tsv.gz --v-set {old}/pruned.fasta "
        "--out {new}/called --calls {new}/calls",
        old,
        tmp_path,
    )
    assert novel_allele(old) in fasta(tmp_path / "called")
    run("remove-templates {old}/calls.tsv --v-set {new}/called --out {new}/paper", old, tmp_path)
    assert fasta(tmp_path / "paper") == fasta(old / "v_alleles.fasta")


def test_rearrangements_genotype_candidates_and_summary(old, tmp_path):
    run(
        "report-genotype {old}/rearrangements.tsv.gz --genotype {old}/genotype.tsv "
        "--candidates {old}/candidates.tsv --summary {old}/summary.json --out-dir {new}",
        old,
        tmp_path,
    )
    exported = (tmp_path / "germline_set.airr.json").read_text()
    assert all(row["sequence"] in exported for row in read_rows(old / "genotype.tsv"))


def test_the_germline_set(old, tmp_path):
    run(
        "assign-genes {old}/rearrangements.tsv.gz --reference {old}/germline_set.airr.json "
        "--out {new}/airr.tsv",
        old,
        tmp_path,
    )
    calls = [(row["v_call"], row["input_v_call"]) for row in read_rows(tmp_path / "airr.tsv")]
    assert calls == [(novel_allele(old),) * 2] * 400


def test_a_saved_run_loads_and_joins_a_cohort(old, tmp_path):
    names = [row["allele"] for row in read_rows(old / "genotype.tsv")]
    assert load_result(old).to_frame().allele.tolist() == names
    run("summarise-cohort {old} --out-dir {new}", old, tmp_path)
    assert {row["allele"] for row in read_rows(tmp_path / "alleles.tsv")} == set(names)


def test_the_profile(tmp_path):
    old = HERE / "format_2"
    line = (
        "infer-germline {old}/rearrangements.tsv.gz --profile {old}/profile.tsv.gz --out-dir {new}"
    )
    run(line, old, tmp_path)
    assert "profile" in json.loads((tmp_path / "summary.json").read_text())["profile"]["name"]
    assert novel_allele(tmp_path) == novel_allele(old)


def keys(value, place=""):
    if isinstance(value, list):
        for item in value:
            yield from keys(item, place)
    elif isinstance(value, dict):
        for key, inner in value.items():
            yield f"{place}/{key}"
            yield from () if key in _BY_CONTENT else keys(inner, f"{place}/{key}")


def layouts(folder):
    """For each file, its columns or its keys."""
    found = {}
    for path in folder.rglob("*.*"):
        data = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
        head = next(line for line in data.decode().splitlines() if not line.startswith("#"))
        fields = [] if path.suffix == ".fasta" else head.replace(",", "\t").split("\t")
        if path.suffix == ".json":
            fields = sorted(set(keys(json.loads(data))))
        found[path.relative_to(folder).as_posix()] = fields
    return found


def test_todays_files_are_laid_out_as_their_version_says_and_lose_nothing(tmp_path):
    build_released_files.write_files(tmp_path / "today")
    today = layouts(tmp_path / "today")
    assert today == layouts(build_released_files.FOLDER), "see scripts/build_released_files.py"
    for name, fields in layouts(HERE / "format_1").items():
        if name.endswith(".json"):
            assert set(fields) <= set(today[name]), name
        else:
            assert today[name][: len(fields)] == fields, name
