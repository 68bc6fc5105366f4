"""Sample sheets as people save them, and the folders that their ids get."""

from pathlib import PureWindowsPath

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gls_airr.cohort.folders import folder_names
from gls_airr.cohort.sheet import read_sheet
from gls_airr.errors import GlsAirrError

ROWS = [["Zoë", "01", "a.fq", "b.fq"], ["NA", "day\xa0 2", "reads/c.fa", ""]]
EXPECTED = [("Zoë", "01", [("a.fq", "b.fq")]), ("NA", "day 2", [("c.fa",)])]


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "reads").mkdir()
    for name in ("a.fq", "b.fq", "reads/c.fa"):
        (tmp_path / name).touch()
    return tmp_path


def read(folder, text, encoding="utf-8", species="human"):
    (folder / "sheet").write_bytes(text.encode(encoding))
    return shown(read_sheet(folder / "sheet", species))


def shown(entries):
    return [(e.subject, e.sample, [tuple(p.name for p in f) for f in e.files]) for e in entries]


@pytest.mark.parametrize(
    ("delimiter", "ending", "encoding"),
    [
        ("\t", "\n", "utf-8"),
        (",", "\r\n", "utf-8-sig"),
        (";", "\r", "cp1252"),
        ("\t", "\r\n", "utf-16"),
    ],
)
def test_any_saved_form_is_read(folder, delimiter, ending, encoding):
    rows = [["Our study"], ["Subject ID", "Sample_ID ", "FILE", "file 2"], *ROWS, [""] * 4]
    text = ending.join(map(delimiter.join, rows)).replace("/", "\\")
    assert read(folder, text, encoding) == EXPECTED


def test_a_workbook_is_read(folder):
    book = openpyxl.Workbook()
    for row in (["subject_id", "sample_id", "file", "file_2"], *ROWS):
        book.active.append(row)
    book.save(folder / "sheet.xlsx")
    assert shown(read_sheet(folder / "sheet.xlsx", "human")) == EXPECTED


def test_airrflows_sheets_are_read_and_their_lanes_pooled(folder):
    raw = "sample_id,filename_R1,filename_R2,subject_id,species\ns,a.fq,b.fq,p,human\n"
    assert read(folder, raw) == [("p", "s", [("a.fq", "b.fq")])]
    assembled = "filename,species,subject_id,sample_id\na.fq,mouse,p,s\nb.fq,mouse,p,s\n"
    assert read(folder, assembled, species="mouse-balbc") == [("p", "s", [("a.fq",), ("b.fq",)])]
    with pytest.raises(GlsAirrError, match="line 2: the species is mouse, so run with --species"):
        read(folder, assembled)


def test_a_table_of_reads_is_no_sheet_even_without_subjects(folder):
    (folder / "table").write_text("sequence_id\tsequence\nread\tACGT\n")
    assert read_sheet(folder / "table", "human") is None


def test_every_fault_is_reported_at_once(folder):
    rows = ["subject_id,sample_id,file", "p,1,a.fq", "p,1,b.fq", ",2,a.fq", "q,1,gone.fq"]
    rows += ["q,2,a.fq,more,cells", "p,3,./a.fq", "r,1,", "s,1,https://example.org/a.fq"]
    with pytest.raises(GlsAirrError) as caught:
        read(folder, "\n".join(rows) + "\n")
    title, *lines = str(caught.value).splitlines()
    causes = ["sample '1' on line 2", "subject_id is empty", "no file 'gone.fq'", "this row has 5"]
    causes += ["already given", "file is empty", "download"]
    assert title == "the sheet has 7 faults:"
    for number, (line, cause) in enumerate(zip(lines, causes, strict=True), 3):
        assert f"sheet, line {number}: " in line and cause in line


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("subject_id\tsample_id\tfile\n", "lists no sample"),
        ("subject_id\tsample_id\tpath\np\t1\ta.fq\n", "line 1: lacks the column file"),
        (">read\nACGT\n", "neither a sample sheet"),
    ],
)
def test_what_is_no_sheet_is_refused(folder, text, message):
    with pytest.raises(GlsAirrError, match=message):
        read(folder, text)


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.lists(st.lists(st.text('a.fq/"\t,\n\0 ', max_size=6), max_size=5), max_size=4))
def test_any_rows_give_samples_or_a_message(tmp_path_factory, rows):
    text = "\n".join(map(",".join, [["subject_id", "sample_id", "file"], *rows]))
    try:
        entries = read(tmp_path_factory.getbasetemp(), text)
    except GlsAirrError as error:
        assert "sheet" in str(error)
    else:
        assert all(subject and sample and files for subject, sample, files in entries)


def test_an_id_keeps_its_name_if_it_can():
    ids = ["a/b", "S1", "s1", "s1_2", "a_b", "Zoë 2", "..", "CON", "../x"]
    names = ["a_b_2", "S1", "s1_3", "s1_2", "a_b", "Zoë 2", "__", "_CON", "_._x"]
    assert list(folder_names(ids).values()) == names


@settings(max_examples=100, deadline=None, derandomize=True)
@given(st.lists(st.text("aAß./\\ _2:\0\n\u202e", max_size=4) | st.just("é" * 300), unique=True))
def test_no_id_leaves_its_folder_or_shares_one(ids):
    names = list(folder_names(ids).values())
    assert len({name.casefold() for name in names}) == len(ids)
    for name in names:
        assert PureWindowsPath(name).parts == (name,) and not PureWindowsPath(name).anchor
        assert name[0] != "." and name[-1] not in ". " and len(name.encode()) < 120
