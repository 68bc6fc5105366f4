"""Each rule of the model has a case that is right with it, and wrong without it."""

import random
from functools import cache

import pytest
from inference.refine.memory import HOT, V, memory, profile
from samples import ALLELES, HUMAN, changed, random_bases, rearranged, sample_of

from benchmarks.accuracy.rules import RULES, without
from gls_airr.inference.method import genotype_sample
from gls_airr.inference.refine import filters, hypotheses
from gls_airr.inference.refine.genotyping import Model
from gls_airr.inference.settings import Settings

OTHER, J = ALLELES["IGHV1-46*01"], ALLELES["IGHJ4*02"].sequence
GENES = "IGHV1-2*02", "IGHV2-5*02", "IGHV3-23*01", "IGHV4-34*01", "IGHV5-51*01", "IGHV6-1*01"
CASES = {}


def case(rule, *people):
    """A case gives its reads, and a check of their genotype. `people` choose a profile."""

    def register(build):
        CASES[rule] = cache(lambda: build(random.Random(1))), people
        return build

    return register


def naive(rng, *parts, mutations=0):
    return [read for v, count in parts for read in rearranged(rng, v, count, mutations)]


def finding(genotype, sequence):
    found = (f for f in (*genotype.called, *genotype.candidates) if f.allele.sequence == sequence)
    return next(found, None)


def confidence(genotype, sequence):
    return found.confidence if (found := finding(genotype, sequence)) else 0


def explained(sequence, reason):
    """The sequence is listed as unlikely, for this reason."""

    def check(genotype):
        found = finding(genotype, sequence)
        return bool(found and found.confidence < 0.5 and found.reason == reason)

    return check


def doubted(sequence, limit=0.5):
    return lambda genotype: confidence(genotype, sequence) < limit


def filtered(sequence, name):
    return lambda genotype: name in finding(genotype, sequence).filters


@case("the profile", (0.45,) * 6)
def an_allele_beside_a_selected_site_in_memory_cells(rng):
    novel = changed(V.sequence, 100)
    reads = [*memory(rng, V.sequence, 100, {HOT: 0.45}), *memory(rng, novel, 70, {HOT: 0.45})]
    return reads, lambda genotype: {a.sequence for a in genotype.alleles()} == {V.sequence, novel}


@case("a site's spread between people", (0.02, 0.1, 0.03, 0.2, 0.3, 0.05, 0.25, 0.15, 0.35, 0.04))
def a_site_that_varies_between_people(rng):
    return memory(rng, V.sequence, 500, {HOT: 0.5}), doubted(changed(V.sequence, HOT))


@case("fitted trust", (0.45,) * 6)
def a_library_with_other_hot_spots(rng):
    genes = [ALLELES[name].sequence for name in ("IGHV1-2*02", "IGHV1-46*01", "IGHV1-18*01")]
    spots = dict.fromkeys(range(12, 280, 7), 0.2)
    reads = [read for v in genes for read in memory(rng, v, 200, gradual=spots, loads=(4, 8))]
    return reads, lambda genotype: genotype.summary["profile"]["trust"]["IGH"] <= 0.25


@case("fitted widening", (0.45,) * 6)
def a_library_that_strays_from_the_profile_at_every_site(rng):
    spots = {place: rng.uniform(0, 0.1) for place in range(280)} | {40: 0.3}
    reads = memory(rng, V.sequence, 600, {HOT: 0.45}, spots, loads=(5, 9))
    return reads, doubted(changed(V.sequence, HOT), 0.01)


@case("selected sites")
def genes_that_each_have_selected_sites(rng):
    reads = []
    for name in GENES:
        sites = {place: rng.uniform(0.2, 0.45) for place in rng.sample(range(30, 270), 4)}
        reads += memory(rng, ALLELES[name].sequence, 350, sites, loads=(0, 30))
        reads += memory(rng, ALLELES[name].sequence, 150, sites, loads=(0, 0))
    reads += memory(rng, ALLELES["IGHV7-4-1*02"].sequence, 200, {HOT: 0.4})
    return reads, doubted(changed(ALLELES["IGHV7-4-1*02"].sequence, HOT), 0.02)


@case("unseen selected sites")
def one_selected_site_and_no_light_clone(rng):
    return memory(rng, V.sequence, 400, {HOT: 0.45}), doubted(changed(V.sequence, HOT), 0.1)


@case("linked SNPs before the fit")
def many_novel_alleles_in_mutated_cells(rng):
    reads, true = [], set()
    for name in GENES:
        for v in (
            ALLELES[name].sequence,
            changed(ALLELES[name].sequence, *rng.sample(range(270), 3)),
        ):
            reads += memory(rng, v, 100, loads=(0, 25))
            true.add(v)
    v = ALLELES["IGHV7-4-1*02"].sequence
    reads += [*memory(rng, v, 100, loads=(1, 25)), *memory(rng, changed(v, 90), 100, loads=(1, 25))]
    return reads, lambda genotype: confidence(genotype, changed(v, 90)) > 0.5


@case("loss of carriers", (0.12,) * 4)
def an_allele_whose_base_mutates_back(rng):
    novel, reads = changed(V.sequence, HOT), []
    for load, share in ((5, 0.5), (12, 0.42), (20, 0.36), (30, 0.3)):
        for v, count in ((novel, share), (V.sequence, 1 - share)):
            reads += memory(rng, v, int(150 * count), loads=(load, load + 2))
    return reads, lambda genotype: confidence(genotype, novel) > 0.95


@case("capped bins")
def a_common_error_in_a_deep_sample(rng):
    error = changed(V.sequence, 120)
    return naive(rng, (V.name, 9000), (error, 470)), doubted(error)


@case("pooled loads of distant genes")
def a_gene_that_only_memory_cells_use(rng):
    reads = naive(rng, (V.name, 3000)) + memory(rng, ALLELES["IGHV6-1*01"].sequence, 400)
    return reads, lambda genotype: "IGHV6-1" in {allele.gene for allele in genotype.alleles()}


@case("linked mutations", (0.45,) * 6)
def two_neighbouring_bases_that_mutate_together(rng):
    pair = changed(V.sequence, 100, 101)
    reads = memory(rng, V.sequence, 30, {HOT: 0.45}) + memory(rng, pair, 13, {HOT: 0.45})
    return reads, doubted(pair, 0.04)


@case("bases known in the family")
def a_base_that_another_allele_of_the_gene_has(rng):
    v, sibling = V.sequence, ALLELES["IGHV1-2*05"].sequence
    known = {allele.sequence for allele in HUMAN.alleles}
    mixed = [v[:i] + base + v[i + 1 :] for i, base in enumerate(sibling[:285])]
    recombined = next(each for each in mixed if each not in known)
    unheard = changed(v, 42)
    reads = naive(rng, (v, 6), (recombined, 3), (unheard, 3))
    return reads, lambda g: confidence(g, recombined) > 5 * confidence(g, unheard)


@case("further alleles of a gene")
def a_third_allele_in_a_few_clones(rng):
    names = "IGHV1-2*02", "IGHV1-2*04", "IGHV1-2*06"
    reads = naive(rng, *zip(names, (30, 30, 4), strict=True))
    return reads, doubted(ALLELES[names[2]].sequence)


@case("rival sequences")
def a_novel_allele_with_one_base_in_doubt(rng):
    novel = changed(V.sequence, 30, 60, 90, 120, 200)
    reads = memory(rng, V.sequence, 100, loads=(0, 20)) + memory(rng, novel, 25, {150: 0.7})
    return reads, doubted(changed(novel, 150))


@case("sequencing error")
def a_neighbour_in_two_percent(rng):
    error = changed(V.sequence, 120)
    return naive(rng, (V.name, 3000), (error, 60)), explained(error, hypotheses.ERROR)


@case("stray reads")
def a_trickle_of_a_distant_sequence(rng):
    stray = changed(V.sequence, 40, 120, 200)
    return naive(rng, (V.name, 3000), (stray, 12)), explained(stray, hypotheses.STRAY)


@case("another person's cells")
def a_known_allele_in_two_percent(rng):
    other = ALLELES["IGHV1-2*05"].sequence
    return naive(rng, (V.name, 600), (other, 10)), explained(other, hypotheses.FOREIGN)


@case("slipped bases")
def a_slipped_homopolymer_in_j(rng):
    reads, slipped = naive(rng, (V.name, 1000)), J.replace("TGGGGCCAGGG", "TGGGCCAGGGG")
    reads[:60] = [read.replace(J[10:], slipped[10:]) for read in reads[:60]]
    return reads, explained(slipped, hypotheses.SLIPPAGE)


@case("trimming")
def a_change_in_the_last_bases(rng):
    trimmed = V.sequence[:287] + "C" + V.sequence[288:]
    return naive(rng, (V.name, 900), (trimmed, 80)), explained(trimmed, hypotheses.TRIMMING)


@case("chimeras")
def one_gene_and_then_another(rng):
    chimera = V.sequence[:150] + OTHER.sequence[150:]
    reads = naive(rng, (V.name, 1000), (OTHER.name, 1000), (chimera, 35), mutations=3)
    return reads, explained(chimera, hypotheses.CHIMERA.format(f"{V.name} and {OTHER.name}"))


@case("expanded clones")
def a_clone_whose_junction_has_drifted(rng):
    mutant = changed(V.sequence, 50, 120)
    clone = [mutant + random_bases(rng, 30) + J for _ in range(60)]
    return naive(rng, (V.name, 200), mutations=3) + clone, explained(mutant, hypotheses.EXPANSION)


@case("indels")
def a_recurring_deletion(rng):
    deleted = V.sequence[:90] + V.sequence[93:]
    reads = naive(rng, (V.name, 400), (deleted, 24), mutations=2)
    return reads, lambda genotype: [allele.name for allele in genotype.alleles()] == [V.name]


@case("last bases of V")
def alleles_that_differ_after_the_cysteine(rng):
    names = ["IGHV3-30*03", "IGHV3-30*18"]
    # With no J, the model of trimming has no junction to judge.
    reads = [read[:310] for read in naive(rng, *((name, 100) for name in names))]
    return reads, lambda genotype: [allele.name for allele in genotype.alleles()] == names


@case("filter `recurrent_change`")
def one_rare_change_in_several_genes(rng):
    genes = [ALLELES[name].sequence for name in ("IGHV1-2*02", "IGHV1-46*01", "IGHV1-18*01")]
    reads = naive(rng, *(part for v in genes for part in ((v, 450), (changed(v, 60), 55))))
    return reads, filtered(changed(genes[0], 60), filters.RECURRENT)


@case("filter `outvoted_base`")
def a_novel_allele_whose_clones_mostly_have_another_base(rng):
    novel = changed(V.sequence, 30, 60, 90, 120, 200)
    reads = memory(rng, V.sequence, 100) + memory(rng, novel, 60, gradual={150: 0.62})
    return reads, filtered(novel, filters.OUTVOTED)


@case("filter `no_junctions`")
def reads_that_end_before_the_junction(rng):
    mutant = changed(V.sequence, 50, 120)
    reads = [read[:280] for read in naive(rng, (V.name, 400), (mutant, 50), mutations=1)]
    return reads, filtered(mutant, filters.NO_JUNCTIONS)


@pytest.mark.parametrize("rule", RULES)
def test_a_rule_earns_its_place(rule):
    build, people = CASES[rule]
    reads, is_right = build()
    sample, model = sample_of(reads), Model(profile(*people) if people else None)
    assert is_right(genotype_sample(sample, HUMAN, Settings(), model=model))
    assert not is_right(genotype_sample(sample, HUMAN, Settings(), model=without(rule, model)))
