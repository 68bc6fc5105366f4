"""Reads that cannot tell alleles apart, and reads with two chains, through the main command."""

import csv
import json
from itertools import islice

import pytest
from formats.support import DATA, needs_data
from gls_airr_tools.main import main
from samples import HUMAN, fasta, read_rows, simulated, write_reads

from gls_airr.alignment.aligner import Aligner
from gls_airr.formats.records import RecordSource

LINKER = "GGTGGAGGCGGTTCA" * 3
CDR1 = 78


def infer(reads, folder):
    folder.mkdir(exist_ok=True)
    path = write_reads(folder / "reads", reads) if isinstance(reads, list) else reads
    assert (
        main(["infer-germline", str(path), "--out-dir", str(folder / "out"), "--profile", "none"])
        == 0
    )
    return folder / "out"


def a_persons_chains(count):
    """Heavy and light chains of blood B cells, from the start of V to the end of J."""
    with RecordSource([DATA / "people/s5/PB_B.fasta.gz"]) as source:
        reads = next(source.chunks(4 * count)).sequences
    alignment = Aligner(HUMAN).align(reads)
    chains = {}
    for locus in alignment.loci:
        usable = locus.v.found & locus.j.found & ~alignment.reverse[locus.reads]
        spans = zip(locus.reads[usable], locus.v_start[usable], locus.end[usable], strict=True)
        chains[locus.locus] = [reads[i][start:stop] for i, start, stop in islice(spans, count)]
    return chains["IGH"], chains["IGK"]


def simulated_chains(count):
    options = {"reads": count, "naive_share": 0.5, "novel_snps": "none", "v_genes": 20}
    return tuple(simulated(loci=locus, **options).sequences for locus in ("IGH", "IGK"))


SOURCES = [simulated_chains, pytest.param(a_persons_chains, marks=needs_data)]


def ties_in_every_output(out):
    """Each V call of the set as a list of names, once all the outputs agree on it."""
    rows = [row for row in read_rows(out / "genotype.tsv") if row["segment"] == "V"]
    calls = [",".join(filter(None, [row["allele"], row["ambiguous_with"]])) for row in rows]
    assert any("," in call for call in calls)
    with open(out / "ogrdb_genotype.csv", newline="") as file:
        assert [row["sequence_id"] for row in csv.DictReader(file)] == calls
    (genotypes,) = json.loads((out / "genotype.airr.json").read_bytes())["GenotypeSet"]
    (genotype,) = genotypes["genotype_class_list"]
    labels = {a["label"] for a in genotype["documented_alleles"]}
    assert set(calls) <= labels | {a["allele_name"] for a in genotype["undocumented_alleles"]}
    (germline_set,) = json.loads((out / "germline_set.airr.json").read_bytes())["GermlineSet"]
    described = germline_set["allele_descriptions"]
    assert set(calls) <= {
        a.get("allele_similarity_cluster_designation", a["label"]) for a in described
    }
    ties = [call.split(",") for call in calls]
    for v_call in {row["v_call"] for row in read_rows(out / "rearrangements.tsv.gz")}:
        names = v_call.split(",")
        assert len(names) == len(set(names))
        assert all(set(tie) <= set(names) for tie in ties if tie[0] == names[0])
    return ties


@pytest.mark.parametrize("chains", SOURCES)
def test_reads_from_cdr1_keep_their_ties(chains, tmp_path):
    heavy, _ = chains(800)
    ties = ties_in_every_output(infer([read[CDR1:] for read in heavy], tmp_path))
    named = {name for tie in ties for name in tie}
    alleles = HUMAN.select("V", "IGH")
    seen = {allele.sequence[CDR1:] for allele in alleles if allele.name in {t[0] for t in ties}}
    assert {allele.name for allele in alleles if allele.sequence[CDR1:] in seen} <= named


@needs_data
def test_every_true_allele_of_the_public_case_is_in_a_tie_or_called(tmp_path):
    case = DATA / "cases/ambiguous_exports"
    ties = ties_in_every_output(infer(case / "reads.fasta.gz", tmp_path))
    true = {header.split()[0] for header in fasta(case / "truth_v.fasta")}
    assert true <= {name for tie in ties for name in tie}
    assert all(true & set(tie) for tie in ties)


@pytest.mark.parametrize("chains", SOURCES)
def test_two_chains_in_a_read_give_the_alleles_that_they_give_apart(chains, tmp_path):
    pairs = list(zip(*chains(300), strict=True))
    joined = infer([heavy + LINKER + light for heavy, light in pairs], tmp_path / "joined")
    apart = infer([chain for pair in pairs for chain in pair], tmp_path / "apart")
    for name in "v_alleles.fasta", "j_alleles.fasta":
        assert fasta(joined / name) == fasta(apart / name)
    summary = json.loads((joined / "summary.json").read_bytes())
    assert summary["records"]["input"] == summary["records"]["used"] == 300
    assert [locus["records"] for locus in summary["loci"].values()] == [300, 300]
    assert any("more than one chain" in warning for warning in summary["warnings"])
    again = infer(joined / "rearrangements.tsv.gz", tmp_path / "again")
    assert (again / "genotype.tsv").read_text() == (joined / "genotype.tsv").read_text()


@needs_data
def test_both_chains_of_the_public_scfv_case_are_used(tmp_path):
    out = infer(DATA / "cases/scfv/reads.fasta.gz", tmp_path)
    assert [row["locus"] for row in read_rows(out / "rearrangements.tsv.gz")] == [
        "IGH",
        "IGK",
    ] * 1000
    genotype = read_rows(out / "genotype.tsv")
    assert {row["locus"] for row in genotype} == {"IGH", "IGK"}
    assert all(row["novel"] == "F" for row in genotype)
