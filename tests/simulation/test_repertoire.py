"""The options about reads move the property that they name, as measured in the truth table."""

from collections import Counter, defaultdict
from itertools import combinations

import numpy as np
import pytest
from Bio.Seq import translate

from gls_airr.bases import UNKNOWN, differ, encode
from gls_airr.germline import SPECIES
from gls_airr.reference.loading import load_reference
from gls_airr.simulation.repertoire import Simulator, simulate
from gls_airr.simulation.settings import preset

HUMAN = load_reference("human")
ONE_ALLELE = {"v_names": "IGHV3-23*01", "novel_snps": "none", "indel_rate": 0.0}
EVEN = {"hot_spots": 0.0, "site_spread": 0.0, "selected_sites": 0, "tandem_share": 0.0}
EVERYTHING = {
    "loci": "IGH,IGK,IGL",
    "novel_indels": "3,-3",
    "novel_j_snps": "1",
    "indel_rate": 0.05,
    "clone_size": 3.0,
    "huge_clones": 2,
    "sequencing_error": 0.005,
    "chimera_share": 0.1,
    "overlap_error": 0.1,
    "primer_length": 20,
    "cut_5prime": 80,
    "cut_3prime": 80,
    "constant_length": 30,
}


def sample(reads=2000, **changes):
    return simulate(HUMAN, preset("high-shm", reads=reads, **changes))


def rows(result):
    cells = zip(*result.truth.values(), strict=True)
    return [dict(zip(result.truth, row, strict=True)) for row in cells]


def v_matrices(result):
    """Reads and their germlines in IMGT columns."""
    return [
        np.array([encode(text[:312]) for text in result.truth[column]])
        for column in ("sequence_alignment", "germline_alignment")
    ]


def mutated(**changes):
    return differ(*v_matrices(sample(**{**ONE_ALLELE, **changes})))


def numbers(result, column):
    return np.array(result.truth[column], int)


@pytest.mark.parametrize("species", SPECIES)
def test_truth_agrees_with_the_reads_under_every_option(species):
    # The alpaca's set has only the heavy chain.
    options = {**EVERYTHING, "loci": "IGH"} if species == "alpaca" else EVERYTHING
    result = simulate(load_reference(species), preset("high-shm", reads=2500, **options))
    germlines = {item.allele.name: item.allele for item in result.genotype.v}
    assert len(set(result.ids)) == 2500
    assert set(result.truth["locus"]) == set(options["loci"].split(","))
    for row in rows(result):
        read, germline = row["sequence_alignment"], row["germline_alignment"]
        assert len(read) == len(germline)
        assert row["sequence"].startswith(read.replace(".", "").replace("-", ""))
        assert [base == "." for base in read] == [base == "." for base in germline]
        allele, germline = germlines[row["v_call"]], germline.replace("-", "")
        start = len(germline) - len(germline.lstrip("."))
        assert germline[start:280] == allele.gapped[start : min(280, len(germline))]
        assert row["j_call"].startswith(row["locus"])
        assert bool(row["d_call"]) == (row["locus"] == "IGH")


def test_recombination_trims_inserts_and_keeps_the_frame():
    result = sample(mutation_rate=0.0, **ONE_ALLELE)
    j_alleles = {item.allele.name: item.allele for item in result.genotype.j}
    whole_j = 0
    for row in rows(result):
        j = j_alleles[row["j_call"]]
        assert row["sequence"].startswith(result.genotype.v[0].allele.core)
        assert row["sequence"].endswith(row["junction"] + j.sequence[j.anchor + 3 :])
        assert row["junction_aa"] == translate(row["junction"])
        assert row["junction_aa"][0] + row["junction_aa"][-1] == "CW"
        assert (row["productive"] == "T") == ("*" not in row["junction_aa"])
        added = int(row["np1_length"]) + int(row["np2_length"])
        assert row["germline_alignment"].count("N") == added
        whole_j += row["sequence"].endswith(j.sequence)
    assert whole_j < 200
    assert 45 < numbers(result, "junction_length").mean() < 56
    assert len(set(result.truth["junction"])) > 1990
    assert result.truth["productive"].count("T") > 1900


def test_reads_follow_prevalence_and_the_headers_count_them():
    result = sample(reads=6000, v_genes=8, clone_size=2.0, novel_ratio=0.005, templates="kept")
    reads = Counter(result.truth["v_call"])
    clones = Counter(
        dict(zip(result.truth["clone_id"], result.truth["v_call"], strict=True)).values()
    )
    for item, (header, sequence) in zip(result.genotype.v, result.truth_v.items(), strict=True):
        name = item.allele.name
        assert reads[name] / 6000 == pytest.approx(item.prevalence, abs=0.025)
        marks = " novel" * item.novel + " optional" * (clones[name] < 5)
        assert header == f"{name}{marks} reads={reads[name]} clones={clones[name]}"
        assert sequence == item.allele.core
    assert "optional" in "".join(result.truth_v)
    assert "optional" not in "".join(sample(reads=10, required_clones=0).truth_v)


@pytest.mark.parametrize("rate", [0.0, 0.02, 0.06, 0.15])
@pytest.mark.parametrize("changes", [{}, {"clone_size": 3.0, "naive_share": 0.2}])
def test_mutation_rate(rate, changes):
    counts = mutated(reads=4000, mutation_rate=rate, **changes).sum(axis=1)
    assert counts.mean() / 288 == pytest.approx(rate, rel=0.06)


def test_load_spread_and_naive_share():
    narrow, wide = (mutated(load_spread=spread).sum(axis=1) for spread in (0.0, 1.0))
    assert narrow.std() / narrow.mean() < 0.27
    assert wide.std() / wide.mean() > 0.8
    assert (mutated(naive_share=0.4).sum(axis=1) == 0).mean() == pytest.approx(0.4, abs=0.03)


def test_hot_and_cold_spots():
    gapped = next(a.gapped for a in HUMAN.alleles if a.name == "IGHV3-23*01")
    hot = [i for i in range(2, 309) if gapped[i - 2 : i + 2] == "AGCT"]
    cold = [i for i in range(2, 309) if gapped[i - 2 : i + 1] in ("CCC", "GCC", "CTC", "GTC")]
    flat, uneven = (mutated(**{**EVEN, "hot_spots": h}).mean(axis=0) for h in (0.0, 1.0))
    assert flat[hot].mean() / flat[cold].mean() == pytest.approx(1, abs=0.2)
    assert uneven[hot].mean() / uneven[cold].mean() > 6


def test_site_spread():
    flat, uneven = (mutated(**{**EVEN, "site_spread": s}).mean(axis=0) for s in (0.0, 1.0))
    assert flat.max() < 0.09
    assert uneven.max() > 0.25


@pytest.mark.parametrize(("bias", "share"), [(1.0, 1 / 3), (8.0, 0.8)])
def test_transition_bias(bias, share):
    reads, germlines = v_matrices(sample(transition_bias=bias, **ONE_ALLELE, **EVEN))
    changes = (reads ^ germlines)[differ(reads, germlines)]
    assert (changes == 2).mean() == pytest.approx(share, abs=0.03)


def test_tandem_changes():
    def followed(share):
        changed = mutated(mutation_rate=0.01, **{**EVEN, "tandem_share": share})
        return (changed[:, 1:] & changed[:, :-1]).sum() / changed.sum()

    assert followed(0.0) < 0.03
    assert followed(0.5) == pytest.approx(0.28, abs=0.04)


def test_shm_indels():
    result = sample(**{**ONE_ALLELE, "indel_rate": 0.02})
    lengths = numbers(result, "v_indel_length")
    assert (lengths > 0).mean() == pytest.approx(0.14, abs=0.04)
    assert (lengths < 0).mean() == pytest.approx(0.14, abs=0.04)
    for row, length in zip(rows(result), lengths, strict=True):
        assert row["germline_alignment"].count("-") == max(length, 0)
        assert row["sequence_alignment"].count("-") == max(-length, 0)
        assert length % 3 == 0 or row["productive"] == "F"


@pytest.mark.parametrize("plateau", [0.3, 0.9])
def test_selected_sites_climb_fast_and_level_off(plateau):
    changes = {**ONE_ALLELE, **EVEN, "selected_sites": 4, "selected_plateau": plateau}
    settings = preset("high-shm", reads=6000, load_spread=1.0, **changes)
    (selected,) = Simulator(HUMAN, settings).selected_changes().values()
    reads, germlines = v_matrices(simulate(HUMAN, settings))
    carried = np.array([reads[:, position - 1] == encode(base) for position, base in selected]).T
    others = differ(reads, germlines).sum(axis=1) - carried.sum(axis=1)
    none, some, many = (
        carried[(low <= others) & (others <= high)].mean()
        for low, high in ((0, 0), (8, 14), (30, 50))
    )
    assert len(selected) == 4
    assert none < 0.35 * some
    assert 0.65 * many < some < 1.1 * many
    assert 0.35 * plateau < many < plateau


def clones_of(result):
    clones = defaultdict(list)
    for clone, changed in zip(result.truth["clone_id"], differ(*v_matrices(result)), strict=True):
        clones[clone].append(changed)
    return [np.array(clone) for clone in clones.values()]


def test_clone_size():
    assert len(set(sample().truth["clone_id"])) == 2000
    truth = sample(reads=5000, clone_size=5.0).truth
    assert len(set(truth["clone_id"])) == pytest.approx(1000, rel=0.1)
    origins = set(zip(truth["clone_id"], truth["germline_alignment"], strict=True))
    assert len(origins) == len(set(truth["clone_id"]))


def test_trunk_share():
    def common(share):
        result = sample(clone_size=10.0, trunk_share=share, **ONE_ALLELE, **EVEN)
        clones = [clone for clone in clones_of(result) if len(clone) > 3]
        return sum(c.all(axis=0).sum() for c in clones) / sum(c[0].sum() for c in clones)

    assert [common(share) for share in (0.0, 0.5, 1.0)] == pytest.approx([0, 0.5, 1], abs=0.06)


def test_tree_balance():
    def majority_mutations(balance):
        result = sample(
            clone_size=30.0, tree_balance=balance, trunk_share=0.0, **ONE_ALLELE, **EVEN
        )
        clones = [clone for clone in clones_of(result) if len(clone) > 16]
        # Even splits never put more than about half of a clone under one branch.
        return np.mean([(clone.mean(axis=0) > 0.65).sum() for clone in clones])

    assert majority_mutations(0.05) > 3 * majority_mutations(1.0)


@pytest.mark.parametrize("share", [0.6, 1.0])
def test_huge_clones_are_spread_through_the_file(share):
    result = sample(reads=5000, huge_clones=3, huge_clone_share=share, **ONE_ALLELE)
    ids = result.truth["clone_id"]
    assert [n for _, n in Counter(ids).most_common(3)] == pytest.approx(
        [5000 * share / 3] * 3, abs=1
    )
    assert ids[:500].count("1") / 500 == pytest.approx(share / 3, abs=0.06)
    members = [row for row in rows(result) if row["clone_id"] == "1"]
    assert len({row["germline_alignment"] for row in members}) == 1
    assert len({row["sequence"] for row in members}) > 100


def test_sequencing_error_leaves_the_cells_as_they_were():
    clean, noisy = (sample(sequencing_error=rate) for rate in (0.0, 0.01))
    assert clean.truth["junction"] == noisy.truth["junction"]
    first, second = (encode("".join(result.sequences)) for result in (clean, noisy))
    assert (first != second).mean() == pytest.approx(0.01, rel=0.05)


def test_chimeras_switch_once_within_a_family():
    result = sample(mutation_rate=0.0, chimera_share=0.2)
    alleles = {item.allele.name: item.allele.gapped for item in result.genotype.v}
    chimeras = [row for row in rows(result) if row["chimera_v_call"]]
    assert len(chimeras) == pytest.approx(400, rel=0.15)
    switched = 0
    for row in chimeras:
        own, other = alleles[row["v_call"]], alleles[row["chimera_v_call"]]
        assert row["v_call"][:5] == row["chimera_v_call"][:5]
        telling = [i for i in range(312) if own[i] != other[i] and "." not in own[i] + other[i]]
        from_own = [row["sequence_alignment"][i] == own[i] for i in telling]
        assert from_own == sorted(from_own)
        switched += len(set(from_own)) == 2
    assert switched > 200


def test_a_family_has_one_primer_that_shm_does_not_touch():
    result = sample(primer_length=22, indel_rate=0.0)
    starts = {(row["v_call"][:5], row["sequence"][:22]) for row in rows(result)}
    assert len(starts) == len({family for family, _ in starts})
    assert mutated(mutation_rate=0.0, primer_length=22)[:, :22].sum(axis=1).tolist() == [1] * 2000


def test_barely_overlapping_pairs_spoil_one_window():
    result = sample(mutation_rate=0.0, overlap_error=0.2, overlap_position=231, **ONE_ALLELE)
    reads, germlines = v_matrices(result)
    for spoiled in (differ(reads, germlines), (reads == UNKNOWN) & (germlines < UNKNOWN)):
        assert (np.flatnonzero(spoiled.any(axis=0)) + 1).tolist() == list(range(231, 251))
        assert spoiled[:, 230:250].mean() == pytest.approx(0.1, abs=0.01)


def test_cut_ends():
    whole = sample().sequences
    exact = sample(cut_5prime=40, cut_3prime=25, cut_spread=0.0).sequences
    assert exact == [read[40:-25] for read in whole]
    cuts = [len(a) - len(b) for a, b in zip(whole, sample(cut_5prime=40).sequences, strict=True)]
    assert set(cuts) == set(range(41))
    assert {len(read) for read in sample(cut_5prime=900, cut_spread=0.0).sequences} == {30}


def test_flanks():
    plain, flanked = sample(), sample(leader_length=57, constant_length=40)
    assert [read[57:-40] for read in flanked.sequences] == plain.sequences
    assert len({read[-40:] for read in flanked.sequences}) == 1
    assert flanked.truth["sequence_alignment"] == plain.truth["sequence_alignment"]


def test_loci_get_equal_shares():
    shares = Counter(sample(loci="IGH,IGK").truth["locus"])
    assert shares == pytest.approx({"IGH": 1000, "IGK": 1000}, rel=0.1)


def test_seeds_differ_and_the_truth_table_costs_no_randomness():
    reads = [set(sample(reads=50, seed=seed).sequences) for seed in range(3)]
    assert not any(a & b for a, b in combinations(reads, 2))
    settings = preset("low-shm", reads=1)
    assert simulate(HUMAN, settings, False).sequences == simulate(HUMAN, settings).sequences
