import csv
import gzip
import io
import os
import random
import subprocess
import sys
import threading

import pytest
from formats.support import DATA, SAVED_FORMS, needs_data, read_all, refusal, save, seeded
from hypothesis import given
from hypothesis import strategies as st

from gls_airr.errors import InputError
from gls_airr.formats import records, sources
from gls_airr.formats.dialects import airr_names
from gls_airr.formats.read_files import FILE_COLUMN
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


def test_missing_file_and_folder(tmp_path):
    assert refusal(read_all, tmp_path / "none").cause == "no such file"
    assert refusal(read_all, tmp_path).cause.startswith("is a folder, but not")


def test_line_numbers_hold_across_blocks(tmp_path):
    for head, record, bad in [
        ("", ">a\nACGT\nAC\n", ">b\nAC!\n"),
        ("", "@a\nACGT\n+\nIIII\n", "@b\nAC!\n+\nIII\n"),
        ("title\nsequence_id\tsequence\n", '"a\nb"\tACGT\n', "b\tAC!\n"),
    ]:
        good = head + record * 30_000
        assert refusal(read_all, save(tmp_path, good + bad)).line == good.count("\n") + 1


def test_the_alignment_stands_in_for_a_missing_read(tmp_path):
    text = "sequence\tsequence_alignment\nGG\tAC..GT\nNA\tac..g-t\n\tNA\n"
    assert [row[:2] for row in read_all(save(tmp_path, text))] == [
        ("record_1", "GG"),
        ("record_2", "ACGT"),
        ("record_3", ""),
    ]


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


def test_ids_give_abundance_and_identity(tmp_path):
    names = [
        "a|CONSCOUNT=3,4|DUPCOUNT=12|SUBJECT=p 1|PRCONS=IgM",
        "s1_AAACCTGAGCCCTAAT-1_contig_2",
        "c;size=5;",
        "d|clone=7",
    ]
    rows = read_all(save(tmp_path, "".join(f">{name}\nA\n" for name in names)))
    assert [row[0] for row in rows] == names
    assert [{k: v for k, v in row[2].items() if v} for row in rows] == [
        {"duplicate_count": "12", "consensus_count": "7", "subject_id": "p 1"},
        {"cell_id": "s1_AAACCTGAGCCCTAAT-1"},
        {"duplicate_count": "5"},
        {"clone_id": "7"},
    ]


def test_annotations_that_start_late(tmp_path):
    late = save(tmp_path, ">a|DUPCOUNT=1\nACGT\n" * 20_000 + ">b|SUBJECT=x\nA\n")
    assert read_all(late)[-1][2] == {"duplicate_count": "", "subject_id": "x"}
    with RecordSource(
        [save(tmp_path, ">a\nACGTACGTAC\n" * 25_000 + ">b|SUBJECT=x\nA\n")]
    ) as source:
        assert sum(map(len, source.chunks(1000))) == 25_001
        assert "later ids give subject_id" in source.warnings[0]


def test_identity_cells_are_tidied_and_others_are_not(tmp_path):
    text = (
        "sequence\tDUPCOUNT\tCELL\tx\nA\t3.0\tNA\tNA\nA\t1e+05\t c\t 1.0\nA\t1,234\t\t\nA\t7\t\t\n"
    )
    assert [list(row[2].values()) for row in read_all(save(tmp_path, text))] == [
        ["3", "", "NA"],
        ["100000", "c", " 1.0"],
        ["1234", "", ""],
        ["7", "", ""],
    ]


def test_an_ambiguous_count_does_not_depend_on_its_neighbours(tmp_path):
    for before in ("", ">a|DUPCOUNT=2\nA\n"):
        rows = read_all(save(tmp_path, before + ">b|DUPCOUNT=21.000\nA\n>c\nA\n"))
        assert rows[-2][2] == {"duplicate_count": "21.000"}


def test_a_legacy_code_page_draws_a_warning(tmp_path):
    with RecordSource([save(tmp_path, ">é\nA\n".encode("cp1252"))]) as source:
        assert [chunk.ids for chunk in source.chunks(9)] == [["é"]]
        assert "Windows-1252" in source.warnings[0]


def test_column_names():
    names = ["", "V Call", "v_gene", "count", "Note", "Note", "CLONE", "clone_id", "CONSCOUNT"]
    assert airr_names(names) == [
        *("column_1", "v_call", "v_gene", "count", "Note", "Note_6"),
        *("CLONE", "clone_id", "consensus_count"),
    ]
    legacy = ["name", "count", "V_gene", "V_errors", "genomic_sequence"]
    assert airr_names(legacy) == [
        "sequence_id",
        "duplicate_count",
        "v_call",
        "V_errors",
        "sequence",
    ]


def test_every_airr_field_is_known_in_upper_case():
    from airr.schema import RearrangementSchema

    fields = list(RearrangementSchema.properties)
    assert airr_names([field.upper() for field in fields]) == fields


def test_several_files_share_columns_and_chunks(tmp_path):
    first = save(tmp_path, "sequence\tx\nAA\t1\nCC\t2\nGG\t3\n", "1")
    second = save(tmp_path, ">r|DUPCOUNT=4\nTT\n", "2")
    with RecordSource([first, second, first]) as source:
        assert source.columns == ("x", "duplicate_count")
        chunks = list(source.chunks(2))
        assert chunks == list(source.chunks(2))
    assert [len(chunk) for chunk in chunks] == [2, 2, 2, 1]
    assert chunks[1].ids == ["record_3", "r|DUPCOUNT=4"]
    assert chunks[1].columns == {"x": ["3", ""], "duplicate_count": ["", "4"]}
    assert chunks[3].ids == ["record_7"]


def test_large_records_end_a_chunk_early(tmp_path, monkeypatch):
    monkeypatch.setattr(records, "_CHUNK_BYTES", 10_000)
    with RecordSource([save(tmp_path, f">a\n{'A' * 1000}\n" * 25)]) as source:
        assert [len(chunk) for chunk in source.chunks(100)] == [10, 10, 5]


def test_files_are_not_held_open(tmp_path):
    path = save(tmp_path, ">a\nACGT\n" * 40_000)
    before = len(os.listdir("/dev/fd"))
    with RecordSource([path] * 5):
        assert len(os.listdir("/dev/fd")) <= before


def test_standard_input_and_pipes_can_be_read_twice(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(b">a\nAC\n"))))
    os.mkfifo(pipe := tmp_path / "pipe")
    threading.Thread(target=pipe.write_text, args=[">b\nGT\n"], daemon=True).start()
    with RecordSource(["-", pipe]) as source:
        for _ in range(2):
            assert [chunk.sequences for chunk in source.chunks(5)] == [["AC", "GT"]]


def test_a_file_that_changes_between_passes_is_refused(tmp_path):
    with RecordSource([save(tmp_path, ">a\nAC\n")]) as source:
        save(tmp_path, ">a\nACGT\n")
        assert "changed while" in refusal(list, source.chunks(1)).cause


def test_no_heavy_library_is_imported():
    code = (
        "import sys, gls_airr.formats.records, gls_airr.formats.tables, gls_airr.formats.staging;"
        "from gls_airr.reference.loading import load_reference; load_reference();"
        "print(*{'pandas', 'scipy', 'Bio', 'airr', 'matplotlib'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code]).strip() == b""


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


@needs_data
@pytest.mark.parametrize(
    ("name", "count", "first"),
    [
        ("cellranger_airr_rearrangement_mouse.tsv.gz", 469, {"duplicate_count": "9"}),
        ("changeo_legacy_igblast.tsv", 7, {"consensus_count": "2", "productive": "T"}),
        ("changeo_legacy_imgt.tsv", 7, {"j_call": "Homsap IGLJ1*01 F"}),
        ("changeo_makedb_airr.tsv.gz", 1999, {"v_call": "IGHV3-11*05"}),
        ("igblast_1.22_outfmt19.tsv.gz", 100, {"cell_id": "heavy_chain_AAACCTGAGAGTACCG-1"}),
        ("igblast_outfmt19_immunedb.tsv.gz", 562, {"v_call": "IGHV7-40*03"}),
        ("igdiscover_0.15_filtered.tsv", 5, {"duplicate_count": "1"}),
        ("igdiscover_legacy_rubelt_TW02A.tsv.gz", 999, {"v_call": "IGHV4-61*05"}),
        ("imgt_vquest_airr_1row.tsv", 1, {"locus": "IGK"}),
        ("imgt_vquest_airr_sadie.csv.gz", 1000, {"column_1": "0"}),
        ("oas_unpaired.csv.gz", 29, {"duplicate_count": "7", "locus": "H"}),
        ("partis_airr_output.tsv", 47, {"clone_id": "002e725e86"}),
        ("trust4_airr.tsv", 44, {"consensus_count": "8"}),
    ],
)
def test_each_producer(name, count, first):
    rows = read_all(DATA / "dialects" / name)
    assert len(rows) == count
    assert all(row[0] and len(row[1]) > 30 for row in rows)
    assert first.items() <= rows[0][2].items()


@needs_data
def test_the_mixcr_sample_is_refused():
    path = DATA / "dialects" / "mixcr_exportClones_NOT_airr.txt.gz"
    assert "mixcr exportAirr" in refusal(read_all, path).cause


def test_a_padded_missing_value_is_no_read(tmp_path):
    text = f"sequence\tsequence_alignment\n{'NA':>20}\tAC..GT\n"
    assert [row[1] for row in read_all(save(tmp_path, text))] == ["ACGT"]


def test_a_read_does_not_change_when_another_needs_its_alignment(tmp_path):
    text = "sequence\tsequence_alignment\nN.A\tGG\n\tCC\n"
    assert [row[1] for row in read_all(save(tmp_path, text))] == ["NA", "CC"]


READ = "ACGTTGCA" * 3


@pytest.mark.parametrize(
    ("written", "kept"),
    [
        (f"a..cgu{READ}g", f"acgt{READ}g"),
        (f"{READ}acgt{READ}", f"{READ}acgt{READ}"),
        (f"{READ}a{READ}cgt{READ}", f"{READ}A{READ}CGT{READ}"),
        (READ.lower(), READ),
        (f"{READ.lower()}GT{READ.lower()}", f"{READ}GT{READ}"),
        ("N" * 20 + READ.lower(), "N" * 20 + READ),
    ],
)
def test_only_stretches_of_lower_case_in_an_upper_case_read_are_kept(tmp_path, written, kept):
    plain = save(tmp_path, f">a\n{READ}\n", "plain")
    table = save(tmp_path, f"sequence\tsequence_alignment\n{written}\t\nNA\t{written}\n")
    with RecordSource([plain, table, plain]) as source:
        [chunk] = source.chunks(9)
    assert chunk.written == [READ, kept, kept, READ]
    assert chunk.sequences == [read.upper() for read in chunk.written]
    assert bool(chunk.cased) == (kept != kept.upper())
    assert chunk.files == [0, 1, 1, 2]
    assert chunk.take([2, 3]).written == [kept, READ]


def test_ids_keep_their_file_through_a_table(tmp_path):
    def file_ids(*paths):
        with RecordSource(paths) as source:
            return [cell for chunk in source.chunks(9) for cell in chunk.columns[FILE_COLUMN]]

    first = save(tmp_path, "sequence\tclone_id\nAA\t1\nCC\t2\n", "1")
    second = save(tmp_path, ">a|CLONE=1\nGG\n", "2")
    one, same, other = file_ids(first, second)
    assert one == same != other
    assert file_ids(save(tmp_path, gzip.compress(b"clone_id,sequence\n1,aa\n2,cc\n"))) == [one] * 2
    joined = f"sequence\tclone_id\t{FILE_COLUMN}\nGG\t1\t{other}\nAA\t1\t{one}\n"
    assert file_ids(save(tmp_path, joined)) == [other, one]


def test_a_cell_of_two_lines_in_rows_that_end_in_a_separator(tmp_path):
    text = 'sequence_id\tsequence\t\n"a\nb"\tAC\t\n'
    assert read_all(save(tmp_path, text)) == [("a\nb", "AC", {})]
