"""The running, keeping and reporting of other programs, with shell commands in their place."""

import shutil
from dataclasses import replace

import pytest
from samples import ALLELES

from benchmarks.accuracy.comparison import PEOPLE, show
from benchmarks.peers.runs import Cache, Recipe
from benchmarks.peers.tigger import gapped

needs_time = pytest.mark.skipif(not shutil.which("time"), reason="needs GNU time")
RECIPE = Recipe(
    "peer", "1", "echo $WORD | cat in/a - > out", {"in/a": "A"}, lambda _: {"WORD": "B"}
)


@needs_time
def test_a_finished_run_is_reused_until_what_decides_it_changes(tmp_path):
    finished = Cache(tmp_path, may_run=False)
    assert finished.run(RECIPE) is None
    run = Cache(tmp_path).run(RECIPE)
    assert not run.failed and (run.folder / "out").read_text() == "AB\n"
    assert finished.run(RECIPE) == run
    for change in ({"version": "2"}, {"script": "true"}, {"inputs": {"in/a": "C"}}):
        assert finished.run(replace(RECIPE, **change)) is None


@needs_time
def test_a_failure_is_a_result_but_a_stopped_run_is_not(tmp_path, capsys):
    assert Cache(tmp_path).run(replace(RECIPE, script="false | cat\ntrue")).failed
    assert "peer failed" in capsys.readouterr().err
    stopped = replace(RECIPE, script="kill $$")
    with pytest.raises(SystemExit, match="signal"):
        Cache(tmp_path).run(stopped)
    assert Cache(tmp_path, may_run=False).run(stopped) is None


def test_igblast_s_alignment_gets_imgt_s_gaps():
    v = ALLELES["IGHV1-2*02"]
    bases = v.sequence
    read = bases[3:40] + "TT" + bases[40:50] + "-" + bases[51:]
    row = {
        "v_germline_start": "4",
        "v_germline_alignment": bases[3:40] + "--" + bases[40:],
        "v_sequence_alignment": read,
        "sequence_alignment": read + "CCC",
    }
    deleted = v.positions[50] - 1
    assert gapped(row, v) == f"...{v.gapped[3:deleted]}-{v.gapped[deleted + 1 :]}CCC"


def test_the_table_tells_a_failure_from_a_run_that_was_not_made(tmp_path):
    counts = {
        "missing": 1,
        "spurious": 2,
        "novel_correct": 3,
        "novel_missing": 1,
        "novel_spurious": 0,
    }
    sample = {"name": "low1", "scores": {"gls-airr": counts, "partis": None}, "costs": {}}
    person = {"name": PEOPLE, "counts": {"spurious": 1, "novel": 2, "novel found": 1}}
    people, simulated = show([person, person, sample], tmp_path)["comparison"].splitlines()[2:]
    assert people.endswith("| 0 / 2, 2 of 4 | not run | not run | not run |")
    assert simulated.endswith("| 1 / 2, 3 of 4 | failed | not run | not run |")
