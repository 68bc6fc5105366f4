"""The same faults in a real person's reads, and the reported cases."""

from functools import cache

import pytest
from faults import (
    DATA,
    needs_data,
    real_chains,
    records,
    with_imputed_start,
    with_indel_errors,
    with_j_primers,
    with_poor_window,
    without,
)
from samples import ALLELES, HUMAN, changed, fasta, genotype_of, novel_names

from gls_airr.errors import InputError
from gls_airr.formats.records import RecordSource
from gls_airr.inference.clones import find_clones
from gls_airr.inference.genotype import Genotype
from gls_airr.inference.masks.library import mask_library
from gls_airr.inference.method import genotype_sample
from gls_airr.inference.sample import Sample, read_sample
from gls_airr.inference.settings import CloneOptions, ReadOptions, Settings
from gls_airr.reference.loading import load_reference

pytestmark = needs_data
SEQUENCES = {name: allele.sequence for name, allele in ALLELES.items()}
J_ENDS = [SEQUENCES[f"IGHJ{name}"][-25:-1] for name in ("2*01", "3*02", "4*02", "6*02")]


def sample_at(pattern: str, species: str = "human") -> Sample:
    with RecordSource(sorted(DATA.glob(pattern))) as source:
        return read_sample(source, load_reference(species), ReadOptions())


def reads() -> list[str]:
    return [chain.read for chain in real_chains()]


@cache
def clean() -> Genotype:
    return genotype_of(reads())


def said(genotype: Genotype) -> str:
    return " ".join(genotype.summary["warnings"])


FAULTS = {
    "one J primer": (lambda: with_j_primers(real_chains(), J_ENDS[2]), "look like primer"),
    "four J primers": (lambda: with_j_primers(real_chains(), *J_ENDS), "look like primer"),
    "imputed": (lambda: with_imputed_start(real_chains(), SEQUENCES), "lower-case"),
    "joined": (lambda: without(real_chains(), 99, 150), "no spacer"),
    "overlap": (lambda: with_poor_window(reads(), 180, 200, "NNAT"), "barely overlap"),
    "indel errors": (lambda: with_indel_errors(reads(), 0.04), "indel errors"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_in_real_reads_adds_no_allele_and_loses_no_gene(fault: str) -> None:
    spoil, words = FAULTS[fault]
    genotype = genotype_of(spoil())
    assert words in said(genotype) and words not in said(clean())
    assert set(novel_names(genotype)) <= set(novel_names(clean()))
    names = [n for f in genotype.called for n in (f.allele.name, *f.ambiguous_with)]
    common = {f.allele.gene for f in clean().called if f.evidence.clones >= 30}
    assert common <= {name.partition("*")[0] for name in names}


@pytest.mark.parametrize(
    "case",
    [
        "j_primer/one_primer.fasta.gz",
        "j_primer/four_primers.fasta.gz",
        "imputed_lower_case/reads.fasta.gz",
        "joined_without_fr2/reads.fasta.gz",
        "clone_ids_repeat/lib*.tsv.gz",
    ],
)
def test_a_case_gives_its_true_alleles(case: str) -> None:
    genotype = genotype_sample(sample_at(f"cases/{case}"), HUMAN, Settings())
    folder = (DATA / "cases" / case).parent
    truth = {title.split()[0] for s in "vj" for title in fasta(folder / f"truth_{s}.fasta")}
    assert {finding.allele.name for finding in genotype.called} == truth


def test_simulated_long_reads_give_a_warning_and_no_false_allele() -> None:
    folder = DATA / "cases" / "nanopore_indels"
    genotype = genotype_of(records(folder / "reads.fasta.gz"))
    truth = {title.split()[0] for s in "vj" for title in fasta(folder / f"truth_{s}.fasta")}
    called = {finding.allele.name for finding in genotype.called}
    assert {name for name in truth if "_" not in name} <= called <= truth
    assert "indel errors" in said(genotype) and "mutated" not in said(genotype)


def test_a_gene_with_its_snp_in_a_bad_overlap_stays() -> None:
    genotype = genotype_of(records(DATA / "cases" / "overlap_gene_lost" / "reads.fasta.gz"))
    (found,) = (f for f in genotype.called if f.allele.gene == "IGHV3-7")
    first, last = map(int, found.masked[0].split("-"))
    assert found.evidence.clones >= 120 and first <= 203 <= last and not found.novel


def test_wells_of_several_plates_are_different_cells() -> None:
    repertoire = sample_at("cases/wells_as_cell_ids/*").repertoires["IGH"]
    assert len(find_clones(repertoire, CloneOptions()).representative) == 958


def test_a_synthetic_library_gives_its_one_framework() -> None:
    (name,) = novel_names(genotype_sample(sample_at("cases/one_framework/*"), HUMAN, Settings()))
    assert name == "IGHV3-73*02_C86G_C120G_A177G_G267A_A283G_C299G"


def test_real_junctions_of_one_length_on_one_framework_give_it() -> None:
    v, j = changed(SEQUENCES["IGHV3-23*01"], 60, 140), SEQUENCES["IGHJ4*02"]
    junctions = (chain.read[chain.j_anchor - 36 : chain.j_anchor - 12] for chain in real_chains())
    genotype = genotype_of([v + junction + j[2:] for junction in junctions])
    assert [allele.sequence for allele in genotype.alleles("V")] == [v]


def test_real_long_reads_give_a_warning_and_no_novel_allele() -> None:
    sample = sample_at("real/nanopore/*", "mouse-c57bl6")
    genotype = genotype_sample(sample, load_reference("mouse-c57bl6"), Settings())
    assert novel_names(genotype) == [] and "indel errors" in said(genotype)


def test_plasma_cells_draw_no_mask_and_no_doubt_of_the_species() -> None:
    sample = sample_at("people/s5/PB_PC.fasta.gz")
    sample.repertoires = {"IGH": sample.repertoires["IGH"]}
    repertoire = sample.repertoires["IGH"]
    assert mask_library(repertoire, CloneOptions(), ReadOptions()).warnings == []
    assert "species" not in said(genotype_sample(sample, HUMAN, Settings()))


def test_a_real_mouse_of_the_other_strain_is_told_which() -> None:
    with pytest.raises(InputError, match="--species mouse-balbc"):
        sample_at("real/mouse/balbc.fasta.gz", "mouse-c57bl6")
    assert sample_at("real/mouse/balbc.fasta.gz", "mouse-balbc").warnings == []
