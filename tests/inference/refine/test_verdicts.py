import random
from dataclasses import fields, replace

import numpy as np
import pytest
from inference.refine.memory import HOT, V, memory, profile
from samples import ALLELES, HUMAN, changed, genotype_of, rearranged, sample_of, simulated
from scipy.special import expit
from scipy.stats import beta, binom

from gls_airr.inference.method import genotype_sample
from gls_airr.inference.refine import filters
from gls_airr.inference.refine.genotyping import Model
from gls_airr.inference.refine.likelihood import FRACTIONS, LEVELS, Counts, Likelihood, level_prior
from gls_airr.inference.refine.parameters import Parameters
from gls_airr.inference.refine.power import smallest_share
from gls_airr.inference.settings import RefineOptions, Settings

NOVEL = changed(V.sequence, 100)


def everything(genotype):
    return {f.allele.name: f for f in (*genotype.called, *genotype.candidates)}


def test_the_likelihood_is_the_binomial_one_of_the_docs():
    p = replace(Parameters(), bin_clones=1e12, pure_bin_clones=1e12)
    likelihood = Likelihood(np.random.default_rng(1).poisson(8, 2000), p)
    carriers, others = np.arange(11.0), np.arange(30.0, 19, -1)
    level, curve, fraction = 25, 1, 15
    prior = np.zeros((len(LEVELS), len(p.saturations)))
    prior[level, curve] = 1
    rise = 1 - np.exp(-p.saturations[curve] * np.append(likelihood.loads, p.reference_load))
    odds, a = np.exp(LEVELS[level]) * rise[:-1] / rise[-1], expit(FRACTIONS[[0, fraction]])[:, None]
    slow = binom.logpmf(carriers, carriers + others, a + (1 - a) * odds / (1 + odds)).sum(axis=1)
    logs = likelihood.by_fraction(Counts(carriers, others), prior)
    assert logs[fraction] - logs[0] == pytest.approx(slow[1] - slow[0], abs=0.01)


@pytest.mark.parametrize(("mean", "concentration"), [(0.001, 100), (0.05, 30), (0.4, 32)])
def test_the_grid_keeps_the_mean_and_the_tail_of_a_beta(mean, concentration):
    prior, levels = level_prior(np.array(mean), np.array(concentration)), expit(LEVELS)
    assert prior @ levels == pytest.approx(mean, rel=0.05)
    edge = expit((LEVELS[32] + LEVELS[33]) / 2)
    exact = beta.logsf(edge, mean * concentration, (1 - mean) * concentration)
    assert np.log(prior[33:].sum()) == pytest.approx(exact, abs=0.5, rel=0.05)


def test_every_parameter_says_what_it_is_and_where_it_came_from():
    assert all(item.metadata["meaning"] and item.metadata["source"] for item in fields(Parameters))


def test_a_filter_leaves_the_probability_alone():
    rng = random.Random(1)
    reads = rearranged(rng, V.name, 30) + rearranged(rng, NOVEL, 12)
    called, held = (
        everything(genotype_of(reads, refinement=RefineOptions(min_novel_clones=least)))[
            "IGHV1-2*02_T116A"
        ]
        for least in (8, 20)
    )
    assert (called.status, called.filters) == ("called", ())
    assert (held.status, held.filters) == ("possible", (filters.FEW_CLONES,))
    assert held.confidence == called.confidence > 0.95


def test_the_confidence_threshold_holds_for_every_known_allele():
    sample = simulated("high-shm", reads=400, v_genes=20)
    for refine in (True, False):
        strict = RefineOptions(min_known_confidence=0.9999)
        genotype = genotype_of(sample.sequences, refinement=strict, refine=refine)
        judged = [f for f in genotype.called if not f.novel and (refine or f.allele.segment == "J")]
        assert judged and min(finding.confidence for finding in judged) >= 0.9999


def test_every_change_in_a_tenth_of_a_gene_s_clones_has_a_verdict():
    spots = dict.fromkeys(range(20, 280, 13), 0.13)
    reads = memory(random.Random(2), V.sequence, 300, gradual=spots)
    bases = np.array([list(read[:280]) for read in reads])
    common = {
        changed(V.sequence, i) for i in range(280) if (bases[:, i] != V.sequence[i]).mean() >= 0.1
    }
    listed = {f.allele.sequence for f in genotype_of(reads).candidates if f.reason and f.filters}
    assert len(common) >= len(spots) and common <= listed


def test_the_search_says_when_it_stops_early():
    rng = random.Random(3)
    sample = sample_of(rearranged(rng, V.name, 30) + rearranged(rng, NOVEL, 12))
    model = Model(parameters=replace(Parameters(), rounds=0))
    genotype = genotype_sample(sample, HUMAN, Settings(), model=model)
    assert any("IGHV1-2 stopped before it was stable" in w for w in genotype.summary["warnings"])
    assert filters.UNSTABLE in everything(genotype)["IGHV1-2*02_T116A"].filters


def test_the_refinement_does_not_alter_its_input():
    primed = ["ACGTACGTACGTACGTACGT" + read[20:] for read in simulated().sequences]
    sample = sample_of(primed)
    before = [array.copy() for array in sample.repertoires["IGH"].reads]
    first, second = (genotype_sample(sample, HUMAN, Settings()) for _ in range(2))
    assert first == second
    assert all(map(np.array_equal, before, sample.repertoires["IGH"].reads))


def test_a_site_s_fraction_stands_beside_other_people_s():
    rng = random.Random(4)
    reads = [*memory(rng, V.sequence, 100, {HOT: 0.45}), *memory(rng, NOVEL, 100, {HOT: 0.45})]
    # Clones with an indel fit no allele, and are not counted at the site.
    reads += rearranged(rng, V.sequence[:150] + V.sequence[154:], 60, 8)
    genotype = genotype_sample(sample_of(reads), HUMAN, Settings(), model=Model(profile()))
    finding = everything(genotype)["IGHV1-2*02_T116A"]
    (site,) = finding.sites
    assert (site.change, site.people, finding.paper_method) == ("T116A", 6, False)
    assert site.fraction == pytest.approx(0.5, abs=0.04)
    assert 0.03 < site.usual < site.usual_high < 0.25


def test_a_gene_that_the_profile_lacks_is_still_genotyped():
    rng, other = random.Random(5), ALLELES["IGHV3-23*01"].sequence
    reads = [read for v in (other, changed(other, 50)) for read in rearranged(rng, v, 40, 3)]
    genotype = genotype_sample(sample_of(reads), HUMAN, Settings(), model=Model(profile()))
    assert {a.sequence for a in genotype.alleles()} == {other, changed(other, 50)}


def test_more_clones_and_a_profile_show_rarer_alleles():
    naive, mutated = np.zeros(1000, int), np.random.default_rng(1).poisson(18, 1000)
    assert smallest_share(naive, 2000) < smallest_share(naive, 50) < 1 < smallest_share(naive, 5)
    assert smallest_share(mutated, 300) < smallest_share(mutated, 300, profiled=False)


def test_a_rare_gene_s_only_allele_may_be_novel():
    rng, novel = random.Random(6), changed(ALLELES["IGHV6-1*01"].sequence, 60, 180)
    reads = rearranged(rng, V.name, 3000) + rearranged(rng, novel, 30)
    assert {allele.sequence for allele in genotype_of(reads).alleles()} == {V.sequence, novel}
