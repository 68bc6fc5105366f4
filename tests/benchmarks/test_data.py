"""Laying out the public samples, from a local copy and from a mock of their host."""

import gzip
import hashlib
import shutil
import subprocess
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler
from threading import Thread

import pytest

from benchmarks.data import __main__ as command
from benchmarks.data.layout import lay_out
from benchmarks.data.location import COMPLETE, DATA, LACKING, NEEDED, VARIABLE, data_folder
from benchmarks.data.manifest import Entry, read_manifest
from benchmarks.data.recipes import RECIPES

READS = b">heavy_chain_1\nACGT\n>light_chain_1\nTTGA\n"


def entry(file, content=READS, recipe="copy", repository="lab/reads", commit="c1", path="a b"):
    checksum = hashlib.sha256(content).hexdigest()
    return Entry(file, len(content), checksum, recipe, repository, commit, path)


def put(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)


def files(folder):
    return sorted(str(path.relative_to(folder)) for path in folder.rglob("*") if path.is_file())


@pytest.fixture
def download(tmp_path, monkeypatch):
    """It lays out into `out`, from a server of the folder `host`."""
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path / "host")
    with HTTPServer(("127.0.0.1", 0), handler) as server:
        Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        host = f"http://127.0.0.1:{server.server_port}"
        yield lambda *entries, copy=None: lay_out(entries, tmp_path / "out", copy, host)
        server.shutdown()


@pytest.mark.parametrize("source", [READS, gzip.compress(READS), READS + b">more\nA\n"])
def test_a_source_is_packed_or_unpacked_as_its_name_asks(download, tmp_path, source):
    put(tmp_path / "host/lab/reads/c1/a b", source)
    assert download(entry("real/r.fasta"), entry("real/r.fasta.gz")) == {}
    assert files(tmp_path / "out") == ["real/r.fasta", "real/r.fasta.gz"]
    assert (tmp_path / "out/real/r.fasta").read_bytes() == READS
    assert gzip.decompress((tmp_path / "out/real/r.fasta.gz").read_bytes()) == READS


def test_the_newest_version_serves_if_the_commit_has_another(download, tmp_path):
    put(tmp_path / "host/lab/reads/c1/a b", READS.lower())
    put(tmp_path / "host/lab/reads/HEAD/a b", READS)
    assert download(entry("r")) == {}


@pytest.mark.parametrize("source", [READS.lower(), READS[:-3], gzip.compress(READS)[:-9], b""])
def test_a_changed_or_cut_source_leaves_no_file(download, tmp_path, source):
    put(tmp_path / "host/lab/reads/HEAD/a b", source)
    assert "wrong checksum" in download(entry("r"))["r"]
    assert files(tmp_path / "out") == [LACKING]


def test_what_is_lacking_is_listed_until_a_copy_brings_it(download, tmp_path):
    entries = entry("gone"), entry("truth", recipe="")
    lacking = download(*entries)
    assert "404" in lacking["gone"] and "--from" in lacking["truth"]
    assert len((tmp_path / "out" / LACKING).read_text().splitlines()) == 2
    for name in ("gone", "truth"):
        put(tmp_path / "copy" / name, READS)
    assert download(*entries, copy=tmp_path / "copy") == {}
    assert files(tmp_path / "out") == ["gone", "truth"]
    assert download(*entries) == {}


def test_a_copy_is_checked_and_nothing_is_downloaded_beside_it(download, tmp_path):
    put(tmp_path / "host/lab/reads/c1/a b", READS)
    put(tmp_path / "copy/changed", READS.lower())
    lacking = download(entry("changed"), entry("absent"), copy=tmp_path / "copy")
    assert "wrong checksum" in lacking["changed"] and "is not in" in lacking["absent"]
    assert files(tmp_path / "out") == [LACKING]


def test_a_damaged_file_is_replaced(download, tmp_path):
    put(tmp_path / "host/lab/reads/c1/a b", READS)
    put(tmp_path / "out/r", READS[:5])
    assert download(entry("r")) == {}
    assert (tmp_path / "out/r").read_bytes() == READS


def test_heavy_chains_are_taken_from_paired_ones(download, tmp_path):
    put(tmp_path / "host/lab/reads/c1/a b", READS.replace(b"ACGT", b"AC\nGT"))
    assert download(entry("r", b">heavy_chain_1\nACGT\n", "heavy chains")) == {}


def test_switched_cells_are_made_after_their_libraries(download, tmp_path):
    switched = b">a_contig_1\nAA\n>a_contig_2 IGHG\nCC\n"
    others = b">b_contig_1 IGHM\nGG\n>b_contig_2 IGHA\nTT\n>c_contig_1\nAC\n"
    put(tmp_path / "host/lab/reads/c1/a b", others + switched)
    made = entry("switched", switched, "switched cells", "", "", "library.gz")
    assert "lacking" in download(made)["switched"]
    assert download(made, entry("library.gz", others + switched)) == {}


@pytest.mark.skipif(not shutil.which("Rscript"), reason="needs R")
def test_tables_and_sequences_are_read_from_r_files(download, tmp_path):
    (folder := tmp_path / "host/lab/reads/c1").mkdir(parents=True)
    save = "t <- data.frame(id = 'r', ok = TRUE, n = NA); s <- c(v = 'AC'); "
    save += "save(t, file = 't'); save(s, file = 's', compress = 'xz')"
    subprocess.run(["Rscript", "-e", save], cwd=folder, check=True)
    table = entry("t", b"id\tok\tn\nr\tT\t\n", "R table", path="t")
    assert download(table, entry("s", b">v\nAC\n", "R sequences", path="s")) == {}


def test_the_command_fails_while_a_file_is_lacking(tmp_path, capsys):
    with pytest.raises(SystemExit, match=LACKING):
        command.main(["--from", str(tmp_path), "--to", str(tmp_path / "out")])
    assert capsys.readouterr().out.startswith("0 of ")


def test_one_variable_names_the_folder(tmp_path, monkeypatch):
    monkeypatch.setenv(VARIABLE, str(tmp_path))
    assert data_folder() == tmp_path.resolve()


def test_the_manifest_names_only_known_recipes_and_files():
    entries = {each.file: each for each in read_manifest()}
    assert {each.recipe for each in entries.values()} == {"", *RECIPES}
    for each in entries.values():
        assert each.credit
        if each.recipe and not each.repository:
            assert set(each.path.split()) <= set(entries)


@pytest.mark.skipif(not COMPLETE, reason=NEEDED)
def test_a_real_person_s_switched_cells_are_rebuilt_exactly(tmp_path):
    entries = [each for each in read_manifest() if each.file.startswith("people/s24/")]
    for each in entries:
        if not each.recipe:
            put(tmp_path / "copy" / each.file, (DATA / each.file).read_bytes())
    assert lay_out(entries, tmp_path / "out", tmp_path / "copy") == {}
    assert "people/s24/switched.fasta.gz" in files(tmp_path / "out")
