import random
from dataclasses import replace

import pytest
from diploid import D_SHARED, V_FIRST, V_SECOND, V_SHARED, chromosomes, diploid_reads
from samples import ALLELES, HUMAN, changed, sample_of, simulated

from gls_airr.inference.evidence import Evidence
from gls_airr.inference.findings import POSSIBLE, Finding
from gls_airr.inference.genotype import Genotype
from gls_airr.inference.haplotype.feedback import feedback, phase_warnings
from gls_airr.inference.haplotype.gene_maps import gene_map
from gls_airr.inference.haplotype.phasing import infer_haplotypes
from gls_airr.inference.settings import CloneOptions

NO_J = (["IGHJ6*02"],) * 2
D_ANCHOR = ["IGHD3-10*01"], ["IGHD3-10*03"]
TEMPLATE = ALLELES["IGHV3-15*01"]
NOVEL = replace(TEMPLATE, name="IGHV3-15*01_novel", gapped=changed(TEMPLATE.gapped, 150))


def finding(name):
    return Finding(ALLELES[name]) if name in ALLELES else Finding(NOVEL, template=TEMPLATE.name)


def phase(pair, reads=None, only=None, possible=(), **options):
    """The haplotype of a subject whose genotype is known."""
    names = dict.fromkeys(name for side in pair for segment in side for name in segment)
    doubtful = [
        replace(finding(n), status=POSSIBLE, evidence=Evidence(share=0.5)) for n in possible
    ]
    genotype = Genotype(tuple(finding(n) for n in names if n not in possible), tuple(doubtful), {})
    sample = sample_of(reads or diploid_reads(pair, **options))
    return infer_haplotypes(sample, genotype, CloneOptions(), only)[0]


def on(haplotype, side):
    return {
        p.finding.allele.name for p in haplotype.placements if p.finding and p.chromosome == side
    }


def absent(haplotype):
    missing = [p for p in haplotype.placements if p.chromosome and not p.finding]
    return {(p.gene, p.chromosome): p.status for p in missing}


def is_right(haplotype, pair):
    truth = [{name for segment in side for name in segment} for side in pair]
    return [on(haplotype, 1), on(haplotype, 2)] in (truth, truth[::-1])


@pytest.mark.parametrize(
    ("pair", "anchors"),
    [
        (chromosomes(), {"IGHJ6"}),
        (chromosomes(d=D_ANCHOR, j=NO_J), {"IGHD3-10"}),
        (chromosomes(d=D_ANCHOR[::-1]), {"IGHJ6", "IGHD3-10"}),
    ],
)
def test_any_heterozygous_d_or_j_gene_phases_every_allele(pair, anchors):
    haplotype = phase(pair, rate=0.03)
    assert is_right(haplotype, pair) and absent(haplotype) == {}
    assert {anchor.name for anchor in haplotype.anchors} == {*anchors, "3 V genes"}
    assert all(p.confidence >= 0.99 for p in haplotype.placements if p.finding)


def test_chimeras_raise_the_error_rate_and_leave_the_phase():
    pair = chromosomes()
    haplotype = phase(pair, chimeras=0.2, count=3000)
    assert is_right(haplotype, pair) and 0.05 < haplotype.anchors[0].error < 0.15


def test_anchors_can_be_chosen():
    pair = chromosomes(d=D_ANCHOR)
    haplotype = phase(pair, only=["IGHD3-10"])
    assert haplotype.anchors[0].name == "IGHD3-10" and len(haplotype.anchors) == 2
    assert is_right(haplotype, pair)


def test_genes_that_prefer_partners_are_not_taken_for_chromosomes():
    pair = [(V_FIRST[:3], D_SHARED[:1], ["IGHJ4*02"]), (V_FIRST[3:], D_SHARED[1:], ["IGHJ6*02"])]
    haplotype = phase(pair)
    assert haplotype.why_unphased == "no D or J gene has two alleles"
    assert not on(haplotype, 1) and len(on(haplotype, None)) == 11


def test_two_j_alleles_that_each_chromosome_has_are_no_anchor():
    haplotype = phase(chromosomes(j=(["IGHJ6*02", "IGHJ6*03"],) * 2))
    assert not haplotype.anchors and "IGHJ6" in haplotype.why_unphased


def test_an_anchor_that_only_leans_with_some_genes_phases_nothing():
    first, second = ["IGHV1-2*02", "IGHV3-48*01"], ["IGHV4-34*01", "IGHV5-51*01"]
    pair = [(2 * first + second, [], ["IGHJ6*02"]), (first + 2 * second, [], ["IGHJ6*03"])]
    assert not phase(pair).anchors


@pytest.mark.parametrize("count", [20, 60, 150])
def test_few_clones_leave_alleles_unphased_and_place_none_wrongly(count):
    haplotype = phase(chromosomes(), count=count)
    assert not on(haplotype, 1) & (set(V_SECOND) - set(V_FIRST))
    assert not on(haplotype, 2) & (set(V_FIRST) - set(V_SECOND))
    assert absent(haplotype) == {} and (count > 20 or on(haplotype, None))


def test_a_clone_counts_once():
    pair = chromosomes()
    reads = diploid_reads(pair, 600)
    assert phase(pair, reads + reads[:5] * 200) == phase(pair, reads)


def test_deleted_needs_a_well_used_gene_a_block_or_a_run():
    run, block = ["IGHV3-72*01", "IGHV3-73*01", "IGHV3-74*01"], ["IGHV2-70D*04", "IGHV1-69-2*01"]
    lone = ["IGHV1-18*01", "IGHV7-4-1*02"]
    haplotype = phase(chromosomes(v=([*run, *lone], block), d=(["IGHD3-22*01"], [])), count=3000)

    deleted = [(name[:-3], 2) for name in (*run, lone[0], "IGHD3-22*01")]
    deleted += [(name[:-3], 1) for name in block]
    assert absent(haplotype) == {
        **dict.fromkeys(deleted, "deleted"),
        ("IGHV7-4-1", 2): "not expressed",
    }


def test_a_gene_that_is_weak_on_one_chromosome_is_not_deleted():
    pair = chromosomes(v=(["IGHV1-18*01"] * 8, []))
    pair[1] = ([*V_SECOND * 2, "IGHV1-18*01"], *pair[1][1:])
    assert "deleted" not in absent(phase(pair, count=3000)).values()


def test_a_possible_allele_is_not_taken_for_a_deletion():
    pair = chromosomes(v=([TEMPLATE.name], [NOVEL.sequence]))
    assert absent(phase(pair, possible=[NOVEL.sequence])) == {("IGHV3-15", 2): "not expressed"}


def with_genes(keep):
    """A homozygous subject with those of the well-used V genes that `keep` accepts."""
    genes = sorted(filter(keep, gene_map("human", "IGH").well_used))
    first = {allele.gene: allele.name for allele in HUMAN.select("V")[::-1]}
    return [([first[gene] for gene in genes if gene in first], D_SHARED, ["IGHJ4*02"])] * 2


def test_only_a_deep_sample_shows_that_both_chromosomes_lack_a_gene():
    pair = with_genes(lambda gene: gene != "IGHV5-10-1")
    reads = diploid_reads(pair, 2600)
    gone = [(gene, side) for gene in ("IGHV5-10-1", "IGHV3-64D") for side in (1, 2)]
    assert absent(phase(pair, reads)) == dict.fromkeys(gone, "deleted")
    assert absent(phase(pair, reads[:500])) == {}


@pytest.mark.parametrize("lost", ["IGHV2", "IGHV5", ("IGHV3-1", "IGHV3-2", "IGHV3-7")])
def test_genes_that_the_primers_missed_are_not_deleted(lost):
    assert absent(phase(with_genes(lambda gene: not gene.startswith(lost)), count=2600)) == {}


def test_a_twin_is_named_and_keeps_its_gene_from_seeming_absent():
    haplotype = phase(chromosomes(d=(["IGHD5-5*01"], ["IGHD5-5*01", "IGHD5-18*02"])))
    assert {p.twins for p in haplotype.placements if p.gene == "IGHD5-5"} == {("IGHD5-18",)}
    assert "IGHD5-18*02" in on(haplotype, 2) - on(haplotype, 1) and absent(haplotype) == {}


def test_two_alleles_on_one_chromosome_are_a_duplication():
    haplotype = phase(chromosomes(v=(["IGHV1-69*01", "IGHV1-69*06"], ["IGHV1-69*02"])))
    doubled = {(p.finding.allele.name, p.chromosome) for p in haplotype.placements if p.duplicated}
    assert doubled == {("IGHV1-69*01", 1), ("IGHV1-69*06", 1)}


@pytest.mark.parametrize(
    ("first", "second", "brief"),
    [
        ([TEMPLATE.name], [NOVEL.sequence], "2 only"),
        ([NOVEL.sequence], [NOVEL.sequence], "both"),
        ([TEMPLATE.name, NOVEL.sequence], [TEMPLATE.name, NOVEL.sequence], "shared"),
    ],
)
def test_a_novel_allele_is_suspect_if_it_goes_where_its_template_goes(first, second, brief):
    haplotype = phase(chromosomes(v=(first, second)))
    assert feedback(haplotype, finding(NOVEL.sequence)).brief == brief
    assert len(phase_warnings([haplotype])) == (brief == "shared")


def test_a_light_chain_is_phased_by_its_j():
    v, j = ["IGKV1-5*01", "IGKV1-5*03"], ["IGKJ2*01", "IGKJ2*04"]
    pair = [([v[side], "IGKV3-20*01"], [], [j[side], "IGKJ1*01"]) for side in (0, 1)]
    assert is_right(phase(pair, count=800), pair)


def test_the_order_of_reads_does_not_matter():
    pair = chromosomes(v=(V_SHARED, []))
    reads = diploid_reads(pair, 600)
    shuffled = random.Random(1).sample(reads, len(reads))
    assert phase(pair, reads).placements == phase(pair, shuffled).placements


def test_the_map_names_genes_of_the_reference():
    known = gene_map("human", "IGH")
    genes = {name.partition("*")[0] for a in HUMAN.alleles for name in (a.name, *a.aliases)}
    assert known.well_used <= genes and len(set(known.order)) == len(known.order)
    assert {gene for block in known.blocks for gene in block} <= set(known.order)
    unplaced = {gene for gene in genes if gene[:3] == "IGH"} - set(known.order)
    assert unplaced == {"IGHV3-69-1", "IGHV3-NL1", "IGHV4-NL1"}


@pytest.mark.parametrize("locus", ["TRA", "TRB"])
def test_a_simulated_t_cell_locus_is_phased(locus):
    deletions = {"TRA": "none", "TRB": "TRBV4-3:1"}[locus]
    options = {"v_alleles_per_gene": 2, "j_alleles_per_gene": 2, "j_genes": 60, "v_genes": 12}
    options["min_prevalence_ratio"] = 0.7
    made = simulated(loci=locus, chromosomes=True, deletions=deletions, reads=7000, **options)
    truth = [*made.genotype.v, *made.genotype.d, *made.genotype.j]
    genotype = Genotype(tuple(Finding(item.allele) for item in truth), (), {})
    [haplotype] = infer_haplotypes(sample_of(made.sequences), genotype, CloneOptions())
    sides = [{item.allele.name for item in truth if item.share_of(side)} for side in (1, 2)]
    found = on(haplotype, 1), on(haplotype, 2)
    if not found[0] <= sides[0]:
        sides.reverse()
    assert found[0] <= sides[0] and found[1] <= sides[1]
    assert len(found[0] ^ found[1]) >= 0.7 * len(sides[0] ^ sides[1])
    deleted = [p.gene for p in haplotype.placements if p.status == "deleted"]
    assert deleted == {"TRA": [], "TRB": ["TRBV4-3"]}[locus]
