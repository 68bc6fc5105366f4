import pytest

from gls_airr.alignment.frames import first_column
from gls_airr.germline import Allele
from gls_airr.inference.naming import substituted
from gls_airr.reference.loading import load_reference
from gls_airr.reporting.evidence.changes import codon_change, hot_spot, locate, region

KNOWN = {allele.name: allele for allele in load_reference().alleles}


def explained(template: Allele, name: str) -> tuple[str, ...]:
    (change,) = locate([name], template)
    column = first_column(template) + change.old_index
    allele = substituted(template, {column: "ACGT".index(change.new)})
    return (
        region(change, template),
        *codon_change(change, template, allele),
        hot_spot(change, template),
    )


@pytest.mark.parametrize(
    ("template", "name", "expected"),
    [
        ("IGHV1-8*02", "G234T", ("FR3", "ATG → ATT", "M78I", "")),
        ("IGHV3-30*02", "T201C", ("FR3", "TAT → TAC", "Y67, silent", "")),
        ("IGHV3-23*01", "C164G", ("FR2", "GCT → GGT", "A55G", "WRC")),
        ("IGHV3-23*01", "G107C", ("CDR1", "AGC → ACC", "S36T", "GYW")),
        ("IGHV3-23*01", "G1T", ("FR1", "GAG → TAG", "E1*, a stop codon", "")),
        ("IGHV3-23*01", "G319C", ("CDR3", "", "in a codon that the junction completes", "")),
        ("IGHJ6*02", "C26T", ("CDR3", "GAC → GAT", "D116, silent", "")),
        ("IGHJ4*02", "C21G", ("FR4", "CAG → GAG", "Q120E", "")),
    ],
)
def test_a_snp_in_words(template: str, name: str, expected: tuple[str, ...]) -> None:
    assert explained(KNOWN[template], name) == expected


def test_indels_move_the_changes_after_them() -> None:
    template = KNOWN["IGHV3-23*01"]
    insertion, deletion, snp = locate(["ins9ACGACG", "del13-15", "T17C"], template)
    assert (insertion.old_index, insertion.new_index, insertion.size) == (9, 9, 6)
    assert (deletion.old, deletion.new_index) == ("TTG", 18)
    assert (snp.old_index, snp.new_index) == (16, 19)
    assert codon_change(insertion, template, template)[1] == "2 amino acids inserted"
    assert codon_change(deletion, template, template) == ("TTG deleted", "1 amino acid deleted")


def test_changes_that_are_not_on_the_template_are_left_out() -> None:
    # Position 29 is in an IMGT gap.
    assert locate(["A29C", "A999C", "nonsense"], KNOWN["IGHV3-23*01"]) == []
