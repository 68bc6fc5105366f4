"""The first release's Python interface. Nothing in release_1/ is ever regenerated."""

import inspect
import json
import re
import shutil
from dataclasses import fields, is_dataclass
from pathlib import Path

import pytest
from samples import ROOT

import gls_airr
from gls_airr.comparison.files import read_naive_distances
from gls_airr.comparison.naive import naive_distances
from gls_airr.comparison.scoring import score_set

HERE = Path(__file__).parent
OLD_READS = HERE / "format_1/rearrangements.tsv.gz"


def test_the_examples_run_as_they_were_printed(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("test-data").mkdir()
    shutil.copy(ROOT / "galaxy_wrappers/test-data/subject_a.fasta.gz", "test-data/reads.fasta.gz")
    names = {}
    for code in re.findall(
        "```python\n(.*?)```", (HERE / "release_1/examples.md").read_text(), re.S
    ):
        exec(code, names)
    assert capsys.readouterr().out.startswith("IGHV4-34*01_C120A_A234T ")
    assert names["strict"].refinement.min_novel_confidence == 0.99
    assert len(names["sample"].truth["v_call"]) == 2000

    genotype = names["genotype"]
    assert isinstance(genotype, gls_airr.Genotype) and genotype.alleles("J")
    assert genotype.summary == json.loads(Path("results/summary.json").read_text())
    finding = genotype.called[0]
    groups = filter(is_dataclass, vars(names["settings"]).values())
    received = finding, finding.allele, finding.evidence, names["settings"], *groups
    today = {kind.__name__: kind for kind in (gls_airr.Genotype, *map(type, received))}
    for name, released in json.loads((HERE / "release_1/fields.json").read_text()).items():
        # In their order, since a caller may give them by position.
        assert [item.name for item in fields(today[name])][: len(released)] == released


def test_infer_germline_takes_its_arguments_and_raises_its_error(tmp_path):
    keywords = {"species": "human", "reference": [], "settings": None, "sample_name": "Zoe"}
    with pytest.raises(gls_airr.GlsAirrError, match="absent"):
        gls_airr.infer_germline(
            reads=[tmp_path / "absent"], out_dir=tmp_path, threads=1, progress=print, **keywords
        )
    assert gls_airr.__version__


def test_the_functions_that_the_docs_named():
    assert list(inspect.signature(score_set).parameters)[:3] == ["truth", "inferred", "reference"]
    assert naive_distances({"a": "ACGT"}, [("a", "ACGA")]).mean == 1
    assert read_naive_distances(OLD_READS, OLD_READS).mean == 0
