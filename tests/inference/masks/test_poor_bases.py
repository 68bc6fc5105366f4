"""Bases of low quality are no evidence, and cost neither alleles nor clones."""

import random

import pytest
from mates import fastq
from samples import ALLELES, HUMAN, changed, cores, novel_names, rearranged, write_rows

from gls_airr.alignment.fates import record_counts
from gls_airr.bases import reverse_complement
from gls_airr.errors import InputError
from gls_airr.formats.records import RecordSource
from gls_airr.inference.method import genotype_sample
from gls_airr.inference.sample import read_sample
from gls_airr.inference.settings import ReadOptions, Settings

V = ALLELES["IGHV3-23*01"]


def poor_at(read, *places):
    return read, "".join("+" if place in places else "I" for place in range(len(read)))


def sample_at(path, **options):
    with RecordSource([path]) as source:
        return read_sample(source, HUMAN, ReadOptions(**options))


def sample_of(folder, reads, **options):
    (folder / "reads").write_text(fastq(reads, range(len(reads))))
    return sample_at(folder / "reads", **options)


def genotype(sample):
    return genotype_sample(sample, HUMAN, Settings())


def misread():
    reads = rearranged(random.Random(1), V.name, 200, 1)
    return [poor_at(changed(r, 100), 100) if n % 2 else poor_at(r) for n, r in enumerate(reads)]


@pytest.mark.parametrize("turned", [False, True])
def test_a_base_that_is_often_misread_is_no_allele(tmp_path, turned):
    reads = [(reverse_complement(r), q[::-1]) if turned else (r, q) for r, q in misread()]
    assert cores(genotype(sample_of(tmp_path, reads))) == {V.core}
    assert len(novel_names(genotype(sample_of(tmp_path, reads, min_quality=10)))) == 1


def test_a_tables_qualities_are_used_if_they_fit_the_read(tmp_path):
    for quality, novel in ((str, 0), (lambda _: "!low", 1)):
        rows = [{"sequence": read, "quality": quality(scores)} for read, scores in misread()]
        sample = sample_at(write_rows(tmp_path / "table", rows))
        assert len(novel_names(genotype(sample))) == novel


def test_reads_with_too_few_good_bases_are_counted(tmp_path):
    reads = [poor_at(r, *range(10, 300)) for r in rearranged(random.Random(1), V.name, 3)]
    counts = record_counts(sample_of(tmp_path, reads + misread()).fates)
    assert (counts["used"], counts["low_quality"]) == (200, 3)
    with pytest.raises(InputError, match="too few bases reach --min-quality"):
        sample_of(tmp_path, reads)


def test_copies_in_which_a_snp_is_blanked_do_not_hide_it(tmp_path):
    novel = changed(V.sequence, 100)
    clones = rearranged(random.Random(1), novel, 60)
    reads = [poor_at(read, place) for read in clones for place in (30, 100, 200)]
    assert cores(genotype(sample_of(tmp_path, reads))) == {changed(V.core, 100)}


def test_copies_of_a_light_chain_are_one_clone_wherever_they_are_blanked(tmp_path):
    clones = rearranged(random.Random(1), "IGKV1-5*03", 60, j="IGKJ1*01")
    reads = [poor_at(changed(read, place), place) for read in clones for place in (30, 100, 200)]
    assert genotype(sample_of(tmp_path, reads)).summary["loci"]["IGK"]["clones"] == 60


def test_copies_that_end_before_the_junction_are_no_allele(tmp_path):
    rng = random.Random(1)
    whole = [read for read in rearranged(rng, V.name, 60, 3) for _ in range(3)]
    reads = list(map(poor_at, whole + [changed(V.sequence, 40, 100)[:150]] * 100))
    assert cores(genotype(sample_of(tmp_path, reads))) == {V.core}
