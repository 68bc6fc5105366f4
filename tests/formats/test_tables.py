import csv
import gzip
import io
import math

import numpy as np
import pytest
from formats.support import SAVED_FORMS, refusal, save, seeded
from hypothesis import given
from hypothesis import strategies as st

from gls_airr.formats.tables import escape_cells, format_rows, read_table, write_table

TEXT = st.text(st.characters(codec="utf-8", exclude_characters="\0\r\ufeff"), max_size=10)
HOSTILE = TEXT | st.text("\t\n\"',;=+-@ a", max_size=5)


@seeded
@given(st.lists(st.tuples(HOSTILE, HOSTILE | st.just("a\rb")), max_size=5))
def test_no_cell_adds_a_row_or_column_to_airr_tsv(rows):
    columns = [escape_cells([row[i] for row in rows]) for i in range(2)]
    text = io.StringIO(format_rows(columns).decode(), newline="")
    assert list(map(tuple, csv.reader(text, dialect="excel-tab"))) == rows


def test_plain_cells_are_not_copied():
    cells = ["=a", "b,c", ""]
    assert escape_cells(cells) is cells
    assert format_rows([cells, ["1", "2", "3"]]) == b"=a\t1\nb,c\t2\n\t3\n"


def test_how_values_are_written(tmp_path):
    values = [
        None,
        True,
        np.False_,
        np.int64(-3),
        1 / 3,
        np.float32(0.5),
        1234567.8,
        -0.0,
        math.nan,
    ]
    write_table(path := tmp_path / "t", list("abcdefghi"), [values], ",")
    assert path.read_text() == "a,b,c,d,e,f,g,h,i\n,T,F,-3,0.333333,0.5,1234568,0,NaN\n"


@seeded
@given(
    st.lists(
        st.tuples(HOSTILE, st.integers(-(2**53), 2**53), st.floats(), st.booleans()), max_size=5
    ),
    st.sampled_from("\t,"),
)
def test_tables_hold_no_formula_and_read_back(tmp_path, rows, delimiter):
    header = ["text", "count", "share", "novel"]
    write_table(path := tmp_path / "t", header, rows, delimiter)
    with path.open(newline="", encoding="utf-8") as file:
        cells = [row[0] for row in csv.reader(file, delimiter=delimiter)]
    assert len(cells) == len(rows) + 1
    assert not any(cell.lstrip().startswith(tuple("=+-@")) for cell in cells)
    for row, (text, count, share, novel) in zip(read_table(path, header), rows, strict=True):
        assert (row.text("text"), row.integer("count")) == (text.strip(), count)
        assert row.number("share") == pytest.approx(share, rel=1e-5, nan_ok=True)
        assert row.flag("novel") is novel


@pytest.mark.parametrize("form", SAVED_FORMS)
def test_after_a_spreadsheet(tmp_path, form):
    text = "Title;;\n Allele ;READS;Share;Novel;note\n'=é;1.234;0,25;WAHR\n;;\nb;7;1,234;FALSE;x\n"
    rows = read_table(save(tmp_path, SAVED_FORMS[form](text)), ["allele", "reads", "share"])
    assert [
        (r.text("allele"), r.integer("reads"), r.number("share"), r.flag("novel"), r.has("note"))
        for r in rows
    ] == [("=é", 1234, 0.25, True, False), ("b", 7, 1.234, False, True)]
    assert not rows[0].has("absent")


def first_row(tmp_path, cell, below="x", beside="x"):
    return read_table(save(tmp_path, f"a\tb\n{cell}\t{beside}\n{below}\tx\n"), ["a"])[0]


@pytest.mark.parametrize(
    ("cell", "below", "beside", "value"),
    [
        ("1.234", "x", "12,15", 1.234),
        ("1.234", "0,5", "x", 1234),
        ("1,234", "0,5", "x", 1.234),
        ("1,234", "0.5", "x", 1234),
        ("1,234", "x", "0,5", 1.234),
        ("1,234.5", "x", "x", 1234.5),
        ("1.234.567,5", "x", "x", 1234567.5),
        ("1\xa0234", "x", "x", 1234),
        ("−1,5E-03", "x", "x", -0.0015),
    ],
)
def test_number_spellings(tmp_path, cell, below, beside, value):
    assert first_row(tmp_path, cell, below, beside).number("a") == value


def test_whole_number_spellings(tmp_path):
    cells = ["12.0", "12,00", "1E+05", "1,234", "20,000", "-3"]
    assert [first_row(tmp_path, c, "7").integer("a") for c in cells] == [
        12,
        12,
        10**5,
        1234,
        20000,
        -3,
    ]


@pytest.mark.parametrize(
    ("kind", "cell", "cause"),
    [
        ("number", "1,234", "a '1,234' may have a decimal or a thousands mark"),
        ("integer", "20.000", "a '20.000' may have a decimal or a thousands mark"),
        ("integer", "1.5", "a '1.5' is not a whole number"),
        ("integer", "inf", "a 'inf' is not a whole number"),
        ("integer", "9" * 5000, "is not a number"),
        ("number", "1_0", "a '1_0' is not a number"),
        ("number", "", "a is empty"),
        ("flag", "maybe", "a 'maybe' is not T or F"),
    ],
    ids=lambda value: value[:12],
)
def test_bad_cells(tmp_path, kind, cell, cause):
    error = refusal(getattr(first_row(tmp_path, cell), kind), "a")
    assert error.line == 2
    assert cause in error.cause


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "is empty"),
        (">a\nACGT\n", "lacks the columns allele, reads"),
        ("allele\tgene\n", "lacks the column reads"),
        ("allele\treads\tReads\n", "two columns named reads"),
        ("allele\treads\nx\n", "this row has 1"),
    ],
)
def test_bad_tables(tmp_path, text, cause):
    assert cause in refusal(read_table, save(tmp_path, text), ["allele", "reads"]).cause


def test_a_table_named_gz_is_compressed(tmp_path):
    write_table(tmp_path / "bins.tsv.gz", ["a", "b"], [[1, "x"]])
    assert gzip.decompress((tmp_path / "bins.tsv.gz").read_bytes()) == b"a\tb\n1\tx\n"
