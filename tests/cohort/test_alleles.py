"""Alleles across subjects, on genotypes that are written out by hand."""

from dataclasses import replace

from samples import ALLELES, changed

from gls_airr.cohort.alleles import cohort_alleles
from gls_airr.cohort.results import Hint, Result
from gls_airr.inference.evidence import Evidence
from gls_airr.inference.findings import Finding
from gls_airr.inference.genotype import Genotype
from gls_airr.inference.haplotype.placements import DELETED, Haplotype, Placement

KNOWN, OTHER = "IGHV1-2*02", "IGHV1-2*04"
NOVEL = changed(ALLELES[KNOWN].gapped, 10)


def known(name, clones=50, **more):
    return Finding(ALLELES[name], evidence=Evidence(clones=clones), **more)


def novel(name="IGHV1-2*02_T11A", gapped=NOVEL):
    allele = replace(ALLELES[KNOWN], name=name, gapped=gapped, aliases=())
    return Finding(allele, template=KNOWN, evidence=Evidence(clones=30))


def result(*called, clones=1000, hints=(), deleted=""):
    gone = [Placement(deleted, "V", side, DELETED) for side in (1, 2) if deleted]
    haplotypes = [Haplotype("IGH", tuple(gone), False, ())]
    return Result(Genotype(called, (), {}), hints, haplotypes, {"IGH": clones})


def across(**results):
    return {each.name: each for each in cohort_alleles(results)}


def test_one_sequence_has_one_name_whatever_its_template():
    other = novel("IGHV1-2*04_T11A_T223A", NOVEL[:-1])
    [each] = across(a=result(other), b=result(novel()), c=result(novel())).values()
    assert (each.name, each.other_names) == ("IGHV1-2*02_T11A", [other.allele.name])
    assert list(each.carriers) == ["a", "b", "c"] and each.finding.evidence.clones == 90


def test_two_sequences_never_share_a_name():
    assert len(across(a=result(novel()), b=result(novel(gapped=changed(NOVEL, 12))))) == 2


def test_a_frequency_is_of_the_subjects_that_could_show_the_allele():
    alleles = across(
        carrier=result(known(KNOWN)),
        other_allele=result(known(OTHER)),
        lacks_the_gene=result(known("IGHV3-23*01")),
        deleted=result(known("IGHV3-23*01"), clones=100, deleted="IGHV1-2"),
        shallow=result(known(OTHER, 3), clones=60),
        cannot_tell=result(known(OTHER, ambiguous_with=(KNOWN,))),
    )
    assert alleles[KNOWN].judged == {"carrier", "other_allele", "lacks_the_gene", "deleted"}
    assert alleles[KNOWN].frequency == 0.25


def test_a_possible_allele_is_shown_but_not_counted():
    hints = [Hint("IGH", novel().allele.sequence, 4), Hint("IGH", "ACGT", 9)]
    alleles = across(a=result(novel()), b=result(known(KNOWN), hints=hints))
    each = alleles["IGHV1-2*02_T11A"]
    assert (list(each.carriers), each.possible, len(alleles)) == (["a"], {"b": 4}, 2)


def test_only_a_novel_allele_in_nearly_everyone_is_suspect():
    def suspects(carriers, others):
        results = [result(known(KNOWN), novel())] * carriers + [result(known(KNOWN))] * others
        alleles = cohort_alleles({str(i): each for i, each in enumerate(results)})
        return [each.name for each in alleles if each.suspect]

    assert suspects(9, 1) == ["IGHV1-2*02_T11A"]
    assert suspects(5, 5) == suspects(2, 0) == []
