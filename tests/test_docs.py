"""The manual's commands and code run as written."""

import os
import re
import runpy
import subprocess
import sys
from pathlib import Path

import pytest
from samples import ROOT, fasta

from gls_airr import __version__
from gls_airr.alignment.rearrangements import COLUMNS
from gls_airr.inference.genotype_tables import CANDIDATE_COLUMNS, GENOTYPE_COLUMNS
from gls_airr.inference.paper.tables import BIN_COLUMNS, CALL_COLUMNS

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def code(page, language):
    text = (ROOT / "docs" / page).read_text()
    return "".join(re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL))


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    (tmp_path / "test-data").symlink_to(ROOT / "test-data")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)


def test_the_walkthrough_runs(checkout):
    command = ["bash", "-euo", "pipefail", "-c", code("walkthrough.md", "sh")]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "allele\tconfidence\tclones\tunmutated\tjunctions\tpartners\tshare\taa_c" in done.stdout


def test_the_python_example_prints_the_novel_alleles(checkout, capsys):
    names = {}
    exec(code("python.md", "python"), names)
    truth = [name.split() for name in fasta(ROOT / "test-data" / "truth_v.fasta")]
    printed, novel = capsys.readouterr().out, {words[0] for words in truth if "novel" in words}
    assert set(names["alleles"].query("novel").allele) == novel
    assert all(name in printed for name in novel)
    in_cells = set(names["subject"].to_frame().query("novel").allele)
    assert in_cells and in_cells <= set(names["annotated"].v_call)


def test_the_command_reference_is_current():
    script = runpy.run_path(str(ROOT / "scripts" / "build_command_reference.py"))
    current = script["PAGE"].read_text(encoding="utf-8") == script["page"]()
    assert current, "run scripts/build_command_reference.py"


def test_every_column_is_described():
    spans = ("_start", "_end")
    columns = {*COLUMNS, *GENOTYPE_COLUMNS, *CANDIDATE_COLUMNS, *BIN_COLUMNS, *CALL_COLUMNS}
    text = (ROOT / "docs" / "files.md").read_text()
    assert [c for c in columns if f"`{c}`" not in text and not c.endswith(spans)] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files(page):
    links = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text())
    assert [link for link in links if not (page.parent / link).exists()] == []


def test_the_citation_has_this_version():
    assert f"\nversion: {__version__}\n" in (ROOT / "CITATION.cff").read_text()
