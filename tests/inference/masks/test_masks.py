"""Bases that are not the subject's are no evidence."""

import random
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from faults import (
    Chain,
    heavy_chains,
    with_imputed_start,
    with_indel_errors,
    with_j_primers,
    with_poor_window,
    without,
)
from gls_airr_tools import infer_germline, refine_genotype, report_genotype
from samples import (
    ALLELES,
    changed,
    genotype_of,
    novel_names,
    random_bases,
    rearranged,
    sample_of,
    simulated,
    write_reads,
)

from gls_airr.alignment.frames import CORE, Frame
from gls_airr.bases import UNKNOWN, count_true, differ, reverse_complement
from gls_airr.errors import InputError
from gls_airr.inference.findings import Finding
from gls_airr.inference.genotype import Genotype
from gls_airr.inference.masks.library import mask_library
from gls_airr.inference.settings import CloneOptions, ReadOptions

V_NAMES = (
    *("IGHV1-2*02", "IGHV1-18*01", "IGHV1-46*01", "IGHV3-7*01", "IGHV3-21*01"),
    *("IGHV3-23*01", "IGHV4-34*01", "IGHV4-59*01", "IGHV5-51*01"),
)
J_NAMES = ("IGHJ2*01", "IGHJ3*02", "IGHJ4*02", "IGHJ6*02")
TRUTH = {*V_NAMES, *J_NAMES}
SEQUENCES = {name: allele.sequence for name, allele in ALLELES.items()}
J_ENDS = [SEQUENCES[name][-25:-1] for name in J_NAMES]


def repertoire_of(*alleles: str, mutations: int = 2) -> list[str]:
    rng = random.Random(1)
    return [read for v in alleles for j in J_NAMES for read in rearranged(rng, v, 25, mutations, j)]


@cache
def chains() -> list[Chain]:
    return heavy_chains(repertoire_of(*V_NAMES))


def reads() -> list[str]:
    return [chain.read for chain in chains()]


def names(genotype: Genotype) -> set[str]:
    return {finding.allele.name for finding in genotype.called}


def said(genotype: Genotype) -> str:
    return " ".join(genotype.summary["warnings"])


def finding(genotype: Genotype, gene: str) -> Finding:
    (found,) = (each for each in genotype.called if each.allele.gene == gene)
    return found


def unsure(found: Finding) -> set[int]:
    ends = (span.split("-") for span in found.masked)
    return {place for end in ends for place in range(int(end[0]), int(end[-1]) + 1)}


def mask_warnings(sequences: list[str]) -> list[str]:
    repertoire = sample_of(sequences).repertoires["IGH"]
    return mask_library(repertoire, CloneOptions(), ReadOptions()).warnings


def test_clean_reads_get_no_mask() -> None:
    genotype = genotype_of(reads())
    assert names(genotype) == TRUTH and said(genotype) == ""
    assert not any(each.masked for each in genotype.called)


@pytest.mark.parametrize("preset", ["low-shm", "high-shm"])
@pytest.mark.parametrize("seed", [1, 2, 3])
def test_mutation_and_novel_alleles_draw_no_mask(preset: str, seed: int) -> None:
    sample = simulated(preset, seed=seed, v_genes=42, novel_j_snps="1")
    assert mask_warnings(sample.sequences) == []


def test_new_snps_at_the_very_ends_are_not_primers() -> None:
    v, j = changed(SEQUENCES["IGHV3-7*01"], 10), SEQUENCES["IGHJ4*02"]
    own = repertoire_of(*V_NAMES[:3], v, *V_NAMES[4:])
    genotype = genotype_of([read.replace(j[-20:], changed(j, 38)[-20:]) for read in own])
    assert novel_names(genotype) == ["IGHJ4*02_G39T", "IGHV3-7*01_T11A"]


@pytest.mark.parametrize("primers", [J_ENDS[2:3], J_ENDS], ids=["one", "mixed"])
def test_j_primers_make_no_allele(primers: list[str]) -> None:
    genotype = genotype_of(with_j_primers(chains(), *primers))
    assert names(genotype) == TRUTH and "J bases of the reads look like primer" in said(genotype)
    assert unsure(finding(genotype, "IGHJ4")) >= set(range(25, 47))


def test_one_gene_that_ends_as_another_does_is_masked_alone() -> None:
    end = SEQUENCES["IGHJ3*02"][-9:]
    genotype = genotype_of([read.replace(end, "TCTCCTCAG") for read in reads()])
    assert names(genotype) == TRUTH and "reads of IGHJ3 look like primer" in said(genotype)
    assert [each.allele.gene for each in genotype.called if each.masked] == ["IGHJ3"]


@pytest.mark.parametrize("leader", [0, 60])
def test_one_gene_that_starts_as_another_does_is_primed_unless_it_has_a_leader(leader: int) -> None:
    v = SEQUENCES["IGHV1-46*01"][:22] + SEQUENCES["IGHV1-18*01"][22:]
    before = random_bases(random.Random(2), leader)
    genotype = genotype_of([before + read for read in repertoire_of(v, *V_NAMES[3:])])
    assert finding(genotype, "IGHV1-18").novel == bool(leader)


def test_a_mixture_of_v_primers_is_masked() -> None:
    rng = random.Random(3)
    starts: dict[str, list[str]] = {}
    for name in V_NAMES:
        starts.setdefault(name[:5], []).append(SEQUENCES[name][:23])
    primed = [rng.choice(starts[chain.v[:5]]) + chain.read[23:] for chain in chains()]
    genotype = genotype_of(primed)
    assert novel_names(genotype) == [] and "V bases of the reads look like" in said(genotype)


def test_mask_3prime_blanks_so_many_bases_of_j_or_else_of_v() -> None:
    whole, short = chains()[0].read, chains()[0].read[:250]
    before, after = (sample_of([whole, short], mask_3prime=n).repertoires["IGH"] for n in (0, 20))
    both = np.arange(2)
    lost = count_true(before.j_rows(both) < UNKNOWN) - count_true(after.j_rows(both) < UNKNOWN)
    assert lost.tolist() == [20, 0]
    assert (before.reads.stop - after.reads.stop).tolist() == [0, 20]


@pytest.mark.parametrize("turn", [False, True])
def test_imputed_bases_count_as_cut_off(turn: bool) -> None:
    filled = with_imputed_start(chains(), SEQUENCES)
    cut = sample_of([read.lstrip("acgt") for read in filled]).repertoires["IGH"]
    if turn:
        filled = [read[::-1].translate(str.maketrans("ACGTacgt", "TGCAtgca")) for read in filled]
    masked = sample_of(filled).repertoires["IGH"]
    assert np.array_equal(masked.reads.start, cut.reads.start)
    assert np.array_equal(masked.reads.mismatches, cut.reads.mismatches)


def test_imputed_bases_make_no_allele_in_the_middle_or_in_j() -> None:
    spoiled = (changed(read, 160, len(read) - 8) for read in reads())
    genotype = genotype_of(
        [r[:150] + r[150:170].lower() + r[170:-12] + r[-12:].lower() for r in spoiled]
    )
    assert novel_names(genotype) == [] and "lower-case" in said(genotype)
    assert finding(genotype, "IGHV1-2").masked == ("166-191",)
    assert finding(genotype, "IGHJ4").masked == ("37-48",)


def test_reads_wholly_in_lower_case_are_used_whole() -> None:
    genotype = genotype_of([reverse_complement(read).lower() for read in reads()])
    assert names(genotype) == TRUTH and said(genotype) == ""


def test_reads_whose_v_is_all_lower_case_are_counted_and_the_switch_is_named() -> None:
    filled = [read[:290].lower() + read[290:] for read in reads()[:50]]
    with pytest.raises(InputError, match=r"left 50 with too little of V.*--no-lower-case-mask"):
        sample_of(filled)
    assert len(sample_of(filled, no_lower_case_mask=True).repertoires["IGH"]) == 50


@pytest.mark.parametrize(
    ("start", "stop"), [(99, 150), (120, 170), (130, 148), (130, 141), (150, 138), (170, 130)]
)
def test_pieces_joined_with_no_spacer_give_the_known_alleles(start: int, stop: int) -> None:
    genotype = genotype_of(without(chains(), start, stop))
    assert names(genotype) == TRUTH and "joined with no spacer" in said(genotype)


def test_a_snp_in_the_first_piece_is_still_found() -> None:
    own = heavy_chains(repertoire_of(changed(SEQUENCES["IGHV1-2*02"], 60), *V_NAMES[1:]))
    assert novel_names(genotype_of(without(own, 99, 150))) == ["IGHV1-2*02_T64A"]


def test_a_spacer_of_ns_is_no_poor_window() -> None:
    spaced = [read[:140] + "N" * 30 + read[170:] for read in reads()[::2]]
    assert mask_warnings(spaced + reads()[1::2]) == []


@pytest.mark.parametrize("letters", ["N", "ACGT"])
def test_two_poor_windows_leave_the_bases_between(letters: str) -> None:
    own = repertoire_of(changed(SEQUENCES["IGHV1-2*02"], 140), *V_NAMES[1:])
    genotype = genotype_of(
        with_poor_window(with_poor_window(own, 45, 65, letters), 235, 255, letters)
    )
    assert novel_names(genotype) == ["IGHV1-2*02_G156T"]
    assert len(finding(genotype, "IGHV1-2").masked) == 2


def test_a_gene_whose_snp_is_masked_keeps_its_reads() -> None:
    own = repertoire_of(*V_NAMES[:3], changed(SEQUENCES["IGHV3-7*01"], 190), *V_NAMES[4:])
    genotype = genotype_of(with_poor_window(own, 180, 200, "NA"))
    found = finding(genotype, "IGHV3-7")
    assert not found.novel and found.evidence.clones >= 98
    assert ALLELES["IGHV3-7*01"].positions[190] in unsure(found)


def test_one_recurring_error_a_gene_in_one_window_is_masked() -> None:
    places = {name: 200 + 2 * i for i, name in enumerate(V_NAMES)}
    spoiled = [
        changed(c.read, places.get(c.v, 0)) if i % 3 == 0 else c.read
        for i, c in enumerate(chains())
    ]
    genotype = genotype_of(spoiled)
    assert names(genotype) == TRUTH and "IMGT positions" in said(genotype)


FAULTS = {
    "no_5prime_mask": lambda: simulated(v_genes=42, novel_snps="none", primer_length=22).sequences,
    "no_3prime_mask": lambda: with_j_primers(chains(), J_ENDS[2]),
    "no_join_mask": lambda: without(chains(), 99, 150),
    "no_window_mask": lambda: with_poor_window(reads(), 180, 200, "NA"),
}


@pytest.mark.parametrize("switch", FAULTS)
def test_each_mask_keeps_the_reads_true_and_can_be_turned_off(switch: str) -> None:
    repertoire = sample_of(FAULTS[switch]()).repertoires["IGH"]
    before = [array.tobytes() for array in repertoire.reads]
    off = ReadOptions(**{switch: True})  # type: ignore[arg-type]
    for options, warn_only in ((ReadOptions(), True), (off, False)):
        same, warnings = mask_library(repertoire, CloneOptions(), options, warn_only)
        assert same is repertoire and "They were used" in warnings[0]
    masked, (warning,) = mask_library(repertoire, CloneOptions(), ReadOptions())
    assert [array.tobytes() for array in repertoire.reads] == before
    repertoire, own = masked, masked.reads
    assert switch.replace("_", "-") in warning and [array.tobytes() for array in own] != before
    plain = np.flatnonzero(own.shift == 0)
    rows, germline = repertoire.v_rows(plain), Frame(repertoire.known("V")).rows[own.nearest[plain]]
    assert np.array_equal(own.mismatches[plain], count_true(differ(rows, germline)[:, :CORE]))
    assert np.array_equal(own.start[plain], (rows < UNKNOWN).argmax(axis=1))


def test_indel_errors_are_not_taken_for_mutations() -> None:
    own = repertoire_of(changed(SEQUENCES["IGHV1-2*02"], 140), *V_NAMES[1:], mutations=0)
    genotype = genotype_of(with_indel_errors(own, 0.03))
    assert novel_names(genotype) == ["IGHV1-2*02_G156T"]
    assert "indel errors" in said(genotype) and "lightly mutated" not in said(genotype)


def test_a_clone_that_read_errors_split_is_no_allele_and_its_gene_stays() -> None:
    (clone,) = rearranged(random.Random(4), changed(SEQUENCES["IGHV1-2*02"], 60, 140), 1)
    genotype = genotype_of(with_indel_errors([clone] * 300 + repertoire_of(*V_NAMES[3:]), 0.03))
    assert novel_names(genotype) == []
    assert finding(genotype, "IGHV1-2").masked == ("64", "156")
    assert [f.allele.name for f in genotype.candidates if "read_errors" in f.filters] == [
        "IGHV1-2*02_T64A_G156T"
    ]


@pytest.mark.parametrize("flags", [[], ["--no-3prime-mask"]])
def test_the_single_tools_mask_as_infer_germline_does(tmp_path: Path, flags: list[str]) -> None:
    primed = [c._replace(read=with_j_primers([c], J_ENDS[2])[0]) for c in chains()]
    path = write_reads(tmp_path / "reads", with_imputed_start(primed, SEQUENCES))
    run, again, table = tmp_path / "run", tmp_path / "again", tmp_path / "genotype.tsv"
    assert infer_germline.main([str(path), "--out-dir", str(run), *flags]) == 0
    rearrangements = run / "rearrangements.tsv.gz"
    arguments = [rearrangements, "--v-set", run / "v_alleles.fasta", "--out", tmp_path / "v"]
    arguments += ["--genotype", table, "--candidates", tmp_path / "candidates.tsv", *flags]
    assert refine_genotype.main(list(map(str, arguments))) == 0
    assert (tmp_path / "v").read_text() == (run / "v_alleles.fasta").read_text()
    arguments = [rearrangements, "--out-dir", again, "--sample-name", "reads"]
    arguments += ["--genotype", run / "genotype.tsv", "--candidates", run / "candidates.tsv"]
    assert report_genotype.main([*map(str, arguments), "--summary", str(run / "summary.json")]) == 0
    for name in ("report.html", "ogrdb_genotype.csv"):
        assert (again / name).read_bytes() == (run / name).read_bytes()
