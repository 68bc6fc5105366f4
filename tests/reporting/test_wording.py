from pathlib import Path

import pytest

from gls_airr.reporting.drawing.lettering import font_runs, shortened, text_width, wrapped
from gls_airr.reporting.report import default_sample_name
from gls_airr.reporting.wording import counted, percent, printable, probability


@pytest.mark.parametrize(
    ("files", "name"),
    [
        (["/data/donor.1.fasta.gz"], "donor.1"),
        (["P7.airr.TSV"], "P7"),
        (["d3_naive.fq", "d3_memory.fq"], "d3"),
        (["donor10_a.fa", "donor11_a.fa"], "donor10_a and 1 more"),
        (["a/reads.fa", "b/reads.fa"], "reads"),
        (["-"], "sample"),
        (["/dev/fd/63"], "sample"),
        ([".fasta"], "sample"),
    ],
)
def test_default_sample_name(files: list[str], name: str) -> None:
    assert default_sample_name([Path(file) for file in files]) == name


def test_rounding_claims_no_more_than_is_so() -> None:
    assert [probability(p) for p in (1, 0.9499, 0.95, 0.29, 0)] == [
        ">0.99",
        "0.94",
        "0.95",
        "0.29",
        "<0.01",
    ]
    assert [percent(s) for s in (0, 0.0004, 0.034, 0.996, 1)] == [
        "0%",
        "<0.1%",
        "3.4%",
        ">99%",
        "100%",
    ]
    assert [counted(n, "exact copy") for n in (1, 1200)] == ["1 exact copy", "1,200 exact copies"]


def test_unprintable_characters_are_replaced() -> None:
    assert printable("a\tb\0c\udce9d\u202ee") == "a b\ufffdc\ufffdd\ufffde"


def test_text_is_wrapped_without_loss() -> None:
    name = "IGHV1-2*02" + "_A100C" * 20 + "x" * 90
    lines = wrapped(name, 100, 8)
    assert "".join(lines) == name
    assert lines[1].startswith("_A100C")
    assert max(text_width(line, 8) for line in lines) <= 100
    assert text_width(shortened(name, 50, 8), 8) <= 50


def test_each_script_gets_a_font_and_its_direction() -> None:
    assert font_runs("é Иван", False) == [("Helvetica", "é "), ("DejaVuSans", "Иван")]
    assert font_runs("患者", False) == [("STSong-Light", "患者")]
    assert font_runs("אב", False) == [("DejaVuSans", "בא")]
    # Beh in its initial form, then alef in its final form, drawn from the left.
    assert font_runs("\u0628\u0627", False) == [("DejaVuSans", "\ufe8e\ufe91")]
