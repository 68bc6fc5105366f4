"""Qualities come out as Phred scores plus 33, one for each base."""

import pytest
from formats.support import refusal, save

from gls_airr.formats.records import RecordSource


def qualities(path):
    with RecordSource([path]) as source:
        return [q for chunk in source.chunks(9) for q in chunk.columns["quality"]], source.warnings


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("@a\nACGT\n+\n#5?I\n", "#5?I"),
        ("@a\nAC\nGT\n+\n@5\n+I\n", "@5+I"),
        ("@a\nA.C-GT \n+\n#!5!?I \n", "#5?I"),
        ("@a\nACGT\n+\nBT^h\n", "#5?I"),
        ("@a\nACGT\n+\nI]]]\n", "I]]]"),
        ("@a\nACGT\n+\nIb~~\n", "Ib~~"),
        ("a\t4\t*\t0\t0\t*\t*\t0\t0\tACGT\t#5?I\n", "#5?I"),
        ("a\t4\t*\t0\t0\t*\t*\t0\t0\tACGT\t*\n", ""),
    ],
)
def test_each_form(tmp_path, text, expected):
    assert qualities(save(tmp_path, text)) == ([expected], [])


def test_one_low_score_throughout_is_a_filler(tmp_path):
    filled = "@a\nACGT\n+\n!!!!\n" * 20_000
    found, [warning] = qualities(save(tmp_path, filled))
    assert set(found) == {""} and "filler" in warning
    found, warnings = qualities(save(tmp_path, filled + "@b\nACGT\n+\nIIII\n"))
    assert (set(found), warnings) == ({"!!!!", "IIII"}, [])


@pytest.mark.parametrize("value", [" ", "é", "\t"])
def test_a_character_that_is_no_score_is_refused(tmp_path, value):
    error = refusal(qualities, save(tmp_path, f"@a\nAC\n+\nII\n@b\nACG\n+\nI{value}I\n"))
    assert (error.line, error.cause) == (5, f"the qualities have {value!r}, which is no score")
