import pytest

from gls_airr.comparison.naive import naive_distance, naive_distances
from gls_airr.reference.loading import load_reference

V = {allele.name: allele.gapped for allele in load_reference("human").select("V")}
TRUE = V["IGHV1-2*02"] + "NNNNTTTGACTACTGG"


def changed(text, position):
    return text[: position - 1] + ("A" if text[position - 1] != "A" else "C") + text[position:]


@pytest.mark.parametrize(
    ("inferred", "distance"),
    [
        (TRUE, 0),
        (V["IGHV1-2*04"], 1),
        (changed(changed(TRUE, 1), 309), 2),
        (changed(TRUE, 313), 0),
        ("." * 50 + changed(TRUE, 200)[50:], 1),
        (TRUE[:250], 0),
        (TRUE[:150] + "N" * 170, 0),
        (TRUE[:150] + "---" + TRUE[150:], 0),
        (TRUE[:150] + "..." + TRUE[153:], 3),
        (TRUE[:150] + "GGG" + TRUE[150:], 3),
        (changed(TRUE, 200).replace(".", ""), 1),
        ("", None),
    ],
)
def test_distance_through_the_cysteine(inferred, distance):
    assert naive_distance(TRUE, inferred) == distance
    assert naive_distance(inferred, TRUE) == distance


def test_reads_are_paired_by_name():
    inferred = [("c", V["IGHV1-2*04"]), ("other", TRUE), ("a", TRUE), ("b", ""), ("a", TRUE)]
    result = naive_distances(dict.fromkeys("abcd", TRUE), inferred)
    assert (result.reads, result.unassigned, result.mean) == ({0: 1, 1: 1}, 2, 0.5)
