"""The options about alleles move the genotype as they say."""

import re
from collections import Counter

import numpy as np
import pytest
from Bio.Seq import translate

from gls_airr.errors import UsageError
from gls_airr.reference.loading import load_reference
from gls_airr.simulation.inheritance import draw_genotype
from gls_airr.simulation.repertoire import simulate
from gls_airr.simulation.settings import preset

HUMAN = load_reference("human")


def genotype(name="low-shm", **changes):
    return draw_genotype(HUMAN, preset(name, **changes))


def novel(alleles):
    return [item for item in alleles if item.novel]


def genes(alleles):
    return Counter(item.allele.gene for item in alleles)


def snps(item):
    pairs = enumerate(zip(item.template.gapped, item.allele.gapped, strict=True), 1)
    return [f"{old}{position}{new}" for position, (old, new) in pairs if old != new]


@pytest.mark.parametrize(("name", "ratio"), [("low-shm", 0.15), ("high-shm", 0.05)])
def test_full_presets_are_the_papers(name, ratio):
    subjects = [genotype(name, seed=seed) for seed in range(60)]
    for subject in subjects:
        assert [len(genes(part)) for part in (subject.v, subject.d, subject.j)] == [42, 22, 6]
        assert sorted(len(snps(item)) for item in novel(subject.v)) == [1, 1, 2, 3, 5, 6]
        shares = [item.prevalence for item in subject.v]
        assert sum(shares) == pytest.approx(1)
        assert ratio <= min(shares) / max(shares) < 3 * ratio
    assert np.mean([len(s.v) for s in subjects]) / 42 == pytest.approx(1.33, abs=0.04)
    assert np.mean([len(s.d) for s in subjects]) / 22 == pytest.approx(1.1, abs=0.04)
    assert {len(s.j) for s in subjects} == {6}


def test_sparse_is_one_known_allele_and_its_novel_ones():
    known, *others = genotype("sparse", novel_snps="1,2", novel_ratio=0.25).v
    assert not known.novel
    assert [item.template for item in others] == [known.allele] * 2
    assert [item.prevalence / known.prevalence for item in others] == pytest.approx([0.25] * 2)


def test_gene_and_allele_counts():
    subject = genotype(
        v_genes=9, d_genes=3, j_genes=2, v_alleles_per_gene=1, d_alleles_per_gene=1, novel_snps="1"
    )
    assert [len(part) for part in (subject.v, subject.d, subject.j)] == [9, 3, 2]
    assert genes(genotype(j_alleles_per_gene=2).j)["IGHJ6"] == 2


def test_v_names_limit_the_alleles():
    subject = genotype(v_names="IGHV1-2,IGHV3-23*01", v_alleles_per_gene=2, novel_snps="none")
    assert genes(subject.v) == {"IGHV1-2": 2, "IGHV3-23": 1}


def test_novel_alleles_are_new_open_and_named_by_their_changes():
    cores = {allele.core for allele in HUMAN.select("V")}
    for item in novel(genotype(novel_snps="1,15,40", loci="IGH,IGK,IGL").v):
        assert item.allele.name == "_".join([item.template.name, *snps(item)])
        assert len(snps(item)) in (1, 15, 40)
        assert item.allele.core not in cores
        stops = [translate(allele.core).count("*") for allele in (item.allele, item.template)]
        assert stops[0] <= stops[1]


def test_snp_positions_and_one_template():
    items = novel(genotype(novel_snps="2,2", snp_positions="55,234", same_template=True).v)
    assert [[snp[1:-1] for snp in snps(item)] for item in items] == [["55", "234"]] * 2
    assert items[0].template == items[1].template
    assert items[0].allele.core != items[1].allele.core


@pytest.mark.parametrize("seed", range(5))
def test_indel_alleles_can_be_rebuilt_from_their_names(seed):
    items = novel(genotype(seed=seed, novel_snps="none", novel_indels="3,-3").v)
    assert sorted(len(i.allele.core) - len(i.template.core) for i in items) == [-3, 3]
    for item in items:
        old, change = item.template.gapped, item.allele.name.removeprefix(item.template.name)
        if found := re.fullmatch(r"_ins(\d+)([ACGT]{3})", change):
            new = old[: int(found[1])] + found[2] + old[int(found[1]) :]
        else:
            first, last = map(int, re.fullmatch(r"_del(\d+)-(\d+)", change).groups())
            new = old[: first - 1] + old[last:]
        assert item.allele.sequence == new.replace(".", "")
        assert item.allele.core[-3:] == item.template.core[-3:]


def test_novel_j():
    (item,) = novel(genotype(novel_j_snps="2").j)
    assert len(snps(item)) == 2
    assert item.allele.name == "_".join([item.template.name, *snps(item)])


@pytest.mark.parametrize(("fate", "kept"), [("kept", 6), ("absent", 0), ("mixed", 3)])
def test_templates(fate, kept):
    alleles = genotype(templates=fate).v
    present = {item.allele for item in alleles}
    assert sum(item.template in present for item in novel(alleles)) == kept


def test_no_novel_allele():
    assert {item.allele for item in genotype(novel_snps="none").v} <= set(HUMAN.alleles)


def test_subjects_can_share_novel_alleles():
    pool = {item.allele for item in novel(genotype(seed=99, novel_seed=7).v)}
    cohort = [genotype(seed=seed, novel_seed=7, novel_carriage=0.5) for seed in range(12)]
    carried = Counter(item.allele for subject in cohort for item in novel(subject.v))
    assert set(carried) == pool
    assert carried.total() / (12 * 6) == pytest.approx(0.5, abs=0.15)
    assert len({frozenset(genes(subject.v)) for subject in cohort}) == 12


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"loci": "IGX"}, "--loci takes"),
        ({"novel_snps": "1,x"}, "--novel-snps takes whole numbers"),
        ({"novel_snps": "0"}, "at least 1 SNP"),
        ({"novel_indels": "2"}, "--novel-indels takes"),
        ({"snp_positions": "5"}, "fewer positions"),
        ({"snp_positions": "400-500"}, "cannot make the novel IGHV"),
        ({"v_names": "IGHV9-99"}, "has no IGHV9-99"),
        ({"templates": "gone"}, "--templates takes"),
        ({"mutation_rate": 2.0}, "--mutation-rate must be at most"),
    ],
)
def test_impossible_settings(changes, message):
    with pytest.raises(UsageError, match=message):
        genotype(**changes)


def test_novel_ends_differ_at_the_chosen_base_alone():
    drawn = genotype(novel_snps="none", novel_v_ends="1,5", novel_j_starts="2")

    def places(item):
        pairs = zip(item.allele.sequence, item.template.sequence, strict=True)
        return [i for i, (new, old) in enumerate(pairs) if new != old]

    from_end = [[len(item.allele.sequence) - i for i in places(item)] for item in novel(drawn.v)]
    assert sorted(from_end) == [[1], [5]]
    assert list(map(places, novel(drawn.j))) == [[1]]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"deletions": "IGHV1-8"}, "takes GENE:1"),
        ({"duplications": "IGKV1-5:1"}, "no gene of IGH"),
        ({"deletions": "IGHV1-8:both", "duplications": "IGHV1-8:2"}, "deleted and duplicated"),
        ({"deletions": ",".join(f"IGHJ{n}:1" for n in range(1, 7))}, "a chromosome no IGHJ"),
        ({"novel_v_ends": "0"}, "from 1"),
        ({"novel_v_ends": "40"}, "cannot make the novel IGHV"),
    ],
)
def test_impossible_chromosomes_and_ends_are_refused(changes, message):
    with pytest.raises(UsageError, match=message):
        genotype(**changes)


def test_t_cell_loci_draw_their_own_genes_and_do_not_mutate():
    alone = genotype(loci="TRD", novel_snps="none")
    assert {"TRDV1", "TRAV14/DV4"} <= set(genes(alone.v)) and all("DV" in g for g in genes(alone.v))
    sample = simulate(HUMAN, preset("high-shm", loci="IGH,TRA,TRB", reads=300, clone_size=2))
    pairs = zip(sample.truth["locus"], sample.truth["v_mutation_count"], strict=True)
    assert {locus for locus, count in pairs if count != "0"} == {"IGH"}
    assert set(sample.truth["locus"]) == {"IGH", "TRA", "TRB"}
