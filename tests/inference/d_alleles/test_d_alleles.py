import random
from dataclasses import replace

import numpy as np
import pytest
from diploid import D_SHARED, V_FIRST, bases, chromosomes, diploid_reads, rearrangement
from samples import ALLELES, HUMAN, changed, rearranged, sample_of

from gls_airr.bases import OUTSIDE, decode, encode
from gls_airr.inference.clones import find_clones
from gls_airr.inference.d_alleles.genotyping import infer_d, personal_d_set
from gls_airr.inference.d_alleles.junctions import Junctions, junctions_of
from gls_airr.inference.d_alleles.likelihood import PLACE, TRIM, DModel, coverage
from gls_airr.inference.findings import CALLED, Finding
from gls_airr.inference.genotype import Genotype
from gls_airr.inference.settings import RefineOptions, Settings

NOVEL = changed(bases("IGHD3-9*01"), 14)


def findings(reads, **settings):
    repertoire, chosen = sample_of(reads).repertoires["IGH"], Settings(**settings)
    return infer_d(repertoire, find_clones(repertoire, chosen.clones), chosen)


def called(found):
    return {f.allele.sequence: f for f in found if f.status == CALLED}


def personal(found):
    kept = (Finding(ALLELES[V_FIRST[0]]), *called(found).values())
    genotype = Genotype(kept, tuple(f for f in found if f.status != CALLED), {})
    return {allele.name for allele in personal_d_set(HUMAN, genotype)}


def test_the_ratio_is_the_sum_over_every_trimming():
    allele, rate = ALLELES["IGHD6-19*01"], 0.02
    d, read = allele.sequence, "CC" + changed(allele.sequence, 9)[3:-2] + "TT"
    row = np.full((1, 96), OUTSIDE, np.uint8)
    row[0, 10 : 10 + len(read)] = encode(read)
    model = DModel(Junctions(np.zeros(1, int), row, np.array([rate])))
    total = 0.0
    for first in range(1, len(d)):
        for last in range(first, len(d)):
            term = PLACE * (1 - TRIM) ** 2 * TRIM ** (first + len(d) - 1 - last)
            for i in range(first, last + 1):
                term *= 4 * (1 - rate) if read[i - 1] == d[i] else 4 * rate / 3
            total += term
    assert model.ratio(allele)[0] == pytest.approx(total)
    placed = model.place(allele)
    inside, outside = coverage(placed)
    assert (inside * placed.emissions + outside).ravel() == pytest.approx(total)


def test_a_junction_leaves_out_the_bases_of_v_and_j():
    between = "CCCCCCCCGGGGTTTTCCCCCC"
    repertoire = sample_of([bases("IGHV1-2*02") + between + bases("IGHJ4*02")]).repertoires["IGH"]
    assert decode(junctions_of(repertoire, np.arange(1)).bases[0]).strip(".") == between


@pytest.mark.parametrize("rate", [0, 0.05])
def test_known_and_novel_alleles_are_found_and_no_others(rate):
    own = (["IGHD3-10*01", "IGHD3-9*01", "IGHD2-2*01"], ["IGHD3-10*03", NOVEL, "IGHD2-2*02"])
    found = called(findings(diploid_reads(chromosomes(d=own), 3000, rate=rate)))
    assert set(found) == {bases(name) for name in (*D_SHARED, *own[0], *own[1])}
    novel = found[NOVEL]
    assert (novel.allele.name, novel.template) == ("IGHD3-9*01_T15A", "IGHD3-9*01")
    assert novel.confidence > 0.99 and 0.4 < novel.evidence.share < 0.6
    assert 200 < novel.evidence.clones < 300 and novel.evidence.partners == 6


def test_a_novel_allele_with_two_changes_replaces_its_template():
    novel = changed(bases("IGHD3-22*01"), 12, 18)
    found = called(findings(diploid_reads(chromosomes(d=([novel], [novel])), 1000)))
    assert set(found) == {novel, *map(bases, D_SHARED)}
    assert found[novel].changes == ("T13A", "T19A")


def test_mutants_between_two_alleles_of_a_gene_are_no_third():
    known = bases("IGHD3-22*01")
    novel, rng = changed(known, 12, 18), random.Random(6)
    ds = rng.choices([known, novel, changed(known, 12)], [62, 31, 7], k=1500)
    reads = [rearrangement(rng, rng.choice(V_FIRST), d, "IGHJ4*02", rng.random() / 12) for d in ds]
    assert set(called(findings(reads))) == {known, novel}


def test_the_papers_method_alone_calls_no_novel_d():
    reads = diploid_reads(chromosomes(d=(["IGHD3-9*01"], [NOVEL])), 1000)
    assert not any(finding.novel for finding in findings(reads, refine=False))


def test_the_users_thresholds_decide_what_is_called():
    reads = diploid_reads(chromosomes(d=(["IGHD3-9*01"], [NOVEL])), 100)
    reads += diploid_reads([(V_FIRST, ["IGHD1-7*01"], ["IGHJ4*02"])], 1)

    def kept(**thresholds):
        return called(findings(reads, refinement=RefineOptions(**thresholds)))

    lax = kept(min_known_confidence=0.05, min_novel_confidence=0.05, min_novel_clones=1)
    known = [f for f in lax.values() if not f.novel]
    assert min(f.confidence for f in known) < 0.9999 and NOVEL in lax
    sure = kept(min_known_confidence=0.9999, min_novel_clones=100)
    assert set(sure) == {f.allele.sequence for f in known if f.confidence >= 0.9999} != set()
    common = kept(min_known_clones=20, min_novel_clones=100)
    assert set(common) == {f.allele.sequence for f in known if f.evidence.clones >= 20} != set()


def test_a_hot_spot_is_not_an_allele():
    rng, reads = random.Random(2), []
    for _ in range(2000):
        rate = 0.1 * rng.random()
        d = NOVEL if rng.random() < 8 * rate else "IGHD3-9*01"
        reads.append(rearrangement(rng, rng.choice(V_FIRST), d, "IGHJ4*02", rate))
    found = findings(reads)
    assert NOVEL in {f.allele.sequence for f in found}
    assert set(called(found)) == {bases("IGHD3-9*01")}


def test_the_mutation_of_one_large_clone_is_not_an_allele():
    rng = random.Random(3)
    founder = rearrangement(rng, "IGHV1-2*02", NOVEL, "IGHJ4*02")
    clone = [changed(founder, *rng.sample(range(len(founder)), 15)) for _ in range(300)]
    others = diploid_reads(chromosomes(d=(["IGHD3-9*01"], ["IGHD3-9*01"])), 200)
    assert not any(f.novel for f in called(findings(clone + others)).values())


def test_trimming_at_one_place_does_not_make_an_allele_of_added_bases():
    short = bases("IGHD2-2*01")[:-3]
    rng = random.Random(4)
    reads = [
        bases(rng.choice(V_FIRST)) + "".join(rng.choices("ACGT", k=rng.randint(3, 12))) + d
        for d in rng.choices([short, bases("IGHD2-2*01")], [3, 1], k=1500)
    ]
    reads = [
        r + "".join(rng.choices("ACGT", k=rng.randint(4, 12))) + bases("IGHJ4*02") for r in reads
    ]
    assert set(called(findings(reads))) == {bases("IGHD2-2*01")}


def test_random_junctions_show_no_allele():
    assert called(findings(rearranged(random.Random(5), "IGHV1-2*02", 2000))) == {}


def test_the_reference_stands_in_for_genes_that_few_reads_cannot_judge():
    found = findings(diploid_reads(chromosomes(d=(["IGHD3-10*03"],) * 2), 60))
    names = personal(found)
    assert {"IGHD3-10*03", "IGHD1-26*01"} <= names and "IGHD3-10*01" not in names
    assert bases("IGHD1-26*01") not in called(found)
    ruled_out = [f if f.status == CALLED else replace(f, confidence=0) for f in found]
    assert personal(ruled_out) == {*D_SHARED, "IGHD3-10*03"}


def test_reads_that_end_before_j_give_no_finding():
    assert findings([bases("IGHV1-2*02")] * 5) == []
