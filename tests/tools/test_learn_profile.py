import json
import random

import pytest
from gls_airr_tools import infer_germline, learn_profile
from inference.refine.memory import HOT, V, memory
from samples import changed, fasta, read_rows, rearranged, write_reads


def run(tool, *words):
    return tool.main([str(word) for word in words])


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    rng, folders = random.Random(1), []
    for _ in range(3):
        folder = tmp_path_factory.mktemp("subject")
        reads = memory(rng, V.sequence, 400, {HOT: 0.45}) + rearranged(rng, V.name, 50)
        assert run(infer_germline, write_reads(folder / "reads", reads), "--out-dir", folder) == 0
        folders.append(folder)
    return folders


def test_a_learned_profile_finds_an_allele_in_memory_cells(results, tmp_path, capsys):
    assert run(learn_profile, *results, "--out", tmp_path / "kit.tsv") == 0
    assert "under 5 subjects" in capsys.readouterr().err
    rng, novel = random.Random(2), changed(V.sequence, 100)
    reads = [*memory(rng, V.sequence, 100, {HOT: 0.45}), *memory(rng, novel, 80, {HOT: 0.45})]
    write_reads(tmp_path / "reads", reads)
    for choice, name, alleles in (
        (tmp_path / "kit.tsv", "kit.tsv", {V.sequence, novel}),
        ("none", None, {V.sequence}),
    ):
        out = tmp_path / f"out-{name}"
        assert run(infer_germline, tmp_path / "reads", "--profile", choice, "--out-dir", out) == 0
        assert set(fasta(out / "v_alleles.fasta").values()) == alleles
        assert json.loads((out / "summary.json").read_text())["profile"]["name"] == name


def test_files_serve_as_folders_do(results, tmp_path):
    pairs = [
        w for f in results for w in ("--result", f / "rearrangements.tsv.gz", f / "genotype.tsv")
    ]
    assert run(learn_profile, *pairs, "--out", tmp_path / "a.tsv") == 0
    assert run(learn_profile, *results, "--threads", 2, "--out", tmp_path / "b.tsv") == 0
    assert (tmp_path / "a.tsv").read_bytes() == (tmp_path / "b.tsv").read_bytes()
    assert {row["people"] for row in read_rows(tmp_path / "a.tsv")} >= {"3"}


def test_bad_input_gets_one_message_and_leaves_no_file(results, tmp_path, capsys):
    naive = write_reads(tmp_path / "naive", rearranged(random.Random(3), V.name, 30))
    for words, code, cause in (
        ([], 2, "at least one subject"),
        ([tmp_path], 1, "is not a folder with rearrangements.tsv.gz and genotype.tsv"),
        ([results[0], results[0]], 1, "is given twice"),
        ([results[0], "--species", "macaque"], 1, "is not in the reference"),
        (["--result", naive, results[0] / "genotype.tsv"], 1, "nothing to learn"),
    ):
        assert run(learn_profile, *words, "--out", tmp_path / "out.tsv") == code
        assert cause in capsys.readouterr().err
        assert not (tmp_path / "out.tsv").exists()


def test_a_missing_profile_is_refused_before_any_work(results, tmp_path, capsys):
    words = (
        results[0] / "reads",
        "--profile",
        tmp_path / "absent.tsv",
        "--out-dir",
        tmp_path / "out",
    )
    assert run(infer_germline, *words) == 1
    assert "absent.tsv" in capsys.readouterr().err
    assert not (tmp_path / "out").exists()
