"""Abundance and identity, from ids and from columns."""

import gzip

from formats.support import read_all, save

from gls_airr.formats.read_files import FILE_COLUMN
from gls_airr.formats.records import RecordSource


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
