import random
import re
from dataclasses import replace

import pytest
from diploid import V_FIRST, bases, rearrangement
from samples import ALLELES, HUMAN, changed, genotype_of, random_bases, read_rows, write_reads

from gls_airr import infer_germline
from gls_airr.bases import reverse_complement

V, JS = ALLELES["IGHV1-2*02"], ["IGHJ4*02", "IGHJ5*02", "IGHJ3*02"]
OTHERS = [name for name in V_FIRST if name != V.name]


def ending(*places):
    return changed(V.sequence, *(len(V.sequence) - place for place in places))


def repertoire(vs, js=JS, each=250):
    rng = random.Random(1)
    return [rearrangement(rng, v, "", rng.choice(js)) for v in (*vs, *OTHERS) for _ in range(each)]


def of_gene(genotype, gene=V.gene):
    return {f.allele.sequence: f for f in genotype.called if f.allele.gene == gene}


@pytest.mark.parametrize("alleles", [[ending(2)], [V.sequence, ending(4)], [ending(3, 4)]])
def test_an_allele_that_differs_only_in_its_last_bases_is_called(alleles):
    genotype = genotype_of(repertoire(alleles))
    found = of_gene(genotype)
    assert set(found) == set(alleles)
    assert [f.allele.sequence for f in genotype.called if f.novel] == alleles[-1:]
    assert found[alleles[-1]].evidence.last_position >= 319


def test_a_j_that_differs_in_its_first_bases_is_called():
    novel = changed(bases("IGHJ4*02"), 3)
    genotype = genotype_of(repertoire([], [novel, *JS[1:]]))
    assert set(of_gene(genotype, "IGHJ4")) == {novel}


def test_a_gene_that_is_trimmed_hard_is_no_allele_and_its_end_is_not_claimed():
    rng = random.Random(2)
    short = [V.sequence[:-3] + "".join(rng.choices("ACGT", [1, 1, 3, 1], k=9)) for _ in range(400)]
    reads = repertoire([]) + [v + random_bases(rng, 9) + bases(rng.choice(JS)) for v in short]
    genotype = genotype_of(reads)
    assert not any(finding.novel for finding in genotype.called)
    assert of_gene(genotype)[V.sequence].evidence.last_position == 317


def test_palindromic_bases_are_no_allele():
    whole = [bases(v) + reverse_complement(bases(v)[-2:]) for v in V_FIRST]
    assert not any(f.novel for f in genotype_of(repertoire(whole)).called)


def test_a_hot_spot_in_the_end_is_no_allele():
    rng, reads = random.Random(4), repertoire([], each=100)
    for _ in range(900):
        rate = 0.1 * rng.random()
        v = ending(5) if rng.random() < 6 * rate else V.sequence
        reads.append(rearrangement(rng, v, "", rng.choice(JS), rate))
    assert set(of_gene(genotype_of(reads))) == {V.sequence}


def test_the_end_of_a_far_commoner_relative_may_be_a_chimeras():
    rare, common = bases("IGHV4-30-4*01"), "IGHV4-34*01"
    borrowed = rare[:-6] + bases(common)[-6] + rare[-5:]
    rng = random.Random(5)

    def novel(relatives):
        vs = [rare] * 40 + [borrowed] * 25 + [common] * relatives + [V.name, "IGHV3-23*01"] * 150
        reads = [rearrangement(rng, v, "", rng.choice(JS)) for v in vs]
        return [f.allele.sequence for f in genotype_of(reads).called if f.novel]

    assert (novel(700), novel(0)) == ([], [borrowed])


def test_the_report_weighs_the_change_against_trimming(tmp_path):
    reads = write_reads(tmp_path / "reads.fasta", repertoire([V.sequence, ending(4)], each=120))
    infer_germline(reads, tmp_path / "out")
    [row] = (r for r in read_rows(tmp_path / "out" / "genotype.tsv") if r["template"])
    assert row["sequence"] == ending(4) and row["sites"].startswith(row["changes"])
    page = (tmp_path / "out" / "report.html").read_text()
    assert re.search(r"G317. lies where recombination trims.* [34]\d% have the change", page)
    assert "Mutation accumulation</" not in page


def test_no_end_is_inferred_beside_a_drafted_gene():
    novel = changed(bases("IGHJ4*02"), 3)
    drafted = replace(HUMAN, drafts=frozenset({ALLELES[OTHERS[0]]}))
    genotype = genotype_of(repertoire([], [novel, *JS[1:]]), reference=drafted)
    assert set(of_gene(genotype, "IGHJ4")) == {bases("IGHJ4*02")}
