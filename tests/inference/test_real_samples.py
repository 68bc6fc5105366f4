"""Checks on the public samples."""

import re

import airr
import pytest
from formats.support import DATA, needs_data
from samples import fasta, novel_names, read_rows

from gls_airr.alignment.annotate import write_rearrangements
from gls_airr.formats.records import RecordSource
from gls_airr.inference.method import genotype_sample
from gls_airr.inference.refine.genotyping import Model
from gls_airr.inference.sample import read_sample
from gls_airr.inference.settings import Settings
from gls_airr.reference.loading import load_reference

pytestmark = needs_data
DONOR_NOVEL = ["IGHV3-30*02_T201C", "IGHV4-4*02_G124A"]
# The truth ends at the cysteine. Each of these is called in both halves of the naive cells.
DONOR_ENDS = ["IGHV4-38-2*01_G319C", "IGHV4-4*02_G124A_G319A", "IGHV5-51*03_C314T"]


def infer(reads, references=(), species="human", refine=True):
    reference = load_reference(species, [DATA / name for name in references])
    settings = Settings(refine=refine)
    with RecordSource([DATA / reads]) as source:
        sample = read_sample(source, reference, settings.reads)
    # The bundled profile was learned from donor 3 too.
    return genotype_sample(
        sample, reference, settings, model=Model() if "donor3" in reads else None
    )


def missing_and_spurious(genotype, truth):
    true, found = fasta(DATA / truth), {allele.core for allele in genotype.alleles("V")}
    required = {core for name, core in true.items() if "optional" not in name}
    return len(required - found), len(found - set(true.values()))


@pytest.mark.parametrize("refine", [True, False])
def test_pgp1(refine):
    genotype = infer(
        "real/pgp1/rearrangements.tsv.gz", ["real/pgp1/reference_2014.fasta"], refine=refine
    )
    assert novel_names(genotype) == ["IGHV1-8*02_G234T"]
    assert not refine or "IGHV1-69*04" in {allele.name for allele in genotype.alleles("V")}


def test_donor_3_naive_cells():
    genotype = infer("real/donor3/naive_IGH.fasta.gz")
    assert novel_names(genotype) == [DONOR_NOVEL[0], *DONOR_ENDS]
    assert missing_and_spurious(genotype, "real/donor3/truth_IGH.fasta") == (0, 0)
    assert [allele.name[4:] for allele in genotype.alleles("J")] == [
        *("1*01", "2*01", "3*02", "4*02", "5*02", "6*03")
    ]
    assert genotype.summary["warnings"] == []


@pytest.mark.parametrize(
    "reads", ["donor3/memory_IGH", "donor3/plasmablast_IGH", "clonal_454/30512"]
)
def test_mutated_cells_give_no_false_novel_allele(reads):
    assert set(novel_names(infer(f"real/{reads}.fasta.gz"))) <= {*DONOR_NOVEL, *DONOR_ENDS}


@pytest.mark.parametrize(("name", "most_missing", "paper"), [("low1", 0, 5), ("high1", 0, 12)])
def test_samples_from_another_simulator(name, most_missing, paper):
    files = f"simulated/{name}/reads.fasta.gz", ["simulated/reference.fasta"]
    truth = f"simulated/{name}/truth_v.fasta"
    missing, spurious = missing_and_spurious(infer(*files), truth)
    assert missing <= most_missing and spurious == 0
    assert sum(missing_and_spurious(infer(*files, refine=False), truth)) <= paper


def test_pooled_mice_draw_the_warning():
    genotype = infer("real/other/mouse_5_pooled_IGH.fasta.gz", species="mouse-c57bl6")
    assert "several subjects" in genotype.summary["warnings"][0]


def genes(call):
    return set(re.findall(r"IG[HKL]V[0-9A-Za-z/-]+", call))


@pytest.mark.parametrize(
    "name",
    [
        *("changeo_makedb_airr.tsv.gz", "changeo_legacy_igblast.tsv", "changeo_legacy_imgt.tsv"),
        *("igblast_1.22_outfmt19.tsv.gz", "igblast_outfmt19_immunedb.tsv.gz"),
        "imgt_vquest_airr_sadie.csv.gz",
    ],
)
def test_v_genes_agree_with_the_producer(name, tmp_path):
    with RecordSource([DATA / "dialects" / name]) as source:
        write_rearrangements(source, load_reference(), tmp_path / "out.tsv", compress=False)
    assert airr.validate_rearrangement(str(tmp_path / "out.tsv"))
    rows = [row for row in read_rows(tmp_path / "out.tsv") if genes(row["input_v_call"])]
    called = [row for row in rows if row["v_call"]]
    agreed = [row for row in called if genes(row["v_call"]) & genes(row["input_v_call"])]
    assert len(called) >= 0.95 * len(rows) and len(agreed) >= 0.95 * len(called) > 0
