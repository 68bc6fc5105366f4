import pytest
from formats.support import DATA, needs_data, seeded
from hypothesis import given
from hypothesis import strategies as st

from gls_airr.formats.fasta import read_fasta
from gls_airr.reference.bundle import read_bundled
from gls_airr.reference.loading import load_reference
from gls_airr.reference.numbering import number_v, region_ends

HUMAN = load_reference().select("V")
NAMED = {allele.name: allele for allele in HUMAN}
V = NAMED["IGHV1-2*02"]
G = V.gapped


def test_every_bundled_allele_numbers_as_itself():
    for allele in HUMAN:
        assert number_v(allele.sequence, HUMAN) == (allele.gapped, allele.anchor)


@pytest.mark.parametrize(
    ("gapped", "shift"),
    [
        pytest.param(G[:90] + "AGC" + G[93:], 3, id="longer CDR1"),
        pytest.param(G[:177] + "..." + G[180:183] + "..." + G[186:], -3, id="shorter CDR2"),
        pytest.param(G[:276] + "..." + G[279:], -3, id="codon lost in FR3"),
        pytest.param(G[:252] + "." + G[253:], -1, id="base lost in FR3"),
        pytest.param(G[:27] + "CAT" + G[30:], 3, id="codon 10 present"),
        pytest.param(G[:135] + "TTT" + G[135:], 3, id="insertion with no column"),
        pytest.param("." * 45 + G[45:], -42, id="no 5' end"),
        pytest.param(G[:280], 0, id="no 3' end"),
        pytest.param("TTT" + G[3:309] + "AAA" + G[312:], 0, id="both end codons changed"),
    ],
)
def test_indels_and_ends(gapped, shift):
    assert number_v(gapped.replace(".", ""), HUMAN) == (gapped, V.anchor + shift)


def test_extra_columns_pass_to_a_relative_and_leave_the_regions_right():
    rat = load_reference("rat").select("V", "IGH")
    allele = rat[0]
    longer = allele.sequence[:84] + "AGC" + allele.sequence[84:]
    gapped, anchor = number_v(longer, rat)
    assert gapped[315:] == allele.gapped[315:] and anchor == allele.anchor + 3
    assert region_ends(allele) == [75, 99, 150, 174, 288] == region_ends(V)


def test_two_cysteines_in_a_row():
    allele = NAMED["IGHV4-4*01"]
    others = [a for a in HUMAN if a.gene != allele.gene]
    assert number_v(allele.sequence, others) == (allele.gapped, allele.anchor)


def test_mouse_alleles_numbered_from_human_ones_match_their_own_gaps():
    mouse = [a for a in read_bundled("mouse-c57bl6") if a.kind.numbered and a.anchor % 3 == 0][::3]
    found = [number_v(allele.sequence, HUMAN) for allele in mouse]
    assert [anchor for _, anchor in found] == [allele.anchor for allele in mouse]
    same = sum(gapped == allele.gapped for (gapped, _), allele in zip(found, mouse, strict=True))
    assert same >= 0.95 * len(mouse)


@needs_data
def test_imgt_gaps_are_reproduced():
    records = read_fasta(DATA / "references" / "imgt_human_IGHV.fasta")
    whole = [r.sequence.upper() for r in records if "|F|" in r.name and "partial" not in r.name]
    wrong = [gapped for gapped in whole if number_v(gapped.replace(".", ""), HUMAN)[0] != gapped]
    assert len(whole) == 262
    assert len(wrong) <= 2


@seeded
@given(st.sampled_from(HUMAN), st.integers(20, 220), st.integers(0, 6), st.text("ACGT", max_size=6))
def test_an_edit_keeps_every_base_and_the_cysteine(allele, start, lost, gained):
    sequence = allele.sequence[:start] + gained + allele.sequence[start + lost :]
    gapped, anchor = number_v(sequence, HUMAN)
    assert gapped.replace(".", "") == sequence
    assert anchor == allele.anchor + len(gained) - lost


@seeded
@given(st.text("ACGTN", max_size=120))
def test_any_sequence_keeps_its_bases(sequence):
    assert number_v(sequence, HUMAN)[0].replace(".", "") == sequence
