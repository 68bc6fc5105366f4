"""A pair gives back its molecule, with unknown bases where neither mate has read."""

import random

import numpy as np
import pytest
from formats.support import seeded
from hypothesis import given
from hypothesis import strategies as st
from mates import mates
from samples import ALLELES, HUMAN, changed, random_bases, rearranged

from gls_airr.alignment.aligner import Aligner
from gls_airr.bases import reverse_complement
from gls_airr.formats.mates import Mates
from gls_airr.pairs.joining import Outcome, join

ALIGNER = Aligner(HUMAN)
RANDOM = random_bases(random.Random(1), 400)


def joined(first, second):
    """From lists of (read, qualities), a list of (read, qualities, outcome)."""
    ends = (Mates((), *zip(*end, strict=True), ()) for end in (first, second))
    reads, outcomes = join(ALIGNER, tuple(ends))
    return list(zip(reads.sequences(), reads.qualities(), map(Outcome, outcomes), strict=True))


def cut(molecule, front, back):
    return (molecule[:front], ""), (reverse_complement(molecule[-back:]), "")


def as_seen(molecule, front, back):
    gap = len(molecule) - front - back
    return molecule[:front] + "N" * gap + molecule[-back:] if gap > 0 else molecule


@seeded
@given(st.lists(st.tuples(st.integers(40, 400), st.integers(0, 999)), min_size=1, max_size=6))
def test_any_overlap_or_read_through_gives_the_molecule(shapes):
    molecules = [random_bases(random.Random(seed), length) for length, seed in shapes]
    found = joined(*mates(molecules, 206))
    assert [(read, outcome) for read, _, outcome in found] == [
        (molecule, Outcome.OVERLAP) for molecule in molecules
    ]


@seeded
@given(st.lists(st.tuples(*[st.text("ACGTNR", max_size=60)] * 2), min_size=1, max_size=5))
def test_a_pair_is_joined_alike_whatever_its_neighbours(pairs):
    ends = [[(read, "") for read in end] for end in zip(*pairs, strict=True)]
    together = joined(*ends)
    assert together == [joined([one], [other])[0] for one, other in zip(*ends, strict=True)]
    assert all(len(read) == len(qualities) for read, qualities, _ in together)


@pytest.mark.parametrize(
    ("first", "second", "call"),
    [
        (("A", 38), ("C", 10), ("A", 28)),
        (("A", 10), ("C", 38), ("C", 28)),
        (("A", 38), ("C", 38), ("A", 2)),
        (("A", 12), ("A", 12), ("A", 24)),
        (("A", 38), ("A", 38), ("A", 41)),
        (("N", 38), ("C", 9), ("C", 9)),
        (("N", 2), ("N", 2), ("N", 0)),
    ],
)
def test_qualities_settle_a_base(first, second, call):
    (one, own), (other, theirs) = (
        (RANDOM[:50] + base + RANDOM[51:100], "I" * 50 + chr(33 + score) + "I" * 49)
        for base, score in (first, second)
    )
    [(read, qualities, _)] = joined([(one, own)], [(reverse_complement(other), theirs[::-1])])
    assert (read[50], ord(qualities[50]) - 33) == call


@pytest.mark.parametrize("turned", [False, True])
@pytest.mark.parametrize(("front", "back"), [(60, 150), (100, 120), (170, 170), (178, 185)])
def test_the_germline_gives_the_length_of_the_gap_for_every_gene(front, back, turned):
    rng = random.Random(front)
    genes = {allele.gene: allele for allele in HUMAN.select("V", "IGH")}.values()
    molecules = [rearranged(rng, allele.sequence, 1)[0] for allele in genes]
    ends = list(zip(*(cut(molecule, front, back) for molecule in molecules), strict=True))
    found = [read for read, _, _ in joined(*ends[:: -1 if turned else 1])]
    found = list(map(reverse_complement, found)) if turned else found
    wrong = {
        allele.gene
        for allele, read, molecule in zip(genes, found, molecules, strict=True)
        if read != as_seen(molecule, front, back)
    }
    # With both CDRs in the gap, some IGHV4 genes of different lengths look the same.
    assert wrong == set() if front > 60 else len(wrong) < 0.1 * len(genes)


def test_the_mate_that_shows_cdr2_chooses_the_length():
    """The first 150 bases of IGHV3-66*01 and IGHV3-23*04 are nearly the same."""
    short, long = (ALLELES[name].sequence for name in ("IGHV3-66*01", "IGHV3-23*04"))
    [molecule] = rearranged(random.Random(1), long[:80] + short[80:], 1)
    [(read, _, outcome)] = joined(*zip(cut(molecule, 80, 230)))
    assert (read, outcome) == (as_seen(molecule, 80, 230), Outcome.GAP)


@pytest.mark.parametrize("turned", [False, True])
@pytest.mark.parametrize("name", ["IGHV3-23*01", "IGHV3-53*01", "IGHV3-72*01"])
def test_a_mate_with_a_few_bases_of_v_is_placed(name, turned):
    v = ALLELES[name]
    [molecule] = rearranged(random.Random(1), v.name, 1)
    back = len(molecule) - (v.anchor + 3) + 14
    [(read, _, outcome)] = joined(*zip(cut(molecule, 120, back)[:: -1 if turned else 1]))
    read = reverse_complement(read) if turned else read
    assert (read, outcome) == (as_seen(molecule, 120, back), Outcome.GAP)


def test_a_repeat_at_the_ends_of_the_mates_is_no_overlap():
    [molecule] = rearranged(random.Random(1), "IGHV3-21*01", 1)
    start = molecule.index("TAGTAGTAGTAGT")
    for front, resumes in ((start + 10, start + 3), (start + 13, start)):
        [(read, _, _)] = joined(*zip(cut(molecule, front, len(molecule) - resumes)))
        assert read == molecule


@pytest.mark.parametrize("indel", ["", "GATTAC"])
def test_an_indel_in_either_mate_leaves_the_gap_as_it_is(indel):
    [whole] = rearranged(random.Random(1), "IGHV1-18*01", 1)
    for at in (70, 230):
        molecule = whole[:at] + indel + whole[at + 3 :]
        [(read, _, _)] = joined(*zip(cut(molecule, 130, 180)))
        assert read == as_seen(molecule, 130, 180)


def test_the_better_mate_is_kept_if_the_two_cannot_be_joined():
    rng = random.Random(1)
    [heavy], [other] = (rearranged(rng, v, 1) for v in ("IGHV1-18*01", "IGHV6-1*01"))
    light = ALLELES["IGKV1-5*03"].sequence
    turned = reverse_complement
    cases = [
        (heavy[:200], turned(heavy[-50:]), heavy[:200], Outcome.UNPLACED),
        (RANDOM[:200], turned(heavy[-200:]), heavy[-200:], Outcome.UNPLACED),
        (RANDOM[:200], RANDOM[200:], RANDOM[:200], Outcome.UNPLACED),
        ("", turned(heavy), heavy, Outcome.UNPLACED),
        (light[:200], turned(heavy[-200:]), heavy[-200:], Outcome.CONFLICT),
        (heavy[:200], heavy[-150:], turned(heavy[-150:]), Outcome.CONFLICT),
        (heavy[:220], turned(other[150:]), other[150:], Outcome.CONFLICT),
    ]
    found = joined(*([(case[end], "") for case in cases] for end in (0, 1)))
    assert [(read, outcome) for read, _, outcome in found] == [case[2:] for case in cases]


def test_noisy_mates_of_mutated_reads_keep_their_length_and_their_good_bases():
    rng = random.Random(1)
    genes = ("IGHV1-69*01", "IGHV3-23*01", "IGHV3-53*01", "IGHV4-39*01", "IGHV4-59*01")
    molecules = [read for gene in genes for read in rearranged(rng, gene, 100, mutations=25)]
    found = joined(*mates(molecules, 180, seed=1))
    assert {outcome for _, _, outcome in found} == {Outcome.OVERLAP, Outcome.GAP}
    right = [(f, m) for f, m in zip(found, molecules, strict=True) if len(f[0]) == len(m)]
    assert len(right) >= 0.99 * len(molecules)
    read, qualities, truth = (
        np.frombuffer("".join(texts).encode(), np.uint8)
        for texts in zip(*((f[0], f[1], m) for f, m in right), strict=True)
    )
    assert (read != truth)[qualities >= 33 + 20].mean() < 0.001


def test_a_snp_in_the_overlap_is_not_drawn_to_the_germline():
    [molecule] = rearranged(random.Random(1), changed(ALLELES["IGHV1-18*01"].sequence, 152), 1)
    assert joined(*zip(cut(molecule, 155, len(molecule) - 150)))[0][0] == molecule
