from dataclasses import replace

from samples import ALLELES, HUMAN

from gls_airr.alignment.frames import Frame
from gls_airr.inference.naming import describe

V = ALLELES["IGHV1-8*01"]
KNOWN = Frame(HUMAN.select("V", "IGH"))


def variant(gapped):
    surplus = len(gapped.replace(".", "")) - len(V.sequence)
    unnamed = replace(V, name="", gapped=gapped.replace(".", ""), anchor=V.anchor + surplus)
    return describe(unnamed, KNOWN)


def test_snps_are_numbered_as_imgt_does():
    assert V.gapped[117:120] == "AAC" and V.gapped[279:282] == "CTG"
    gapped = V.gapped[:117] + "GAC" + V.gapped[120:281] + "A" + V.gapped[282:]
    found = variant(gapped)
    assert found.allele.name == "IGHV1-8*01_A118G_G282A"
    assert found.allele.gapped == gapped
    assert found.aa_changes == ("N40D",)


def test_a_known_sequence_keeps_its_name():
    assert variant(V.gapped).allele is V


def test_a_deletion_becomes_gaps():
    found = variant(V.gapped[:45] + V.gapped[48:])
    assert len(found.changes) == 1 and found.changes[0].startswith("del4")
    assert found.allele.sequence == (V.gapped[:45] + V.gapped[48:]).replace(".", "")
    assert len(found.allele.gapped) == len(V.gapped)
    assert len(found.aa_changes) == 1 and "del" in found.aa_changes[0]


def test_an_insertion_leaves_the_cysteine_its_number():
    found = variant(V.gapped[:168] + "GGC" + V.gapped[168:])
    assert found.changes == ("ins168GGC",)
    assert found.allele.positions[found.allele.anchor] == 310
    assert found.aa_changes == ("M56MG",)


def test_a_j_counts_codons_from_its_tryptophan():
    j = ALLELES["IGHJ4*02"]
    gapped = j.sequence[: j.anchor + 3] + "A" + j.sequence[j.anchor + 4 :]
    found = describe(replace(j, gapped=gapped), Frame(HUMAN.select("J", "IGH")))
    assert (found.allele.name, found.aa_changes) == ("IGHJ4*02_G18A", ("G119S",))
