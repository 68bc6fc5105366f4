"""References as people have them."""

import pytest
from formats.support import save, seeded
from hypothesis import given
from hypothesis import strategies as st
from samples import ALLELES, HUMAN, changed

from gls_airr.errors import InputError, UsageError
from gls_airr.germline import Organism
from gls_airr.reference.loading import load_reference
from gls_airr.reference.numbering import region_ends
from gls_airr.reference.organisms import organism_of

V = ALLELES["IGHV1-2*02"]
FIRST, SECOND = changed(V.sequence, 5), changed(V.sequence, 11)
LEADER = "ATGGACTGGACCTGGAGGATCCTCTTCTTGGTGGCAGCAGCCACAGGAGCCCACTCC"


def load(tmp_path, records, **options):
    text = "".join(f">{header}\n{sequence}\n" for header, sequence in records)
    return load_reference("human", [save(tmp_path, text)], **options)


@pytest.mark.parametrize(
    ("header", "names"),
    [
        ("gi|10{0}|gb|AB{0}.1| A heavy chain variable region gene", ["AB1.1", "AB2.1"]),
        ("AB{0}.1 Mus IgG1 heavy chain variable region (IGHV) gene", ["AB1.1", "AB2.1"]),
        ("AB{0}.1 A gene (IGHV1-2), partial", ["IGHV1-2*AB1.1", "IGHV1-2*AB2.1"]),
        ("AB{0}.1 A gene, allele IGHV1-2*9{0}, partial", ["IGHV1-2*91", "IGHV1-2*92"]),
        ("{0}|IGHV1-2 T|IGHV1-2|L-REGION+V-REGION|IG|IGH|None|00", ["IGHV1-2*1", "IGHV1-2*2"]),
        ("{0}|IGHV1-2|IGHV1-2|L-REGION+V-REGION|IG|IGH|None|9{0}", ["IGHV1-2*91", "IGHV1-2*92"]),
    ],
)
def test_headers(tmp_path, header, names):
    reference = load(tmp_path, [(header.format(1), LEADER + FIRST), (header.format(2), SECOND)])
    found = [(a.name, a.sequence) for a in reference.select("V", "IGH")]
    assert found == list(zip(names, [FIRST, SECOND], strict=True))


def test_cell_rangers_other_regions_are_passed_over_in_silence(tmp_path):
    j = ALLELES["IGHJ4*02"].sequence
    reference = load(
        tmp_path,
        [
            ("1|IGHV1-2 T|IGHV1-2|5'UTR|IG|IGH|None|00", "ACTTTCTGAGAGTCC"),
            ("2|IGHV1-2 T|IGHV1-2|L-REGION+V-REGION|IG|IGH|None|00", LEADER + FIRST),
            ("3|IGHJ4 T|IGHJ4|J-REGION|IG|IGH|None|00", j),
            ("4|IGHD T|IGHD|C-REGION|IG|IGH|D|00", "ACGT" * 600),
        ],
    )
    own = [a.name for s in "VJ" for a in reference.select(s, "IGH")]
    assert (own, len(reference.dropped), reference.warnings) == (["IGHV1-2", "IGHJ4"], 2, ())


@seeded
@given(st.lists(st.sampled_from([*"| (,*", "gi", "gb", "1", "IGHV", "TRDV1", "5'UTR", "F"])))
def test_any_header_gives_an_allele_or_one_error(tmp_path, words):
    try:
        reference = load(tmp_path, [("".join(words), FIRST)])
    except InputError as error:
        assert str(error).startswith(str(tmp_path))
    else:
        assert [a.sequence for a in set(reference.alleles) - set(HUMAN.alleles)] == [FIRST]


def test_genes_that_start_a_codon_late_are_whole(tmp_path):
    rabbit = load_reference("rabbit").select("V", "IGH")
    unknown = changed(ALLELES["IGHV3-23*01"].sequence, 11)[3:]
    reference = load(tmp_path, [*((a.name, a.sequence) for a in rabbit), ("IGHV9*01", unknown)])
    assert reference.dropped == () and set(rabbit) < set(reference.alleles)
    assert organism_of(reference, "IGH") == Organism("Oryctolagus cuniculus", "NCBITAXON:9986")
    assert ["gene conversion" in warning for warning in reference.warnings] == [True]


def test_the_user_is_told_when_much_is_dropped(tmp_path):
    whole = [(f"IGHV9*0{i}", changed(V.sequence, 5 + 6 * i)) for i in range(5)]
    cut = [(f"IGHV8*0{i}", V.sequence[: 200 + i]) for i in range(2)]
    assert load(tmp_path, [*whole, cut[0]]).warnings == ()
    (warning,) = load(tmp_path, [*whole, *cut]).warnings
    assert warning.startswith("2 of the 7 alleles in ") and "2 partial: ends before" in warning


def test_an_empty_file_beside_another_replaces_nothing(tmp_path):
    (empty := tmp_path / "d.fasta").touch()
    reference = load_reference("human", [empty, save(tmp_path, f">{V.name}\n{V.sequence}\n")])
    assert reference.select("V", "IGH") == (V,) and reference.select("D") == HUMAN.select("D")
    assert reference.warnings == ("d.fasta is empty, so it replaces nothing.",)


@pytest.mark.parametrize(
    "regap",
    [
        pytest.param(lambda g: g[:27] + g[30:60] + "..." + g[60:], id="codon 20 for codon 10"),
        pytest.param(lambda g: g[:60] + "..." + g[60:150] + "......" + g[150:], id="extra columns"),
    ],
)
def test_a_files_own_gaps_stand(tmp_path, regap):
    known = ALLELES["IGLV1-40*01"]
    gapped = [regap(known.gapped), regap(changed(known.gapped, 5))]
    alleles = load(tmp_path, zip(["IGLV1*01", "IGLV1*02"], gapped, strict=True)).select("V", "IGL")
    assert [allele.gapped for allele in alleles] == gapped
    assert region_ends(alleles[1]) == region_ends(known)


def test_a_file_of_delta_genes_leaves_the_other_alpha_genes(tmp_path):
    names = ["TRAV14/DV4*02", "TRDV2*01"]
    reference = load(tmp_path, [(name, ALLELES[name].sequence) for name in names])
    for locus in "TRA", "TRD":
        found = {allele.name for allele in reference.select("V", locus)}
        assert {*names, "TRAV1-2*01"} <= found and not {"TRAV14/DV4*01", "TRDV1*01"} & found


def test_a_species_with_no_bundled_t_cell_genes_takes_them_without_gaps(tmp_path):
    v, j = ALLELES["TRBV9*01"], ALLELES["TRBJ2-1*01"]
    path = save(tmp_path, f">{v.name}\n{v.sequence}\n>{j.name}\n{j.sequence}\n")
    reference = load_reference("rat", [path])
    assert [allele for allele in reference.alleles if allele.locus == "TRB"] == [v, j]


def test_a_t_cell_orf_is_kept(tmp_path):
    records = [
        (f"X|TRBV9*9{i}|Canis|{label}|", changed(ALLELES["TRBV9*01"].gapped, 5 + 6 * i))
        for i, label in enumerate(["ORF", "P"])
    ]
    assert [allele.name for allele in load(tmp_path, records).select("V", "TRB")] == ["TRBV9*90"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Lama  glama", Organism("Lama glama")),
        ("Lama glama ncbitaxon:9844", Organism("Lama glama", "NCBITAXON:9844")),
        ("Vicugna pacos", Organism("Vicugna pacos", "NCBITAXON:30538")),
    ],
)
def test_the_user_names_the_species(text, expected):
    assert organism_of(load_reference(organism=text), "IGH") == expected


@pytest.mark.parametrize("text", ["9844", "NCBITAXON:9844", "Lama\x00"])
def test_a_species_needs_a_name(text):
    with pytest.raises(UsageError, match="--organism takes a name"):
        load_reference(organism=text)
