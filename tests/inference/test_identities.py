"""Cell and clone ids mean something only inside their library."""

import random
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pytest
from formats.support import DATA, needs_data
from gls_airr_tools import assign_genes, split_reads
from samples import ALLELES, HUMAN, random_bases, rearranged, write_reads, write_rows

from gls_airr.formats.records import RecordSource
from gls_airr.inference.clones import find_clones
from gls_airr.inference.sample import Sample, read_sample
from gls_airr.inference.settings import CloneOptions, ReadOptions

KAPPA = ALLELES["IGKV3-20*01"].sequence + ALLELES["IGKJ1*01"].sequence[1:]
HEAVY = rearranged(random.Random(1), "IGHV1-2*02", 60)
BARCODES = [f"{random_bases(random.Random(i), 16)}-1" for i in range(40)]
REAL = DATA / "real" / "donor3" / "naive_IGH.fasta.gz"


def read(*paths: Path) -> Sample:
    with RecordSource(paths) as source:
        return read_sample(source, HUMAN, ReadOptions())


def table(path: Path, reads: Sequence[str], **columns: Sequence[object]) -> Path:
    rows = zip(reads, *columns.values(), strict=True)
    write_rows(path, [dict(zip(["sequence", *columns], row, strict=True)) for row in rows])
    return path


def clones(sample: Sample) -> int:
    return len(find_clones(sample.repertoires["IGH"], CloneOptions()).representative)


def libraries(folder: Path, column: str, reads: Sequence[str], size: int) -> list[Path]:
    ids = {column: [f"id{i}" for i in range(size)]}
    return [table(folder / f"l{i}", reads[i : i + size], **ids) for i in range(0, len(reads), size)]


@pytest.mark.parametrize("column", ["cell_id", "clone_id"])
def test_ids_start_again_in_each_file(tmp_path: Path, column: str) -> None:
    sample = read(*libraries(tmp_path, column, HEAVY, 20))
    assert (clones(sample), sample.warnings) == (60, [])


@pytest.mark.parametrize("scope", ["sample_id", "repertoire_id"])
def test_ids_start_again_in_each_sample(tmp_path: Path, scope: str) -> None:
    columns = {"cell_id": [f"A{i % 20}" for i in range(60)], scope: [i // 20 for i in range(60)]}
    sample = read(table(tmp_path / "plates", HEAVY, **columns))
    assert (clones(sample), sample.warnings) == (60, [])
    assert sample.repertoires["IGH"].reads.cell.all()


@pytest.mark.parametrize("column", ["cell_id", "clone_id"])
@pytest.mark.parametrize(
    ("ids", "words"),
    [
        (["unassigned"] * 60, "names no"),
        (["0"] * 60, "names no"),
        (["leftover"] * 60, "unrelated rearrangements"),
        ([f"A{i % 30}" for i in range(60)], "unrelated rearrangements"),
    ],
)
def test_an_id_that_names_nothing_joins_nothing(
    tmp_path: Path, column: str, ids: list[str], words: str
) -> None:
    sample = read(table(tmp_path / "reads", HEAVY, **{column: ids}))
    (warning,) = sample.warnings
    assert clones(sample) == 60 and words in warning and column in warning


def test_the_chains_of_a_cell_share_it_even_with_an_empty_cell_id(tmp_path: Path) -> None:
    ids = [f"cell{i}_contig_{n}" for n in (1, 2) for i in range(5)]
    path = table(tmp_path / "reads", HEAVY[:5] + [KAPPA] * 5, sequence_id=ids, cell_id=[""] * 10)
    heavy, light = (each.reads.cell.tolist() for each in read(path).repertoires.values())
    assert heavy == light and len(set(heavy)) == 5


def test_a_file_of_light_chains_joins_the_library_that_has_its_barcodes(tmp_path: Path) -> None:
    def contigs(name: str, reads: Sequence[str], barcodes: Sequence[str]) -> Path:
        write_reads(tmp_path / name, reads, [f"{name}_{code}_contig_1" for code in barcodes])
        return tmp_path / name

    # The other library has one barcode in common, by chance.
    other = contigs("other", HEAVY[20:40], BARCODES[19:39])
    own, light = contigs("h", HEAVY[:20], BARCODES[:20]), contigs("l", [KAPPA] * 20, BARCODES[:20])
    heavy, kappa = (
        each.reads.cell.tolist() for each in read(other, own, light).repertoires.values()
    )
    assert kappa == heavy[20:] and len(set(heavy)) == 40


def test_light_chains_whose_wells_are_in_two_plates_join_neither(tmp_path: Path) -> None:
    light = table(tmp_path / "light", [KAPPA] * 20, cell_id=[f"id{i}" for i in range(20)])
    sample = read(*libraries(tmp_path, "cell_id", HEAVY[:40], 20), light)
    heavy, kappa = (each.reads.cell for each in sample.repertoires.values())
    assert kappa.all() and not np.isin(kappa, heavy).any()


def test_libraries_survive_pooling_and_splitting(tmp_path: Path) -> None:
    files = libraries(tmp_path, "clone_id", HEAVY, 20)
    pooled, parts = tmp_path / "pooled.tsv.gz", tmp_path / "parts"
    assert assign_genes.main([*map(str, files), "--out", str(pooled)]) == 0
    assert split_reads.main([str(pooled), "--parts", "7", "--out-dir", str(parts)]) == 0
    first, *others = (
        read(*paths).repertoires["IGH"].reads.lineage.tolist()
        for paths in (files, [pooled], sorted(parts.iterdir()))
    )
    assert len(set(first)) == 60 and others == [first, first]


@needs_data
@pytest.mark.parametrize("column", ["cell_id", "clone_id"])
def test_real_reads_with_repeating_ids_keep_their_clones(tmp_path: Path, column: str) -> None:
    with RecordSource([REAL]) as source:
        reads = next(source.chunks(960)).sequences
    expected = clones(read(write_reads(tmp_path / "plain", reads)))
    assert clones(read(*libraries(tmp_path, column, reads, 96))) == expected
    unnamed = table(tmp_path / "one", reads, **{column: [f"w{i % 96}" for i in range(960)]})
    assert clones(read(unnamed)) == expected
