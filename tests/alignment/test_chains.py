import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from samples import HUMAN, random_bases, read_rows, simulated, write_reads

from gls_airr.alignment.aligner import Aligner
from gls_airr.alignment.annotate import write_rearrangements
from gls_airr.alignment.chains import split_chains
from gls_airr.bases import reverse_complement
from gls_airr.formats.records import RecordChunk, RecordSource

ALIGNER = Aligner(HUMAN)
LINKER = "GGTGGAGGCGGTTCA" * 3
HEAVY, LIGHT = (simulated(loci=loci, reads=100).sequences for loci in ("IGH", "IGK,IGL"))


def pieces(*reads):
    chunk = RecordChunk([f"r{i}" for i in range(len(reads))], list(reads), {})
    chains, records = split_chains(ALIGNER, chunk)
    return chains.sequences, records.tolist()


def calls(path, reads):
    with RecordSource([write_reads(path, reads)]) as source:
        fates = write_rearrangements(source, HUMAN, path.with_suffix(".tsv"), compress=False)
    assert fates.tolist() == [0] * len(reads)
    return read_rows(path.with_suffix(".tsv"))


@pytest.mark.parametrize(
    "arrange",
    [
        lambda heavy, light: (heavy, light),
        lambda heavy, light: (light, heavy),
        lambda heavy, light: (reverse_complement(light), reverse_complement(heavy)),
        lambda heavy, light: (reverse_complement(heavy), light),
        lambda heavy, light: (heavy, HEAVY[0], light),
    ],
    ids=["heavy first", "light first", "other strand", "head to head", "three"],
)
def test_each_chain_is_annotated_as_it_would_be_alone(arrange, tmp_path):
    reads = list(map(arrange, HEAVY, LIGHT))
    joined = calls(tmp_path / "joined", [LINKER.join(chains) for chains in reads])
    alone = calls(tmp_path / "alone", [chain for chains in reads for chain in chains])
    for column in "locus", "v_call", "j_call", "junction", "rev_comp", "v_mutation_count":
        assert [row[column] for row in joined] == [row[column] for row in alone]
    assert [row["sequence_id"] for row in joined[:2]] == ["read0_chain1", "read0_chain2"]


def test_a_chain_keeps_its_own_qualities_case_and_columns():
    first, second = HEAVY[0] + LINKER, LIGHT[0]
    columns = {"quality": ["I" * len(first) + "#" * len(second)], "sample_id": ["a"]}
    chunk = RecordChunk(["r"], [first + second], columns, [first + second.lower()])
    chains, _ = split_chains(ALIGNER, chunk)
    assert (chains.sequences, chains.cased) == ([first, second], [first, second.lower()])
    assert chains.columns == {
        "quality": ["I" * len(first), "#" * len(second)],
        "sample_id": ["a", "a"],
    }


def test_one_chain_with_long_flanks_or_a_long_insertion_stays_whole():
    rng = random.Random(1)
    reads = [random_bases(rng, 400) + read + random_bases(rng, 400) for read in HEAVY]
    reads += [read[:150] + random_bases(rng, 250) + read[150:] for read in HEAVY]
    assert pieces(*reads) == (reads, list(range(len(reads))))


parts = st.one_of(
    st.text("ACGTN", max_size=60),
    st.sampled_from([*HEAVY[:3], *LIGHT[:3], reverse_complement(HEAVY[3]), HEAVY[4][100:]]),
)


@settings(max_examples=40, deadline=None, derandomize=True, database=None)
@given(st.lists(st.lists(parts, max_size=4).map("".join), min_size=1, max_size=3))
def test_no_base_is_lost_and_a_piece_is_not_cut_again(reads):
    found, records = pieces(*reads)
    for index, read in enumerate(reads):
        assert "".join(p for p, r in zip(found, records, strict=True) if r == index) == read
    assert pieces(*found)[0] == found
