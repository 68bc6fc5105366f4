import random

import numpy as np
import pytest
from samples import ALLELES, changed, cores, genotype_of, rearranged, sample_of

from gls_airr.errors import InputError
from gls_airr.inference.paper.initial_removal import prune_reference
from gls_airr.inference.paper.mutation_accumulation import build_bins
from gls_airr.inference.paper.tables import read_bins, write_bins
from gls_airr.inference.settings import BinOptions, PruneOptions

V = ALLELES["IGHV1-2*02"]


def reads(*alleles, count=1500):
    rng = random.Random(1)
    return [read for allele in alleles for read in rearranged(rng, allele, count, 20)]


def core(sequence):
    return sequence[: len(sequence) - 8]


def test_pruning_keeps_the_commonest_of_each_group():
    rng = random.Random(2)
    counts = {"IGHV1-2*02": 30, "IGHV1-2*04": 50, "IGHV3-23*01": 40, "IGHV6-1*01": 1}
    mixed = [read for name, count in counts.items() for read in rearranged(rng, name, count)]
    kept = prune_reference(sample_of(mixed).repertoires["IGH"], PruneOptions(min_prevalence=0.02))
    assert [allele.name for allele in kept] == ["IGHV1-2*04", "IGHV3-23*01"]


@pytest.mark.parametrize("places", [(100,), (40, 200), (30, 90, 150, 210, 250)])
def test_a_novel_allele_is_found_beside_its_template(places):
    novel = changed(V.sequence, *places)
    assert cores(genotype_of(reads(V.name, novel), refine=False)) == {V.core, core(novel)}


def test_an_absent_template_is_removed():
    novel = changed(V.sequence, 40, 200)
    genotype = genotype_of(reads(novel), refine=False)
    assert cores(genotype) == {core(novel)}
    assert "template" in next(f.reason for f in genotype.candidates if f.allele == V)


def test_a_pruned_allele_comes_back_under_its_own_name():
    genotype = genotype_of(reads(V.name, "IGHV1-2*04"), refine=False)
    assert [allele.name for allele in genotype.alleles("V")] == [V.name, "IGHV1-2*04"]


def test_clustering_finds_what_the_fits_cannot():
    far = changed(V.sequence, *range(20, 280, 17))
    deleted = V.sequence[:45] + V.sequence[48:]
    rng = random.Random(3)
    mixed = [read for v in (V.name, far, deleted) for read in rearranged(rng, v, 200, 3)]
    assert cores(genotype_of(mixed, refine=False)) == {V.core}
    assert cores(genotype_of(mixed, refine=False, cluster=True)) == {
        *(V.core, core(far), core(deleted))
    }


def test_bins_count_bases_by_load_and_survive_a_file(tmp_path):
    (read,) = rearranged(random.Random(4), V.name, 1)
    repertoire = sample_of([read, changed(read, 0), changed(read, 0, 5)]).repertoires["IGH"]
    (bins,) = build_bins(repertoire, [V], np.ones(3, bool), BinOptions())
    assert bins.counts[0, :3].tolist() == [[0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 1, 0]]
    assert bins.mutated.sum(axis=0)[:3].tolist() == [0, 1, 2]
    write_bins(tmp_path / "bins.tsv", [bins])
    (again,) = read_bins(tmp_path / "bins.tsv", [V])
    assert np.array_equal(again.counts, bins.counts) and again.positions == bins.positions
    with pytest.raises(InputError, match=r"line 2: 'IGHV1-2\*02' is not in the V set"):
        read_bins(tmp_path / "bins.tsv", [ALLELES["IGHV3-23*01"]])
