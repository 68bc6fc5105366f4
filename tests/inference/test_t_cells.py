"""T cell receptors: their loci, their shared V genes, and clones that do not mutate."""

import json
import random

from samples import (
    ALLELES,
    changed,
    fasta,
    genotype_of,
    novel_names,
    random_bases,
    read_rows,
    rearranged,
    sample_of,
    write_reads,
)

from gls_airr.inference.clones import find_clones
from gls_airr.inference.settings import CloneOptions
from gls_airr.pipeline import infer_germline
from gls_airr.reference.loading import load_reference
from gls_airr.reporting.saved_run import read_run

V, J = ALLELES["TRBV9*01"].sequence, ALLELES["TRBJ2-1*01"].sequence
SHARED = "TRAV14/DV4*02"


def test_every_locus_in_one_sample(tmp_path):
    rng, novel = random.Random(1), changed(V, 50)
    pairs = [
        ("IGH", "IGHV3-23*01", "IGHJ4*02"),
        ("TRA", SHARED, "TRAJ35*01"),
        ("TRA", "TRDV1*01", "TRAJ9*01"),
        ("TRB", novel, "TRBJ2-1*01"),
        ("TRG", "TRGV10*02", "TRGJP*01"),
        ("TRD", SHARED, "TRDJ1*01"),
        ("TRD", "TRAV38-1*01", "TRDJ3*01"),
    ]
    reads = [read for _, v, j in pairs for read in rearranged(rng, v, 30, j=j)]
    reads += rearranged(rng, "IGKV1-5*01", 3, j="IGKJ1*01")
    out = tmp_path / "out"
    genotype = infer_germline(write_reads(tmp_path / "reads", reads), out)
    called = {
        (f.allele.locus, f.allele.sequence) for f in genotype.called if f.allele.kind.anchored
    }
    sequences = [
        (locus, ALLELES[n].sequence if n in ALLELES else n) for locus, *ns in pairs for n in ns
    ]
    assert called == set(sequences) and len(novel_names(genotype)) == 1
    loci = [row["locus"] for row in read_rows(out / "rearrangements.tsv.gz")]
    assert loci == [locus for locus, *_ in pairs for _ in range(30)] + ["IGK"] * 3
    assert any(w.startswith("IGK: only 3 of the 213") for w in genotype.summary["warnings"])
    assert (out / "v_alleles.fasta").read_text().count(SHARED) == 1
    assert len(fasta(out / "v_alleles.fasta")) == 6
    assert len(read_run(out / "genotype.tsv", None, None, load_reference()).called) == len(
        genotype.called
    )
    sets = json.loads((out / "germline_set.airr.json").read_text())["GermlineSet"]
    assert [each["locus"] for each in sets] == ["IGH", "TRA", "TRB", "TRG", "TRD"]
    assert "Immunoglobulin and T cell receptor germline" in (out / "report.html").read_text()


def test_a_clone_is_one_junction_and_its_misreadings():
    added, own = random_bases(random.Random(2), 18), changed(V, 50)
    large = [own + added + J] * 20 + [V + added + J, own + changed(added, 4) + J]
    other = random_bases(random.Random(3), 18)
    repertoire = sample_of([*large, V + other + J, V + changed(other, 9) + J]).repertoires["TRB"]
    clones = find_clones(repertoire, CloneOptions())
    assert clones.label.tolist() == [0] * 22 + [1, 2]
    # The one read that an error made like the reference does not stand for the clone.
    assert clones.representative[0] == 0


def test_an_early_error_in_one_large_clone_is_no_allele():
    rng, v, j = random.Random(4), ALLELES["TRAV12-2*01"].sequence, ALLELES["TRAJ9*01"].sequence
    wrong, added = changed(v, 50), random_bases(rng, 12)
    misread = [changed(added, *rng.sample(range(12), 2)) for _ in range(14)]
    reads = [wrong + each + j for each in [added] * 300 + misread]
    others = [r for n in (9, 20, 33) for r in rearranged(rng, v, 25, j=f"TRAJ{n}*01")]
    assert novel_names(genotype_of(reads + others)) == []


def test_a_gene_with_one_public_junction_is_called():
    rng, v = random.Random(5), ALLELES["TRGV9*01"].sequence
    public = [v + ALLELES["TRGJP*01"].sequence[4:]] * 45
    reads = public + [r for j in ("1*02", "P1*01") for r in rearranged(rng, v, 150, j=f"TRGJ{j}")]
    cells = [f"cell{i}-1_contig_1" for i in range(len(reads))]
    found = {allele.name for allele in genotype_of(reads, cells).alleles("J")}
    assert found == {"TRGJ1*02", "TRGJP*01", "TRGJP1*01"}
