"""Copies of a read, and places kept from the first pass, save work and change nothing."""

import random
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from samples import ALLELES, HUMAN, changed, random_bases

from gls_airr.alignment import annotate, copies, places
from gls_airr.alignment.aligner import Aligner
from gls_airr.alignment.copies import Originals, recurring
from gls_airr.alignment.seeding import SeedIndex
from gls_airr.bases import reverse_complement
from gls_airr.formats.records import RecordSource
from gls_airr.inference import reading, sample
from gls_airr.inference.settings import ReadOptions

seeded = settings(max_examples=60, deadline=None, derandomize=True, database=None)
CHAINS = [
    ("IGHV1-2*02", "IGHJ4*02"),
    ("IGHV3-23*01", "IGHJ6*02"),
    ("IGKV1-5*03", "IGKJ1*01"),
]


def molecules():
    rng = random.Random(5)
    reads = [
        ALLELES[v].sequence + random_bases(rng, 12) + ALLELES[j].sequence for v, j in CHAINS * 4
    ]
    reads = [changed(read, *rng.sample(range(280), 6)) for read in reads]
    reads[0] = reads[0][:100] + reads[0][103:]
    reads[1] = reverse_complement(reads[1])
    return [*reads, reads[3] + "GGTGGA" * 8 + reads[5], random_bases(rng, 300), ""]


@pytest.fixture
def library(tmp_path, monkeypatch):
    """Shuffled copies over several chunks. Some differ in case, quality, count or subject."""
    monkeypatch.setattr(annotate, "CHUNK", 32)
    monkeypatch.setattr(sample, "CHUNK", 32)
    rng, reads = random.Random(6), molecules() * 8
    rng.shuffle(reads)
    lines = ["sequence_id\tsequence\tquality\tduplicate_count\tsubject_id"]
    for number, read in enumerate(reads):
        cased = read[:40].lower() + read[40:] if number % 7 == 0 else read
        quality = "".join("#" if number % 5 == 0 and i % 50 == 0 else "I" for i in range(len(read)))
        subject = "a" if number % 11 else "b"
        lines.append(f"r{number}\t{cased}\t{quality}\t{number + 1}\t{subject}")
    (tmp_path / "reads.tsv").write_text("\n".join(lines) + "\n")
    with RecordSource([tmp_path / "reads.tsv"]) as source:
        yield source


def read(source, threads=1):
    return sample.read_sample(source, HUMAN, ReadOptions(subject="a"), threads)


def table(source, folder, **options):
    annotate.write_rearrangements(source, HUMAN, folder / "out.tsv", compress=False, **options)
    return (folder / "out.tsv").read_text()


def spy(monkeypatch, owner, name, argument):
    """The items of one argument, over all the calls."""
    seen, function = [], getattr(owner, name)

    def noting(*arguments, **keywords):
        seen.extend(arguments[argument])
        return function(*arguments, **keywords)

    monkeypatch.setattr(owner, name, noting)
    return seen


@seeded
@given(st.lists(st.lists(st.integers(0, 40), min_size=1, max_size=12), min_size=1, max_size=20))
def test_each_item_leads_to_the_first_like_it(chunks):
    originals, stream = Originals(), [item for chunk in chunks for item in chunk]
    found = np.concatenate([originals.of(np.array(chunk, np.uint64)) for chunk in chunks])
    assert found.tolist() == [stream.index(item) for item in stream]
    later = [item in stream[i + 1 :] for i, item in enumerate(stream)]
    assert recurring(np.array(stream, np.uint64)).tolist() == later


def test_a_copy_gets_the_rows_that_its_own_alignment_would_give(library, monkeypatch):
    shared = [read(library, threads) for threads in (1, 2)]
    monkeypatch.setattr(reading.Originals, "of", _all_different)
    alone = read(library)
    assert {"IGH", "IGK"} == alone.repertoires.keys()
    assert [word in " ".join(alone.warnings) for word in ("lower-case", "scFv")] == [True, True]
    for each in shared:
        assert (each.fates.tolist(), each.warnings) == (alone.fates.tolist(), alone.warnings)
        for locus, repertoire in alone.repertoires.items():
            for ours, theirs in zip(each.repertoires[locus].reads, repertoire.reads, strict=True):
                assert ours.dtype == theirs.dtype
                assert np.array_equal(ours, theirs)


def _all_different(self, digests):
    self.count += len(digests)
    return np.arange(self.count - len(digests), self.count, dtype=np.uint32)


def test_the_table_is_the_same_whatever_is_reused(library, tmp_path, monkeypatch):
    first = read(library)
    reused = [
        table(library, tmp_path, fates=first.fates, places=found, threads=threads)
        for found, threads in ((first.places, 1), (first.places, 2), (None, 1))
    ]
    monkeypatch.setattr(copies, "_KEPT_CHARACTERS", 0)
    monkeypatch.setattr(annotate, "CHUNK", 1)
    assert reused == [table(library, tmp_path, fates=first.fates)] * 3


def test_no_read_is_aligned_twice_in_a_pass_or_searched_for_twice(tmp_path, monkeypatch):
    monkeypatch.setattr(annotate, "CHUNK", 32)
    monkeypatch.setattr(sample, "CHUNK", 32)
    monkeypatch.setattr(sample, "check_species", lambda *_: None)
    distinct = molecules()[2:12]
    distinct[0] = distinct[0][:30] + distinct[0][33:]
    reads = random.Random(7).sample(distinct * 10, 100)
    (tmp_path / "reads.fa").write_text("".join(f">r\n{read}\n" for read in reads))
    aligned = spy(monkeypatch, Aligner, "align", 1)
    searched = spy(monkeypatch, SeedIndex, "find", 1)
    gapped = spy(monkeypatch, places, "align_gapped", 0)
    with RecordSource([tmp_path / "reads.fa"]) as source:
        first = sample.read_sample(source, HUMAN, ReadOptions())
        assert sorted(aligned) == sorted(searched) == sorted(distinct)
        tried = len(gapped)
        text = table(source, tmp_path, fates=first.fates, places=first.places)
    assert sorted(aligned) == sorted(distinct * 2)
    assert (len(searched), len(gapped)) == (len(distinct), tried)
    assert text.count("M3D") == 10


def test_a_place_serves_for_another_set_of_alleles():
    kept = {name for chain in CHAINS[1:] for name in chain} | {"IGHV1-2*04", "IGHJ4*02"}
    own = Aligner(replace(HUMAN, alleles=tuple(ALLELES[name] for name in sorted(kept))))
    reads = molecules()
    found = Aligner(HUMAN).align(reads).places
    assert (found.seeds.locus >= 0).sum() >= 11
    reused, afresh = (annotate.annotation_text(own.align(reads, p)) for p in (found, None))
    assert reused == afresh
