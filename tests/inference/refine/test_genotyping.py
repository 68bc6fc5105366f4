import random
from dataclasses import replace

import pytest
from samples import (
    ALLELES,
    HUMAN,
    changed,
    cores,
    genotype_of,
    novel_names,
    rearranged,
    sample_of,
    simulated,
    true_cores,
)

from gls_airr.inference.method import genotype_sample
from gls_airr.inference.refine import filters
from gls_airr.inference.settings import Settings
from gls_airr.simulation.repertoire import simulate
from gls_airr.simulation.settings import preset

V, OTHER = ALLELES["IGHV1-2*02"], ALLELES["IGHV1-46*01"]


def mixture(*parts, mutations=3):
    rng = random.Random(1)
    return [read for v, count in parts for read in rearranged(rng, v, count, mutations)]


def candidate(genotype, sequence):
    (found,) = (f for f in genotype.candidates if sequence.startswith(f.allele.core))
    return found


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"templates": "kept", "same_template": True, "novel_snps": "1,2,3"},
        {"novel_snps": "15", "novel_indels": "3,-3"},
        {"loci": "IGK", "novel_snps": "2"},
        {"loci": "IGL", "novel_snps": "2"},
        {"mutation_rate": 0.06, "novel_snps": "3,6", "reads": 6000},
        {"novel_snps": "none", "chimera_share": 0.05, "sequencing_error": 0.003, "huge_clones": 3},
    ],
    ids=str,
)
def test_the_true_set_is_found(changes):
    sample = simulated(**{"naive_share": 0.1, **changes})
    assert cores(genotype_of(sample.sequences)) == true_cores(sample)


def test_a_novel_j_is_found():
    sample = simulated(novel_snps="none", novel_j_snps="1", naive_share=0.1)
    found = {allele.sequence for allele in genotype_of(sample.sequences).alleles("J")}
    assert found == {item.allele.sequence for item in sample.genotype.j}


def test_evidence_counts_reads_clones_and_changes():
    novel = V.sequence[:99] + "G" + V.sequence[100:]
    reads = mixture((V.name, 60), (novel, 40), mutations=0)
    genotype = genotype_of(reads + reads[-1:], [f"r{i}|DUPCOUNT=2" for i in range(101)])
    (finding,) = (f for f in genotype.called if f.novel)
    assert (finding.allele.name, finding.aa_changes) == ("IGHV1-2*02_A115G", ("M39V",))
    evidence = finding.evidence
    assert (evidence.reads, evidence.clones, evidence.unmutated) == (82, 40, 40)
    assert (evidence.junctions, evidence.partners, evidence.share) == (40, 1, 0.4)
    assert (evidence.first_position, evidence.last_position) == (1, 320)
    assert finding.confidence > 0.99


def test_a_rare_allele_beside_a_common_one():
    rare = changed(V.sequence, 120)
    naive = mixture((V.name, 1400), (rare, 100), mutations=0)
    memory = mixture((V.name, 560), (rare, 40), mutations=20)
    assert cores(genotype_of(naive + memory)) == {V.core, rare[: len(V.core)]}


def test_an_allele_is_not_called_with_a_base_that_its_clones_lack():
    # One novel allele here has a SNP at a site so hot that most clones have changed it again.
    sample = simulated("high-shm", v_genes=42, seed=49, templates="mixed")
    genotype = genotype_of(sample.sequences)
    assert {f.allele.core for f in genotype.called if f.novel} <= true_cores(sample)
    assert any(filters.OUTVOTED in finding.filters for finding in genotype.candidates)


def test_the_mutations_of_a_large_clone_do_not_spread_through_chimeras():
    mutant = changed(V.sequence, *range(30, 270, 25))
    reads = mixture((V.name, 1500), (mutant, 10), mutations=0) + mixture((mutant, 1)) * 300
    assert cores(genotype_of(reads)) == {V.core}


def test_alleles_that_differ_after_the_cysteine_are_told_apart():
    names = ["IGHV3-30*03", "IGHV3-30*18"]
    assert ALLELES[names[0]].core == ALLELES[names[1]].core
    for carried in (names[:1], names[1:], names):
        genotype = genotype_of(mixture(*((name, 100) for name in carried)))
        assert [allele.name for allele in genotype.alleles("V")] == carried


def test_copies_of_a_few_clones_with_no_junction_are_no_alleles():
    rng = random.Random(1)
    mutants = [changed(V.sequence, *rng.sample(range(20, 260), 4)) for _ in range(3)]
    reads = [v[:280] for v in (V.sequence, *mutants) for _ in range(60 if v in mutants else 30)]
    assert novel_names(genotype_of(reads)) == []


def test_a_chimera_is_known_although_its_first_bases_are_not_read():
    first, second = ALLELES["IGHV4-34*01"], ALLELES["IGHV4-59*01"]
    chimera = first.sequence[:100] + second.sequence[100:]
    reads = mixture((first.name, 600), (second.name, 600), (chimera, 10), mutations=0)
    genotype = genotype_of([*reads[:20], *(read[40:] for read in reads[20:])])
    found = [
        f for f in (*genotype.called, *genotype.candidates) if chimera[40:] in f.allele.sequence
    ]
    assert [f.reason for f in found] == [f"PCR chimera of {first.name} and {second.name}"]


@pytest.mark.parametrize("changes", [{"seed": 2104}, {"seed": 2108, "clone_size": 10}])
def test_a_selected_site_does_not_join_the_snp_of_a_novel_allele(changes):
    sample = simulate(HUMAN, preset("sparse", reads=300, **changes))
    assert cores(genotype_of(sample.sequences)) <= true_cores(sample)


def test_partial_reads_of_two_known_alleles_make_no_mosaic_of_them():
    front, back = ALLELES["IGHV3-30*03"], ALLELES["IGHV3-30*02"]
    whole = mixture((front.name, 120), (back.name, 60), mutations=0)
    reads = [read[:110] + "N" * 110 + read[220:] for read in whole[:120]]
    reads += [read[110:] for read in whole[120:]]
    mosaic = replace(back, name="mosaic", gapped=front.gapped[:120] + back.gapped[120:])
    genotype = genotype_sample(sample_of(reads), HUMAN, Settings(), start=[mosaic])
    assert novel_names(genotype) == []


def test_a_member_is_weighed_again_once_far_members_have_left():
    """The most mutated reads of this one gene put three other genes in the starting set."""
    sample = simulate(HUMAN, preset("sparse", seed=2101, reads=10_000, mutation_rate=0.12))
    assert cores(genotype_of(sample.sequences)) <= true_cores(sample)
