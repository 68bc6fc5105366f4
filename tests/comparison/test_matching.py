from gls_airr.comparison.matching import compare
from gls_airr.comparison.scoring import score_set
from gls_airr.comparison.sets import SetReader
from gls_airr.comparison.settings import ComparisonSettings
from gls_airr.reference.loading import load_reference

HUMAN = load_reference("human")
V = {allele.name: allele for allele in HUMAN.select("V")}
A, B, C = V["IGHV1-2*02"], V["IGHV3-23*01"], V["IGHV4-34*01"]
READER = SetReader(HUMAN)


def changed(sequence, *places):
    bases = list(sequence)
    for place in places:
        bases[place] = "A" if bases[place] != "A" else "C"
    return "".join(bases)


def same(first, second, **settings):
    result = score_set({"t": first}, {"i": second}, HUMAN, ComparisonSettings(**settings))
    return result.correct == ("t",)


def matches(*sets):
    return compare([READER.from_records("set", s) for s in sets], READER.known).matches


def test_ends_that_reads_cannot_see_do_not_count():
    assert same(A.core, A.gapped.lower())
    assert same(A.sequence, A.core + "TTTTTTTT")
    assert same(A.sequence, A.sequence[40:])
    assert same(A.sequence[:-20], A.sequence[40:])
    assert same(A.core, "N" * 20 + A.sequence[20:])
    assert same(A.core, "GCAGCCACAGGAGCCCACTCC" + A.sequence)


def test_any_change_through_the_cysteine_counts():
    for place in (0, 150, len(A.core) - 1):
        assert not same(A.core, changed(A.sequence, place))
    assert not same(A.core, A.sequence[:120] + A.sequence[123:])


def test_more_of_the_ends_can_be_ignored():
    assert same(A.core, changed(A.core, 19), ignore_5prime=20)
    assert not same(A.core, changed(A.core, 20), ignore_5prime=20)
    assert same(A.core, changed(A.core, -6), ignore_3prime=6)
    assert not same(A.core, changed(A.core, -7), ignore_3prime=6)


def test_score_goes_by_sequence_and_passes_over_optional_alleles():
    truth = {
        "a": A.core,
        "b optional": B.core,
        "c optional": C.core,
        "n novel": changed(A.core, 50),
        "m novel": changed(A.core, 60),
    }
    inferred = {
        "n": A.sequence,
        "x": B.sequence,
        "a": changed(A.sequence, 50),
        "m": changed(B.sequence, 70),
    }
    result = score_set(truth, inferred, HUMAN)
    assert (result.correct, result.missing) == (("a", "n"), ("m",))
    assert result.spurious == result.novel_spurious == ("m (2)",)
    assert str(result) == "1 missing, 1 spurious, 2 correct, 1 of 2 novel"
    assert score_set(truth, {}, HUMAN).missing == ("a", "m", "n")


def test_a_short_allele_does_not_make_two_others_one():
    found = matches({"x": A.core}, {"y": changed(A.core, 5)}, {"z": A.core[30:]})
    assert sorted(len(match.names) for match in found) == [1, 2]


def test_known_sequences_get_their_reference_name():
    known, novel = matches({"p": A.sequence, "q": changed(B.sequence, 100, 200)})
    assert (known.name, known.novel, known.names) == (A.name, False, {0: ["p"]})
    assert (novel.name, novel.novel, novel.family) == ("q", True, "IGHV3")
    assert novel.reference == (B.name, 2)


def test_distance_to_the_truth_counts_the_bases_of_an_indel():
    truth = READER.from_records("truth", {"a": A.core, "b": B.core})
    wrong = READER.from_records("set", {"w": changed(B.core[:120] + B.core[123:], 30)})
    comparison = compare([wrong], READER.known, truth)
    (spurious,) = [match for match in comparison.matches if match.status == "spurious"]
    assert comparison.nearest_true(spurious) == ("b", 4)
