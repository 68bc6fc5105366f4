"""A subject's own genes are found from a relative's set."""

import json
import random
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from gls_airr_tools import infer_germline, report_genotype
from hypothesis import given, settings
from hypothesis import strategies as st
from samples import ALLELES, changed, fasta, random_bases, read_rows, sample_of, write_reads

from gls_airr import Settings, infer_genotype
from gls_airr.alignment.frames import framed
from gls_airr.bases import encode
from gls_airr.errors import InputError
from gls_airr.germline import Allele
from gls_airr.inference.distant.clusters import cluster
from gls_airr.inference.distant.distance import far_segments
from gls_airr.inference.distant.drafts import Draft, as_variant
from gls_airr.inference.distant.proofreading import proofread
from gls_airr.inference.distant.relatives import Relatives
from gls_airr.inference.genotype_tables import write_alleles
from gls_airr.inference.masks.library import mask_library
from gls_airr.inference.settings import CloneOptions, ReadOptions
from gls_airr.loci import J, V
from gls_airr.reference.likely_genes import in_likely_genes, sequence_name
from gls_airr.reference.loading import load_reference

MACAQUE = load_reference("macaque")
RELATIVES = [ALLELES[name] for name in ("IGHV1-2*02", "IGHV3-7*01", "IGHV4-34*01")]
LEADER = random_bases(random.Random(0), 57)
CONSTANT = random_bases(random.Random(1), 40)


def macaque_v(like: str) -> Allele:
    human = ALLELES[like].core
    alleles = (a for a in MACAQUE.select("V", "IGH") if len(a.core) == len(human))
    return max(alleles, key=lambda allele: sum(map(str.__eq__, allele.core, human)))


# The last two are longer than their relatives, and the second has another allele.
GENES = list(map(macaque_v, ("IGHV1-18*01", "IGHV3-23*01", "IGHV3-15*01", "IGHV4-39*01")))
OWN_V = [*(allele.sequence for allele in GENES), changed(GENES[1].sequence, 122)]
OWN_J = [MACAQUE.named(name).sequence for name in ("IGHJ4-JSJ6*01", "IGHJ3-XRNC*01")]


def mutated(rng: random.Random, v: str, count: int) -> str:
    return changed(v, *rng.sample(range(len(v) - 11), count))


def chains(rng, genes, count, mutations=(0, 0, 0, 3), js=OWN_J, flanks=(LEADER, CONSTANT)):
    return [
        flanks[0]
        + mutated(rng, v, rng.choice(mutations))[: len(v) - rng.randint(0, 3)]
        + random_bases(rng, rng.randint(15, 36))
        + rng.choice(js)[rng.randint(0, 5) :]
        + flanks[1]
        for v in genes
        for _ in range(count)
    ]


def cores_of(sequences) -> set[str]:
    return {re.match(".*TA[CT]TA[CT]TG[CT]", sequence)[0] for sequence in sequences}


def called_v(result) -> set[str]:
    return {allele.core for allele in result.alleles("V")}


@pytest.fixture(scope="module")
def folder(tmp_path_factory: pytest.TempPathFactory) -> Path:
    """The first animal's reads, its relative's set, and its results."""
    folder, rng = tmp_path_factory.mktemp("animal"), random.Random(1)
    # A few clones have lost the first half of V, and so have leader in its place.
    halves = chains(rng, [OWN_V[1][170:]], 6, (0,), flanks=(LEADER * 3, CONSTANT))
    reads = write_reads(folder / "reads.fasta", chains(rng, OWN_V, 50) + halves)
    write_alleles(folder / "relative.fasta", RELATIVES)
    arguments = [reads, "--reference", folder / "relative.fasta", "--out-dir", folder / "out"]
    assert infer_germline.main(list(map(str, arguments))) == 0
    return folder


def test_the_genes_are_the_subjects_from_end_to_end(folder):
    assert cores_of(fasta(folder / "out" / "v_alleles.fasta").values()) == cores_of(OWN_V)
    assert set(fasta(folder / "out" / "j_alleles.fasta").values()) == set(OWN_J)
    summary = json.loads((folder / "out" / "summary.json").read_text())
    assert summary["reference"]["distant"] == ["IGH"]
    assert not [warning for warning in summary["warnings"] if "primer" in warning]
    assert any("no D allele is inferred" in warning for warning in summary["warnings"])


def test_only_the_segments_that_differ_are_said_to_be_far(folder, tmp_path):
    own = chains(random.Random(1), OWN_V[:2], 40, js=[ALLELES["IGHJ4*02"].sequence])
    reads = write_reads(tmp_path / "reads.fasta", own)
    result = infer_genotype(reads, reference=folder / "relative.fasta")
    first = json.loads((folder / "out" / "summary.json").read_text())
    assert any("the V genes are far" in warning for warning in result.summary["warnings"])
    assert any("the V and J genes are far" in warning for warning in first["warnings"])


def test_far_alleles_are_novel_with_short_names_likely_genes_and_imgt_gaps(folder):
    rows = [row for row in read_rows(folder / "out" / "genotype.tsv") if row["segment"] == "V"]
    of = {cores_of([row["sequence"]]).pop(): row for row in rows}
    assert {row["novel"] for row in rows} == {"T"}
    assert {row["template"] for row in rows} == {allele.name for allele in RELATIVES}
    for allele in GENES:
        assert of[allele.core]["allele"] == sequence_name(allele)
        assert of[allele.core]["sequence_gapped"][:312] == allele.gapped[:312]
    assert of[GENES[1].core]["gene"] == of[cores_of(OWN_V[-1:]).pop()]["gene"]
    assert len({row["gene"] for row in rows}) == len(GENES)


def test_an_allele_near_its_template_is_named_for_its_changes(folder):
    assert "IGHJ4*02_A27G_C28T" in fasta(folder / "out" / "j_alleles.fasta")


def test_the_report_can_be_made_again_from_the_tables(folder, tmp_path):
    out = folder / "out"
    arguments = [out / "rearrangements.tsv.gz", "--reference", folder / "relative.fasta"]
    arguments += ["--genotype", out / "genotype.tsv", "--candidates", out / "candidates.tsv"]
    arguments += ["--summary", out / "summary.json", "--out-dir", tmp_path]
    assert report_genotype.main(list(map(str, arguments))) == 0
    table = "ogrdb_genotype.csv"
    assert (tmp_path / table).read_text() == (out / table).read_text()


@pytest.mark.parametrize(
    "files", [("v_alleles.fasta", "j_alleles.fasta"), ("germline_set.airr.json",)]
)
def test_the_result_is_the_next_animals_reference(folder, tmp_path, files):
    rng, new = random.Random(2), changed(OWN_V[0], 125)
    reads = write_reads(tmp_path / "reads", chains(rng, [OWN_V[1], OWN_V[-1], new], 40))
    result = infer_genotype(reads, reference=[folder / "out" / name for name in files])
    genes = {row["allele"]: row["gene"] for row in read_rows(folder / "out" / "genotype.tsv")}
    assert called_v(result) == cores_of([OWN_V[1], OWN_V[-1], new])
    assert any("no D allele is inferred" in warning for warning in result.summary["warnings"])
    (novel,) = (finding for finding in result.called if finding.novel)
    assert novel.allele.name == f"{sequence_name(GENES[0])}_{novel.changes[0]}"
    for finding in (f for f in result.called if f.allele.kind is V):
        assert finding.allele.gene == genes[finding.template or finding.allele.name]


def test_reads_that_start_at_v_keep_their_first_bases_with_a_warning(folder, tmp_path):
    reads = write_reads(tmp_path / "reads", chains(random.Random(3), OWN_V, 25, flanks=("", "")))
    result = infer_genotype(reads, reference=folder / "relative.fasta")
    assert called_v(result) == cores_of(OWN_V)
    assert any("a primer there would pass" in warning for warning in result.summary["warnings"])


def test_a_family_that_the_relative_lacks_is_found_whole(tmp_path):
    write_alleles(tmp_path / "one.fasta", [ALLELES["IGHV1-3*01"]])
    own = ALLELES["IGHV3-21*01"]
    reads = write_reads(tmp_path / "reads", chains(random.Random(11), [own.sequence], 40))
    assert called_v(infer_genotype(reads, reference=tmp_path / "one.fasta")) == {own.core}


def test_a_declared_primer_is_not_drafted(folder, tmp_path):
    primed = [changed(OWN_V[0], 2, 7, 11)]
    reads = write_reads(tmp_path / "reads", chains(random.Random(4), primed, 40, flanks=("", "")))
    options = Settings(reads=ReadOptions(mask_5prime=20))
    result = infer_genotype(reads, reference=folder / "relative.fasta", settings=options)
    (finding,) = (f for f in result.called if f.allele.kind is V)
    assert finding.allele.core == RELATIVES[0].core[:20] + GENES[0].core[20:]
    assert finding.masked == ("1-20",)


def test_only_a_bundled_set_is_refused_for_being_far(tmp_path):
    reads = chains(random.Random(5), OWN_V, 8)
    with pytest.raises(InputError, match=r"species looks wrong.*--from-relative"):
        sample_of(reads)
    assert "--species macaque" in sample_of(reads, from_relative=True).warnings[0]
    write_alleles(tmp_path / "human.fasta", load_reference().select("V", "IGH"))
    for reference in load_reference("human", [tmp_path / "human.fasta"]), load_reference("rabbit"):
        assert "--species macaque" in sample_of(reads, reference=reference).warnings[0]


def hot(rng: random.Random, v: str, spots: dict[int, float], most: int = 30) -> str:
    """Each spot mutates to one base, with its chance at 15 mutations."""
    load = rng.randint(0, most)
    hit = [place for place, chance in spots.items() if rng.random() > (1 - chance) ** (load / 15)]
    others = rng.sample([place for place in range(len(v) - 11) if place not in spots], load)
    return changed(v, *hit, *others)


def test_a_sample_is_far_only_if_its_clones_agree_on_the_changes():
    rng, human_j = random.Random(6), [ALLELES["IGHJ4*02"].sequence]
    memory = [
        hot(rng, RELATIVES[1].sequence, dict.fromkeys(range(90, 108, 3), 0.4)) for _ in range(200)
    ]

    def far(reads):
        return far_segments(sample_of(reads, from_relative=True).repertoires["IGH"], ReadOptions())

    assert far(chains(rng, memory, 1, (0,), human_j)) == ()
    assert far(chains(rng, OWN_V[:2], 30, (15,), human_j)) == (V, J)
    assert far(chains(rng, [RELATIVES[1].sequence], 60)) == (J,)


def test_clusters_part_genes_and_not_hot_spots():
    rng, first = random.Random(7), RELATIVES[1].core
    genes, spots = (first, changed(first, 30, 75, 150, 200, 240)), {91: 0.5, 92: 0.4, 160: 0.45}
    rows = np.array([encode(hot(rng, genes[i >= 300], spots)) for i in range(330)])
    common, rare = cluster(rows, np.zeros(len(rows), int))
    # A heavily mutated clone may lie as near to the other gene.
    assert (common >= 300).sum() + (rare < 300).sum() <= 2


def proofread_from(rows_of: list[str], drafted: str) -> Draft:
    relatives, gene = Relatives(RELATIVES), GENES[1]
    rows = np.array([framed(replace(gene, gapped=sequence)) for sequence in rows_of])
    variant = as_variant(replace(gene, gapped=drafted), rows, relatives)
    return proofread([Draft(variant, rows)], relatives, None)[0]


def test_a_hot_spots_mutants_do_not_outvote_the_germline_base():
    rng, v = random.Random(8), GENES[1].sequence
    clones = [hot(rng, v, {91: 0.7}) for _ in range(120)]
    assert sum(clone[91] != v[91] for clone in clones) > 60
    draft = proofread_from(clones, changed(v, 91))
    assert draft.variant.allele.sequence == v
    assert draft.certainty > 0.95


def test_a_few_mutated_clones_that_disagree_leave_a_draft_unsure():
    rng, v = random.Random(9), GENES[1].sequence
    # The relative has neither base here, so only the clones can tell.
    place = next(i for i in range(60, 200) if RELATIVES[1].core[i] not in v[i] + changed(v, i)[i])
    clones = [mutated(rng, changed(v, place) if i % 2 else v, 25) for i in range(10)]
    assert proofread_from(clones, v).certainty < 0.95


@settings(max_examples=15, deadline=None)
@given(st.permutations(range(5)))
def test_names_and_genes_depend_on_the_sequences_alone(order):
    v = GENES[1].sequence
    sequences = [
        v,
        changed(v, 5),
        changed(v, 5, 80),
        changed(v, *range(9, 200, 20)),
        GENES[0].sequence,
    ]
    alleles = [Allele("", "IGH", "V", sequence, 285) for sequence in sequences]
    alleles = [replace(allele, name=sequence_name(allele)) for allele in alleles]
    grouped = {a.name: a.gene for a in in_likely_genes([alleles[index] for index in order])}
    shared = min(allele.gene for allele in alleles[:3])
    assert [grouped[a.name] for a in alleles] == [shared] * 3 + [a.gene for a in alleles[3:]]
    assert sequence_name(replace(alleles[0], gapped=v[:-3])) == alleles[0].name


def test_a_name_stays_the_same_between_releases():
    assert sequence_name(ALLELES["IGHV3-23*01"]) == "IGHV0-XK5CIG*00"


def test_hot_spots_in_short_reads_are_not_taken_for_a_primer():
    rng = random.Random(10)
    names = ("IGHV3-7*01", "IGHV3-21*01", "IGHV3-23*01", "IGHV3-74*01")
    reads = [
        changed(mutated(rng, ALLELES[name].sequence, 20), *[8] * (rng.random() < 0.3))[:120]
        for name in names
        for _ in range(150)
    ]
    assert mask_library(sample_of(reads).repertoires["IGH"], CloneOptions(), ReadOptions())[1] == []
