"""split-reads keeps every record, whole and in order."""

from pathlib import Path

import pytest
from gls_airr_tools import split_reads

from gls_airr.formats.records import RecordSource


def records(paths: list[Path]) -> list[tuple[str, str, dict[str, str]]]:
    with RecordSource(paths) as source:
        return [
            (name, chunk.sequences[row], {key: cells[row] for key, cells in chunk.columns.items()})
            for chunk in source.chunks(1000)
            for row, name in enumerate(chunk.ids)
        ]


def split(reads: list[Path], parts: int, folder: Path) -> list[Path]:
    arguments = [*map(str, reads), "--parts", str(parts), "--out-dir", str(folder)]
    assert split_reads.main(arguments) == 0
    return sorted(folder.iterdir())


def fasta(path: Path, count: int) -> Path:
    path.write_text("".join(f">read{n}|DUPCOUNT={n + 1}\nACGTACGTAC\n" for n in range(count)))
    return path


@pytest.mark.parametrize(("count", "parts"), [(10, 1), (10, 3), (12, 12), (40_000, 2), (40_000, 7)])
def test_parts_are_even_and_join_up_to_the_input(tmp_path: Path, count: int, parts: int) -> None:
    reads = fasta(tmp_path / "reads.fasta", count)
    written = split([reads], parts, tmp_path / "parts")
    sizes = [len(records([path])) for path in written]
    assert len(sizes) == parts
    assert max(sizes) - min(sizes) <= 1
    assert records(written) == records([reads])


def test_columns_of_several_files_are_kept(tmp_path: Path) -> None:
    table = tmp_path / "table.tsv"
    table.write_text('sequence\tnote\nACGTACGTACGT\t"a\t""b"""\nTTTTACGTACGT\tplain\n')
    reads = [table, fasta(tmp_path / "reads.fasta", 3)]
    found = records(split(reads, 2, tmp_path / "parts"))
    assert found == records(reads)
    assert found[0] == ("record_1", "ACGTACGTACGT", {"note": 'a\t"b"', "duplicate_count": ""})


def test_no_part_is_empty_or_left_from_an_earlier_run(tmp_path: Path) -> None:
    split([fasta(tmp_path / "many.fasta", 9)], 5, tmp_path / "parts")
    written = split([fasta(tmp_path / "few.fasta", 2)], 5, tmp_path / "parts")
    assert [path.name for path in written] == ["part_001.tsv.gz", "part_002.tsv.gz"]


@pytest.mark.parametrize(
    ("text", "parts", "code", "message"),
    [
        (">a\nACGT\n", "0", 2, "not a whole number of 1 or more"),
        (">a\nACGT\n", "1000", 2, "--parts must be at most 999"),
        ("sequence_id\tsequence\n", "2", 1, "has no records"),
        (">a\nACGT\n>b\nEVQLVESGG\n", "2", 1, "is it protein?"),
    ],
)
def test_bad_input_is_explained_and_leaves_nothing(
    tmp_path: Path,
    capsys: pytest.CaptureFixture[str],
    text: str,
    parts: str,
    code: int,
    message: str,
) -> None:
    reads = tmp_path / "reads"
    reads.write_text(text)
    arguments = [str(reads), "--parts", parts, "--out-dir", str(tmp_path / "parts")]
    assert split_reads.main(arguments) == code
    assert message in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == [reads]
