"""FASTA, FASTQ and tables are read in any saved form, or refused with their line."""

import csv
import gzip
import io
import random

import pytest
from formats.support import SAVED_FORMS, read_all, refusal, save, seeded
from hypothesis import given
from hypothesis import strategies as st

from gls_airr.errors import InputError
from gls_airr.formats import sources
from gls_airr.formats.records import RecordSource

READS = [("M1:2 café|x", "ACGTNRY"), ("twice", "GGCC"), ("twice", "TTTA")]
FILES = {
    "fasta": "".join(f">{name}\n{read}\n" for name, read in READS),
    "wrapped fasta": "".join(f">{name}\n{read[:2]}\n{read[2:].lower()}\n" for name, read in READS),
    "fastq": "".join(f"@{name}\n{read}\n+\n{'@' * len(read)}\n" for name, read in READS),
    "tsv": "sequence_id\tsequence\n" + "".join(f"{name}\t{read}\n" for name, read in READS),
    "csv": '"Sequence ID", SEQUENCE \n' + "".join(f'"{name}",{read}\n' for name, read in READS),
}


@pytest.mark.parametrize("form", SAVED_FORMS)
def test_every_format_in_every_saved_form(tmp_path, form):
    for text in FILES.values():
        path = save(tmp_path, SAVED_FORMS[form](text))
        assert read_all(path) == [(name, read, {}) for name, read in READS]


@pytest.mark.parametrize(
    "text",
    [
        "My reads, 2024\n\nsequence_id;sequence\n;\na;acgu\n;\n",
        "sep=,\nsequence_id,sequence,,\na,AC..G-T,,\n",
        '"{""Run"": ""x"", ""sequence"": 1}"\nsequence_id,sequence\na,ACGT\n',
        "#sequence_id\tsequence\n# a note\na\t ACGT \n",
        "sequence_id\tsequence\na\tACGT\nsequence_id\tsequence\n",
        'sequence_id, sequence\na, "ACGT"\n',
        "name|seq\na|ACGT\n",
        "Exported reads\n>a\n; old-style comment\nAC GT\n",
        "DNA sequences\n>a\nACGT\n",
        "  >a\n  AC\n  GT\n",
        "@a\nAC\nGT\n+a\n@I\n+I\n",
    ],
)
def test_untidy_files(tmp_path, text):
    assert read_all(save(tmp_path, text)) == [("a", "ACGT", {})]


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        ("", None, "is empty"),
        ("hello\n", None, "is not FASTA, FASTQ or a table"),
        ("ACGTACGTACGTACGTACGTACGT\n>a\nACGT\n", None, "is not FASTA"),
        (">a\nACGT\n>b\nEVQLVESGG\n", 3, "'E', which is not a nucleotide code; is it protein?"),
        (">a\nACGT>b\nACGT\n", 1, "'>'"),
        (">a\nAC|GT\n", 1, "'|'"),
        ("@a\nACGT\n+\nIIII\n@b\nACGT\n+\nII", 5, "cut off"),
        ("@a\nACGT\n+\nIIIII\n", 1, "differ in number"),
        ("@a\nACGT\n@b\nACGT\n", 1, "no '+' line"),
        ("@a\nACGT\n+\nIIII\nb\nACGT\n+\nIIII\n", 5, "expected a FASTQ header"),
        ("sequence_id\tsequence\na\tACGT\tx\n", 2, "2 columns but this row has 3"),
        ("sequence_id\tsequence\tx\na\tACGT\t1\nb\tAC", 3, "cut off"),
        ('sequence_id,sequence\n"a,ACGT\nb,ACGT\n', 2, "not closed"),
        ('sequence\tx\nAC\t"\nGT\t1\nTT\t"\n', 2, "joins this row to line 4"),
        ("sequence\tSequence\nA\tC\n", 1, "two columns named"),
        ("cloneId\tallVHitsWithScore\tnSeqCDR3\n1\tx\tTGT\n", None, "mixcr exportAirr"),
        ("barcode,contig_id,raw_clonotype_id\na,b,c\n", None, "filtered_contig.fasta"),
        ("sequence_id\tv_call\na\tb\n", None, "export the AIRR column `sequence`"),
        (b"PK\x03\x04" + bytes(30), None, "zip archive is damaged"),
        (gzip.compress(b"BAM\x01" + bytes(30)), None, "samtools"),
        (b">a\nAC\0\0GT\n", None, "zero bytes"),
        (">a\nACGT\n".encode("utf-16")[:-1], None, "not valid UTF-16"),
    ],
)
def test_refusals_name_file_line_and_cause(tmp_path, content, line, cause):
    path = save(tmp_path, content)
    error = refusal(read_all, path)
    assert (error.path, error.line) == (str(path), line)
    assert cause in error.cause


def test_line_numbers_hold_across_blocks(tmp_path):
    for head, record, bad in [
        ("", ">a\nACGT\nAC\n", ">b\nAC!\n"),
        ("", "@a\nACGT\n+\nIIII\n", "@b\nAC!\n+\nIII\n"),
        ("title\nsequence_id\tsequence\n", '"a\nb"\tACGT\n', "b\tAC!\n"),
    ]:
        good = head + record * 30_000
        assert refusal(read_all, save(tmp_path, good + bad)).line == good.count("\n") + 1


def test_a_lone_quote_in_unquoted_tsv_is_text(tmp_path):
    text = 'sequence_id\tsequence\tx\n"a\tAC\t5"end\n"b" c\tGT\t1\nd\tTT\n'
    assert read_all(save(tmp_path, text)) == [
        ('"a', "AC", {"x": '5"end'}),
        ('"b" c', "GT", {"x": "1"}),
        ("d", "TT", {"x": ""}),
    ]


def test_spaces_after_separators_are_dropped_only_if_the_header_has_them(tmp_path):
    tight = save(tmp_path, 'name,seq,x\n a,AC,", "\n')
    assert read_all(tight) == [(" a", "AC", {"x": ", "})]
    spaced = save(tmp_path, 'seq, name, x\nAC, a, "b, c"\n\nGT, d, e\n')
    assert read_all(spaced) == [("a", "AC", {"x": "b, c"}), ("d", "GT", {"x": "e"})]


def test_a_legacy_code_page_draws_a_warning(tmp_path):
    with RecordSource([save(tmp_path, ">é\nA\n".encode("cp1252"))]) as source:
        assert [chunk.ids for chunk in source.chunks(9)] == [["é"]]
        assert "Windows-1252" in source.warnings[0]


LINE = st.text(st.characters(codec="utf-8", exclude_characters="\0\n\r\ufeff"), max_size=20)
CELL = LINE | st.text('\t\n",;a ', max_size=5)
DNA = st.text("ACGTN", max_size=30).filter(lambda read: read != "NA")


def padded(rows, filler):
    """Enough rows before the drawn ones that these are read in tiny blocks, after the head."""
    return [filler] * 3 + rows


@pytest.fixture
def tiny_blocks(monkeypatch):
    monkeypatch.setattr(sources, "BLOCK_SIZE", 5)
    monkeypatch.setattr("gls_airr.formats.text.Text.head.__defaults__", (100,))


@seeded
@given(st.lists(st.tuples(LINE, DNA), max_size=8), st.integers(1, 40), st.booleans())
def test_any_fasta_or_fastq_reads_back(tmp_path, tiny_blocks, reads, width, fastq):
    reads = padded(reads, ("x" * 100, "ACGT" * 25))

    def wrap(text):
        return "\n".join(text[i : i + width] for i in range(0, len(text), width))

    text = "".join(
        f"@{name}\n{wrap(read)}\n+\n{wrap(('@+>I' * 25)[: len(read)])}\n"
        if fastq
        else f">{name}\n{wrap(read)}\n"
        for name, read in reads
    )
    assert [row[:2] for row in read_all(save(tmp_path, text), size=3)] == reads


@seeded
@given(st.lists(st.tuples(CELL, DNA, CELL), max_size=8), st.sampled_from("\t,;"), st.booleans())
def test_any_table_reads_back(tmp_path, tiny_blocks, rows, delimiter, quote_all):
    rows = padded(rows, ("x" * 100, "ACGT" * 25, "y"))
    out = io.StringIO()
    writer = csv.writer(out, delimiter=delimiter, quoting=csv.QUOTE_ALL * quote_all)
    writer.writerow(["sequence_id", "sequence", "note", "a", "b", "c", "d"])
    writer.writerows([*row, 1, 2, 3, 4] for row in rows)
    found = read_all(save(tmp_path, out.getvalue()), size=3)
    assert [(name, read, cells["note"]) for name, read, cells in found] == rows


def test_damaged_files_give_records_or_one_error(tmp_path):
    generator = random.Random(1)
    refused = 0
    for _ in range(400):
        data = bytearray(generator.choice(list(FILES.values())).encode())
        for _ in range(3):
            data[generator.randrange(len(data))] = generator.choice(b'\t\n\r",>@+\xff A')
        try:
            assert not "".join(row[1] for row in read_all(save(tmp_path, data))).strip(
                "ACGTNRYSWKMBDHV"
            )
        except InputError:
            refused += 1
    assert 0 < refused < 400


def test_a_cell_of_two_lines_in_rows_that_end_in_a_separator(tmp_path):
    text = 'sequence_id\tsequence\t\n"a\nb"\tAC\t\n'
    assert read_all(save(tmp_path, text)) == [("a\nb", "AC", {})]
