"""The same three reads as other programs export them."""

import json
import zipfile

import pytest
from formats.exporting import CONTAINERS, EXPORTS, HIGHV_HEADER, summary, tarred, workbook, zipped
from formats.support import DATA, SAVED_FORMS, needs_data, read_all, refusal, save, seeded
from gls_airr_tools import assign_genes, infer_germline
from hypothesis import given
from hypothesis import strategies as st

from gls_airr.formats import json_records, sources, workbooks
from gls_airr.formats.records import RecordSource

READS = [("a1", "ACGTTGCA" * 9), ("b2", "GGCCN"), ("c3", "TTTAC" * 13)]
FASTA = EXPORTS["fasta"](READS)


def reads_of(*paths):
    return [row[:2] for row in read_all(*paths)]


def folder(root, files):
    for name, text in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text)
    return root


@pytest.mark.parametrize("kind", EXPORTS)
def test_every_text_export_in_every_saved_form(tmp_path, kind):
    for name, form in SAVED_FORMS.items():
        assert reads_of(save(tmp_path, form(EXPORTS[kind](READS)))) == READS, name


@pytest.mark.parametrize("kind", CONTAINERS)
def test_every_container_from_a_file_and_from_a_pipe(tmp_path, monkeypatch, kind):
    path = save(tmp_path, CONTAINERS[kind](READS))
    assert reads_of(path) == READS
    with path.open() as file:
        monkeypatch.setattr("sys.stdin", file)
        assert reads_of("-") == READS


@seeded
@given(
    st.lists(
        st.tuples(st.from_regex(r"r[a-z0-9:]{1,9}", fullmatch=True), st.text("ACGT", min_size=1)),
        min_size=1,
        max_size=9,
    ),
    st.sampled_from(list(EXPORTS)),
)
def test_any_reads_come_back_wherever_blocks_end(tmp_path, monkeypatch, reads, kind):
    monkeypatch.setattr(sources, "BLOCK_SIZE", 5)
    monkeypatch.setattr(json_records, "MAX_LINE_LENGTH", 400)
    assert reads_of(save(tmp_path, EXPORTS[kind](reads * 5))) == reads * 5


@pytest.mark.parametrize("kind", ["genbank", "embl", "airr api", "json list", *CONTAINERS])
def test_a_cut_off_file_is_refused(tmp_path, kind):
    data = CONTAINERS[kind](READS) if kind in CONTAINERS else EXPORTS[kind](READS).encode()
    path = save(tmp_path, data[: len(data.rstrip(b"\0")) - 20])
    assert "cut off" in refusal(read_all, path).cause


def test_highv_quest_keeps_rows_without_results_and_refuses_other_short_ones(tmp_path):
    text = summary([("a", "ACGT")]) + "2\tb\tNo results\t"
    rows = read_all(save(tmp_path, text))
    assert [row[:2] for row in rows] == [("a", "ACGT"), ("b", "")]
    assert rows[0][2]["v_call"] == "Homsap IGHV1-2*02 F"
    assert refusal(read_all, save(tmp_path, text + "\n3\tc\tproductive\t\n")).line == 4


def test_highv_quests_upper_case_insertion_masks_nothing(tmp_path):
    with RecordSource(
        [save(tmp_path, f"{HIGHV_HEADER}1\ta\t\t\tacgt{'G' * 30}acgt\t\n")]
    ) as source:
        assert [chunk.cased for chunk in source.chunks(9)] == [[]]


def test_highv_quests_other_tables(tmp_path):
    header = "Sequence ID\tV-DOMAIN Functionality\tV-GENE and allele\t"
    regions = f"{header}V-D-J-REGION\tV-J-REGION\tV-REGION\n"
    text = f"{regions}h\t\t\tac..gt\t\tac\nk\t\t\t\tggcc\tgg\nv\t\t\t\t\ttt\n"
    assert reads_of(save(tmp_path, text)) == [("h", "ACGT"), ("k", "GGCC"), ("v", "TT")]
    for text in (f"{regions}h\t\t\tEVQL\t\tEV\n", f"{header}JUNCTION\nh\t\t\ttgt\n"):
        assert "1_Summary.txt" in refusal(read_all, save(tmp_path, text)).cause


def test_a_paired_row_is_two_records_of_one_cell(tmp_path):
    text = (
        '{"Run": "x"}\nsequence_id_heavy,sequence_heavy,locus_heavy,sequence_id_light,'
        "sequence_light,Donor\nh1,AA,H,l1,CC,p\nh2,GG,H,,,p\n"
    )
    assert [(*row[:2], *row[2].values()) for row in read_all(save(tmp_path, text))] == [
        ("h1", "AA", "H", "p", "row_1"),
        ("l1", "CC", "", "p", "row_1"),
        ("h2", "GG", "H", "p", "row_2"),
        ("", "", "", "p", "row_2"),
    ]
    text = "cell_id,Heavy chain sequence,Light chain sequence\nc,AA,CC\n"
    assert [row[1:] for row in read_all(save(tmp_path, text))] == [
        ("AA", {"cell_id": "c"}),
        ("CC", {"cell_id": "c"}),
    ]


@pytest.mark.parametrize("name", ["DNA Sequence", "nt_seq", "Sequence (nt)", "nucleotide"])
def test_a_column_of_reads_as_people_name_it(tmp_path, name):
    assert reads_of(save(tmp_path, f"Name;Protein sequence;{name}\na;EV;ACGT\n")) == [("a", "ACGT")]


def test_sam_gives_each_read_once_and_counts_the_rest(tmp_path):
    def record(name, flag, read):
        return f"{name}\t{flag}\tchr14\t9\t60\t4M\t*\t0\t0\t{read}\t*\tNM:i:0\n"

    text = record("a", 16, "ACGT") + record("a", 256, "*") + record("a", 2048, "AC")
    with RecordSource([save(tmp_path, text + record("b", 4, "*"))]) as source:
        assert [chunk.sequences for chunk in source.chunks(9)] == [["ACGT", ""]]
        assert "2 secondary and supplementary" in source.warnings[0]
    error = refusal(read_all, save(tmp_path, text + record("b", 77, "ACGT")))
    assert (error.line, "unmerged mates" in error.cause) == (4, True)


def test_genbank_gives_the_accession_and_the_description(tmp_path):
    text = (
        "LOCUS       X1    4 bp    mRNA\nDEFINITION  IgG heavy chain,\n            partial cds.\n"
        "VERSION     X1.2\nFEATURES\n     CDS   1..4\n           ORIGIN unknown\n"
        "ORIGIN\n        1 acgt\n//\n"
    )
    assert read_all(save(tmp_path, text)) == [
        ("X1.2", "ACGT", {"description": "IgG heavy chain, partial cds."})
    ]


def test_json_values_become_airr_cells(tmp_path):
    first = {"sequence": "AC", "productive": True, "duplicate_count": 3, "d_call": None}
    text = json.dumps({"Rearrangement": [first, {"sequence": "GT", "note": "é\ud800"}]})
    assert [row[2] for row in read_all(save(tmp_path, text + text))] == 2 * [
        {"productive": "T", "duplicate_count": "3", "d_call": "", "note": ""},
        {"productive": "", "duplicate_count": "", "d_call": "", "note": "é?"},
    ]


def test_a_json_reply_may_be_longer_than_any_line(tmp_path):
    reads = [("a", "ACGT" * 10_000)] * 250
    assert reads_of(save(tmp_path, EXPORTS["airr api"](reads))) == reads


def test_a_workbooks_sheet_of_reads_is_found(tmp_path, monkeypatch):
    rows = [["Plate 1"], [], ["Name", "Sequence", "n", "ok"], [7, "AC", 2, True], ["b\tc", "GT"]]
    path = save(tmp_path, workbook(Notes=[["made on Monday"]], Reads=rows))
    assert read_all(path) == [
        ("7", "AC", {"n": "2", "ok": "T"}),
        ("b\tc", "GT", {"n": "", "ok": ""}),
    ]
    error = refusal(read_all, save(tmp_path, workbook(Reads=[*rows[:4], ["d", "EVQL"]]), "bad"))
    assert (error.path, error.line) == (f"{tmp_path / 'bad'}: Reads", 5)
    monkeypatch.setattr(workbooks, "MAX_WORKBOOK_BYTES", 1000)
    assert "too large" in refusal(read_all, path).cause


def test_a_row_past_the_end_of_any_sheet_is_refused(tmp_path):
    with zipfile.ZipFile(save(tmp_path, workbook(A=[["sequence"], ["AC"]]))) as book:
        parts = {n: book.read(n).replace(b'r="2"', b'r="9999999999"') for n in book.namelist()}
    assert "too large" in refusal(read_all, save(tmp_path, zipped(parts))).cause


@pytest.mark.parametrize(
    ("wanted", "others"),
    [
        (
            "airr_rearrangement.tsv",
            ["filtered_contig.fasta", "all_contig.fasta", "consensus.fasta"],
        ),
        ("outs/filtered_contig.fasta", ["SC_VDJ_ASSEMBLER_CS/x/airr_rearrangement.tsv"]),
        ("GSM1_p1_filtered_contig.fasta", ["GSM1_p1_filtered_contig_annotations.csv"]),
        ("all_contig.fasta", ["vdj_reference/fasta/regions.fa"]),
        (
            "outs/per_sample_outs/p1/vdj_b/airr_rearrangement.tsv",
            [
                "outs/per_sample_outs/p1/vdj_t/airr_rearrangement.tsv",
                "outs/multi/vdj_b/all_contig.fasta",
            ],
        ),
        ("1_Summary.txt", ["3_Nt-sequences.txt", "__MACOSX/._1_Summary.txt"]),
    ],
)
def test_a_producers_output_gives_each_read_once(tmp_path, wanted, others):
    files = {**dict.fromkeys(others, ">other\nAAAA\n"), wanted: FASTA}
    assert reads_of(folder(tmp_path / "run", files)) == READS
    for pack in (zipped, tarred):
        assert reads_of(save(tmp_path, pack(files))) == READS


def test_samples_in_one_folder_are_not_pooled(tmp_path):
    files = {f"per_sample_outs/{name}/vdj_b/airr_rearrangement.tsv": FASTA for name in ("p1", "p2")}
    cause = refusal(read_all, folder(tmp_path, files)).cause
    assert all(name in cause for name in files)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"PAR1\x15\x04" + bytes(9), "Parquet file; convert it with `pandas.read_parquet"),
        (b"ARROW1\0\0", "Feather"),
        (b"CRAM\x03\0", "samtools fastq"),
        (b"\x89HDF\r\n\x1a\n", "HDF5"),
        (b"ABIF\0e", "ABI trace"),
        (b"\xd0\xcf\x11\xe0", "save the sheet"),
        (zipped({"a.fasta": FASTA, "b.fasta": FASTA}), "(a.fasta, b.fasta); unpack it"),
        (zipped({}), "no file in it"),
        (zipped({"mimetype": "x", "content.xml": "x"}), "other than xlsx"),
        (zipped({"a.fasta": FASTA}).replace(b"GGCCN", b"GGCCA"), "zip archive is damaged"),
        (
            tarred({"a.fa": FASTA, "b.fa": FASTA}).replace(b"b.fa", b"c.fa"),
            "tar archive is damaged",
        ),
        (workbook(A=[["sequence"], ["AC"]], B=[["sequence"], ["GT"]]), "several sheets (A, B)"),
        ('{"GermlineSet": []}', "no AIRR rearrangements"),
        ('[{"sequence": "AC"}, 3]', "not an object"),
        ('[{"sequence": ' + "[" * 10**5, "too deep"),
        (f"Clone,Insert\na,{'ACGT' * 20}\n", "if 'Insert' holds the reads, name it `sequence`"),
        ("@HD\tVN:1.6\na\t4\t*\t0\n", "not a SAM record"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 60 else "",
)
def test_a_refusal_names_the_format_and_the_way_out(tmp_path, content, cause):
    assert cause in refusal(read_all, save(tmp_path, content)).cause


@needs_data
@pytest.mark.parametrize("name", ["imgt_ig.txz", "1_Summary.txt", "3_Nt-sequences.txt", ""])
def test_highv_quests_own_files(tmp_path, name):
    path, out = DATA / "cases" / "highv_quest" / name, tmp_path / "out.tsv"
    assert assign_genes.main([str(path), "--out", str(out)]) == 0
    calls = [row[2]["v_call"] for row in read_all(out)]
    assert (len(calls), sum(map(bool, calls))) == (11, 7)


@needs_data
def test_the_samples_of_other_formats():
    cases = DATA / "cases" / "other_formats"
    expected = reads_of(cases / "one.zip")
    assert len(expected) == 40
    for name in ("a.gb", "a.sam", "a.xlsx", "adc.json", "lab2.csv"):
        assert reads_of(cases / name) == expected
    assert sum(len(read) > 300 for _, read in reads_of(cases / "oas_paired.csv")) == 40
    assert "Parquet" in refusal(read_all, cases / "a.parquet").cause


@pytest.fixture(scope="module")
def person():
    reads = reads_of(DATA / "people" / "SCov1" / "M0_Sort2.fasta.gz")
    return [(name.split()[0], read) for name, read in reads]


@needs_data
@pytest.mark.parametrize("kind", [*EXPORTS, *CONTAINERS])
def test_a_real_persons_reads_in_each_format(tmp_path, person, kind):
    assert reads_of(save(tmp_path, (EXPORTS | CONTAINERS)[kind](person))) == person


@needs_data
def test_a_real_persons_reads_in_pairs(tmp_path, person):
    rows = zip(person[::2], person[1::2], strict=False)
    lines = [",".join((*heavy, *light)) for heavy, light in rows]
    header = "sequence_id_heavy,sequence_heavy,sequence_id_light,sequence_light"
    assert reads_of(save(tmp_path, "\n".join([header, *lines]))) == person[: 2 * len(lines)]


@needs_data
def test_a_real_persons_alleles_are_the_same_from_a_folder_and_an_archive(tmp_path, person):
    run = folder(tmp_path / "run", {"outs/filtered_contig.fasta": EXPORTS["fasta"](person[:800])})
    found = []
    for path in (run, save(tmp_path, CONTAINERS["highv archive"](person[:800]))):
        assert infer_germline.main([str(path), "--out-dir", str(tmp_path / "out")]) == 0
        found.append((tmp_path / "out" / "v_alleles.fasta").read_text())
    assert found[0] == found[1]
    assert found[0].count(">") > 20
