"""The result must not depend on how loci and families are shared out over the cores."""

import pytest
from samples import HUMAN, sample_of, simulated

from gls_airr.inference import spreading
from gls_airr.inference.method import genotype_sample
from gls_airr.inference.refine import genotyping
from gls_airr.inference.settings import Settings


def inferred(threads):
    heavy = simulated(reads=900, v_genes=4, novel_snps="2")
    light = simulated(reads=500, v_genes=3, loci="IGK")
    sample, steps = sample_of([*heavy.sequences, *light.sequences]), []
    for repertoire in sample.repertoires.values():
        repertoire.threads = threads
    genotype = genotype_sample(
        sample, HUMAN, Settings(), progress=lambda done, total: steps.append(done / total)
    )
    return genotype, steps


@pytest.fixture(scope="module")
def alone():
    return inferred(1)[0]


@pytest.mark.parametrize("large", [1, 10**6], ids=["by family", "by locus"])
def test_two_cores_give_the_same_genotype_and_progress_to_the_end(alone, large, monkeypatch):
    for module in (spreading, genotyping):
        monkeypatch.setattr(module, "LARGE_LOCUS", large)
    genotype, steps = inferred(2)
    assert {finding.allele.locus for finding in genotype.called} == {"IGH", "IGK"}
    assert any(finding.novel for finding in genotype.called)
    assert genotype == alone
    assert steps == sorted(steps)
    assert steps[-1] == 1
