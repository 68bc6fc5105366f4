import json
from dataclasses import replace

import pytest
from formats.support import DATA, SAVED_FORMS, needs_data, refusal, save, seeded
from hypothesis import given
from hypothesis import strategies as st

from gls_airr.errors import InputError
from gls_airr.formats.fasta import read_fasta, write_fasta
from gls_airr.reference.loading import load_reference, read_v_set

HUMAN = load_reference()
NAMED = {allele.name: allele for allele in HUMAN.alleles}
V, J, D = NAMED["IGHV1-2*02"], NAMED["IGHJ4*02"], NAMED["IGHD1-1*01"]


def changed(column, bases, gapped=V.gapped):
    return gapped[:column] + bases + gapped[column + len(bases) :]


NEW = changed(3, "CCC")
STOPPED = changed(3, "TAA")


def load(tmp_path, *records):
    write_fasta(path := tmp_path / "reference.fasta", records)
    return load_reference("human", [path])


def germline_set(**fields):
    allele = {"label": "IGHV9*01", "locus": "IGH", "sequence_type": "V", **fields}
    return json.dumps({"GermlineSet": [{"allele_descriptions": [allele]}]}, indent=1)


@pytest.mark.parametrize("form", SAVED_FORMS)
def test_every_saved_form(tmp_path, form):
    bases = NEW.replace(".", "")
    for text in (
        f">IGHV9*01 café\n{NEW}\n",
        f">X1|IGHV9*01|Homo|(F)|V-REGION|\n{NEW[:60].lower()}\n{NEW[60:].replace('T', 'u')}\n",
        germline_set(coding_sequence=bases),
    ):
        reference = load_reference("human", [save(tmp_path, SAVED_FORMS[form](text))])
        assert reference.select("V", "IGH") == (replace(V, name="IGHV9*01", gapped=NEW),)


def test_a_file_replaces_only_its_own_segments(tmp_path):
    reference = load(tmp_path, (V.name, V.sequence), ("IGHJ9*01", "AA" + J.sequence))
    assert reference.select("V", "IGH") == (V,)
    assert [(a.name, a.anchor) for a in reference.select("J", "IGH")] == [
        ("IGHJ9*01", J.anchor + 2)
    ]
    assert reference.select("D") == HUMAN.select("D")
    assert reference.select("V", "IGK") == HUMAN.select("V", "IGK")
    assert reference.sources == ("reference.fasta", *HUMAN.sources)


def test_equal_sequences_are_one_allele_whatever_the_order(tmp_path):
    records = [("IGHV9D*01", NEW), ("IGHV9*01", NEW.replace(".", "")), ("X|IGHV8*01|Homo|P|", NEW)]
    for order in (records, records[::-1], records * 2):
        (allele,) = load(tmp_path, *order).select("V", "IGH")
        assert (allele.name, allele.aliases) == ("IGHV9*01", ("IGHV8*01", "IGHV9D*01"))


@pytest.mark.parametrize(
    ("name", "sequence", "reason"),
    [
        ("IGHV9*01", "." * 30 + NEW[30:], "partial: lacks the 5′ end"),
        ("IGHV9*01", "." * 4 + NEW[4:], "partial: lacks the 5′ end"),
        ("IGHV9*01", "." * 9 + NEW[9:], "partial: lacks the 5′ end"),
        ("IGHV9*01", NEW[30:].replace(".", ""), "partial: lacks the 5′ end"),
        ("IGHV9*01", NEW[:311], "partial: ends before the conserved cysteine"),
        ("IGHV9*01", changed(3, "NNN"), "has ambiguous bases"),
        (
            "IGHV9*01",
            NEW[:135] + "CAT" * 12 + NEW[135:],
            "over 320 bases up to the conserved cysteine",
        ),
        ("IGHV9*01", "ACGT" * 70, "not like any IGHV allele"),
        ("IGHV9*01", STOPPED, "non-functional: stop codon"),
        ("IGHV9*01", changed(252, "."), "non-functional: frameshift"),
        ("IGHV9*01", changed(309, "TCT"), "non-functional: no conserved cysteine"),
        ("X|IGHV9*01|Homo|ORF|", NEW, "non-functional: labelled ORF"),
        ("X|IGHV9*01|Homo|[P]|", NEW, "non-functional: labelled a pseudogene"),
        ("IGHJ9*01", "ACACACACACACACACACACACACACACAC", "no conserved Trp or Phe codon found"),
        ("IGHD*01", "ACGT" * 600, "not a V, D or J gene"),
        ("IGHJ9*01", NAMED["IGKJ1*01"].sequence, "has the sequence of IGKJ1*01"),
        ("IGHM*01", "ACGT" * 90, "not a V, D or J gene"),
        ("TRBC1*01", NEW, "not a V, D or J gene"),
    ],
    ids=lambda value: value[-20:],
)
def test_what_is_dropped(tmp_path, name, sequence, reason):
    reference = load(tmp_path, (V.name, V.gapped), (J.name, J.sequence), (name, sequence))
    assert reference.select("V", "IGH") == (V,)
    assert [dropped.reason for dropped in reference.dropped] == [reason]
    full_length = [sequence] if reason.startswith("non-functional") else []
    assert [allele.gapped for allele in reference.nonfunctional] == full_length


def test_novel_and_bundled_alleles_pass_the_filter(tmp_path):
    reference = load(
        tmp_path, (f"{V.name}_G4T_T5A_G6A", STOPPED), (f"X|{V.name}|Homo|P|", V.gapped)
    )
    assert [allele.gapped for allele in reference.select("V", "IGH")] == [V.gapped, STOPPED]


def test_a_leader_is_cut_and_foreign_gaps_are_redone(tmp_path):
    leader = "ATGGACTGGACCTGGAGGATCCTCTTCTTGGTGGCAGCAGCCACAGGAGCCCACTCC"
    for sequence in (leader + NEW.replace(".", ""), NEW[:46] + "---" + NEW[46:]):
        (allele,) = load(tmp_path, ("IGHV9*01", sequence)).select("V", "IGH")
        assert (allele.gapped, allele.anchor) == (NEW, V.anchor)


def test_the_sequence_tells_what_a_name_does_not(tmp_path):
    kappa = changed(3, "CCC", NAMED["IGKV1-5*01"].gapped)
    reference = load(tmp_path, ("one", kappa), ("two", "AA" + J.sequence), ("three", D.sequence))
    own = [(a.name, a.locus + a.segment) for a in reference.alleles if a.name.islower()]
    assert own == [("three", "IGHD"), ("two", "IGHJ"), ("one", "IGKV")]


def test_all_problems_come_in_one_message(tmp_path):
    text = f">IGHV1*01\n{NEW}\n>IGHV1*01\n{STOPPED}\n>IGHV2*01\n"
    text += ">IGHV3*01\nAC!T\n>\nACGT\n>x\nAC\n>IGHV4,5\nA"
    error = refusal(load_reference, "human", [save(tmp_path, text)])
    assert error.cause.splitlines() == [
        "6 problems:",
        "  line 3: 'IGHV1*01' repeats a name (line 1) with another sequence",
        "  line 5: 'IGHV2*01' has no sequence",
        "  line 6: 'IGHV3*01' has '!', which is not a nucleotide code",
        "  line 8: a record has no name",
        "  line 10: 'x' is not like a V or J, and its name is not like IGHD1-1*01",
        "  line 12: 'IGHV4,5' has a comma or a control character in its name",
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "is empty"),
        (f">IGHV9*01\n{STOPPED}\n", "has no usable IGHV allele (1 non-functional: stop codon)"),
        (">TRBC1*01\nACGT\n", "has no usable allele (1 not a V, D or J gene)"),
        ('{"Repertoire": []}', "holds no AIRR GermlineSet"),
        ('{"GermlineSet": [', "is not valid JSON"),
        (germline_set(coding_sequence=7), "'IGHV9*01' has no sequence"),
        (germline_set(coding_sequence=NEW, functional=False), "labelled non-functional"),
    ],
    ids=lambda value: value[:15],
)
def test_unusable_files(tmp_path, text, cause):
    assert cause in refusal(load_reference, "human", [save(tmp_path, text)]).cause


def test_json_gene_coordinates_and_paralogs(tmp_path):
    text = germline_set(
        sequence=f"AAAA{V.sequence}CACAGTG", gene_start=5, gene_end=300, paralogs=["b"]
    )
    reference = load_reference("human", [save(tmp_path, text)])
    assert reference.select("V", "IGH") == (replace(V, name="IGHV9*01", aliases=("b",)),)


JSON = st.recursive(
    st.none()
    | st.integers()
    | st.text(max_size=5)
    | st.sampled_from([NEW, "IGH", "V", "J", "\ud800"]),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.just("aligned_sequence"), inner),
    max_leaves=3,
)
FIELDS = (
    "label locus sequence_type sequence gene_start paralogs v_gene_delineations coding_sequence"
)


@seeded
@given(st.dictionaries(st.sampled_from(FIELDS.split()), JSON, max_size=3))
def test_any_json_gives_a_reference_or_one_error(tmp_path, fields):
    path = save(tmp_path, germline_set(**{"coding_sequence": NEW, **fields}))
    try:
        reference = load_reference("human", [path])
    except InputError as error:
        assert str(error).startswith(str(path))
    else:
        assert len(set(reference.alleles) - set(HUMAN.alleles)) == 1


@seeded
@given(st.lists(st.sampled_from(HUMAN.select("V", "IGH")), min_size=1, max_size=5, unique=True))
def test_a_personal_set_round_trips(tmp_path, alleles):
    novel = replace(alleles[0], name="IGHV9*01_G4T", gapped=changed(3, "TAA", alleles[0].gapped))
    novel = replace(novel, aliases=())
    personal = (*alleles, novel)
    reference = load(tmp_path, *((allele.name, allele.sequence) for allele in personal))
    assert set(reference.select("V", "IGH")) == set(personal)
    assert read_v_set(tmp_path / "reference.fasta", HUMAN) == personal


def test_read_v_set(tmp_path):
    assert read_v_set(save(tmp_path, ""), HUMAN) == ()
    text = f">other name\n{V.sequence}\n>short\n{V.sequence[:200]}\n>{J.name}\n{J.sequence}\n"
    known, short = read_v_set(save(tmp_path, text), HUMAN)
    assert known is V
    assert (short.name, short.locus, short.gapped) == ("short", "IGH", V.gapped[:224])
    assert "not like any V" in refusal(read_v_set, save(tmp_path, ">a\nACGT\n"), HUMAN).cause


@needs_data
def test_ogrdb_json_and_fasta_give_the_bundled_set():
    for name in ("ogrdb_human_IGH_rev9.json.gz", "ogrdb_human_IGH_rev9_VDJ_ungapped.fasta"):
        reference = load_reference("human", [DATA / "references" / name])
        assert set(reference.alleles) == set(HUMAN.alleles)


@needs_data
def test_imgt_files_and_an_unlabelled_reference():
    imgt = load_reference("human", sorted((DATA / "references").glob("imgt_*")))
    assert (len(imgt.select("V", "IGH")), len(imgt.nonfunctional)) == (308, 94)
    assert "IGHV1-69D*01" in next(a for a in imgt.alleles if a.name == "IGHV1-69*01").aliases
    unlabelled = load_reference("human", [path := DATA / "real" / "pgp1" / "reference_2014.fasta"])
    kept = unlabelled.select("V", "IGH")
    assert len(kept) == 252
    names = {name for a in kept for name in (a.name, *a.aliases)}
    names |= {dropped.name for dropped in unlabelled.dropped}
    assert {record.name for record in read_fasta(path)} <= names


@needs_data
def test_the_simulations_lose_no_allele():
    reference = load_reference("human", [DATA / "simulated" / "reference.fasta"])
    assert (len(reference.select("V", "IGH")), reference.dropped) == (204, ())
    for path in (DATA / "simulated").glob("*/truth_v.fasta"):
        truth = read_v_set(path, reference)
        assert len(truth) == len({record.sequence for record in read_fasta(path)})
        assert {allele.positions[allele.anchor] for allele in truth} == {310}
