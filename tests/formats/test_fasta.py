from formats.support import refusal, save, seeded
from hypothesis import given
from hypothesis import strategies as st

from gls_airr.formats.fasta import read_fasta, write_fasta


def test_records_keep_their_text_and_line(tmp_path):
    path = save(tmp_path, "\n>a b|c \nac..\nG T\n\n>empty\n>z\nN")
    assert read_fasta(path) == [("a b|c", "ac..GT", 2), ("empty", "", 6), ("z", "N", 7)]


def test_an_empty_file_has_no_records(tmp_path):
    assert read_fasta(save(tmp_path, "")) == read_fasta(save(tmp_path, " \n\n")) == []


def test_a_file_without_a_header_is_refused(tmp_path):
    error = refusal(read_fasta, save(tmp_path, "\nallele\tgene\n"))
    assert (error.line, error.cause) == (
        2,
        "expected a FASTA header starting with '>', found 'allele\\tgene'",
    )


NAME = st.text(max_size=12) | st.text("\n\r>\x85\u2028\0 a", max_size=6)


@seeded
@given(st.lists(st.tuples(NAME, st.text("ACGT.", max_size=20)), max_size=5))
def test_no_name_adds_a_record(tmp_path, records):
    write_fasta(path := tmp_path / "out", records)
    found = read_fasta(path)
    assert [record.sequence for record in found] == [sequence for _, sequence in records]
    assert len(path.read_text("utf-8").splitlines()) == 2 * len(records)
    for record, (name, _) in zip(found, records, strict=True):
        assert record.name == name.strip() or not name.isprintable()
