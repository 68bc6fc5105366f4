"""The default's accuracy on small simulated subjects. It needs none of the public samples."""

import pytest
from samples import HUMAN, genotype_of, simulated

from gls_airr.comparison.scoring import score_set

NAIVE = {"naive_share": 0.95, "mutation_rate": 0.002, "novel_snps": "1,1,2", "reads": 2000}
# Next to no clone is lightly mutated, and each gene has selected sites that look like SNPs.
SWITCHED = {"mutation_rate": 0.07, "load_spread": 0.45, "novel_snps": "1,2,3", "reads": 5000}
# Of nine. The filter `outvoted_base` leaves the others as possible, for want of such clones.
CALLED_AT_LEAST = 5


def inferred(**settings):
    subject = simulated(sequencing_error=0.001, templates="mixed", **settings)
    genotype = genotype_of(subject.sequences)
    called = {allele.name: allele.sequence for allele in genotype.alleles("V")}
    likely = {f.allele.name for f in genotype.candidates if f.confidence > 0.9}
    return score_set(subject.truth_v, called, HUMAN), likely


@pytest.mark.parametrize("seed", [1, 2])
def test_naive_cells_give_the_whole_set(seed):
    score, _ = inferred(seed=seed, **NAIVE)
    assert (score.missing, score.spurious, len(score.novel_correct)) == ((), (), 3)


def test_switched_cells_give_the_novel_alleles_and_no_false_one():
    results = [inferred(seed=seed, **SWITCHED) for seed in (1, 2, 3)]
    for score, likely in results:
        assert score.spurious == ()
        assert set(score.missing) <= set(score.novel_missing) & likely
    assert sum(len(score.novel_correct) for score, _ in results) >= CALLED_AT_LEAST
