"""Alleles that others have named."""

import random
from dataclasses import replace

import pytest
from formats.support import refusal, save
from samples import ALLELES, HUMAN, changed, read_rows, rearranged, write_reads

from gls_airr.germline import Catalogue
from gls_airr.inference.evidence import Evidence
from gls_airr.inference.findings import POSSIBLE, Finding
from gls_airr.inference.provenance import with_provenance
from gls_airr.inference.refine.filters import decided
from gls_airr.inference.refine.parameters import Parameters
from gls_airr.inference.settings import RefineOptions
from gls_airr.pipeline import infer_germline
from gls_airr.reference.catalogues import read_catalogue
from gls_airr.reference.loading import load_reference

V = ALLELES["IGHV1-18*01"]
IMGT_ONLY = HUMAN.named("IGHV4-59*13")


def novel(sequence, template=V):
    allele = replace(template, name=f"{template.name}_x", gapped=sequence)
    return Finding(allele, template=template.name, changes=("x",))


def test_a_run_names_them_and_looks_the_others_up(tmp_path):
    rng, seen, unseen = random.Random(1), changed(V.sequence, 101), changed(V.sequence, 200)
    alleles = IMGT_ONLY.sequence, "IGHV4-59*01", seen, unseen
    reads = write_reads(tmp_path / "reads", [r for v in alleles for r in rearranged(rng, v, 60, 2)])
    catalogue = write_reads(tmp_path / "lab.fasta", [seen], ["<ours>"])
    out = tmp_path / "out"
    infer_germline(reads, out, catalogue=catalogue, rearrangements=False)
    rows = {row["sequence"]: row for row in read_rows(out / "genotype.tsv")}
    assert rows[IMGT_ONLY.sequence]["allele"] == IMGT_ONLY.name
    found = [rows[s] for s in (IMGT_ONLY.sequence, ALLELES["IGHV4-59*01"].sequence, seen, unseen)]
    assert [(row["novel"], row["source"], row["known_as"]) for row in found] == [
        ("F", "IMGT", ""),
        ("F", "OGRDB", ""),
        ("T", "", "<ours> (lab.fasta)"),
        ("T", "", ""),
    ]
    page = (out / "report.html").read_text().replace("<wbr>", "")
    assert "seen before as &lt;ours&gt; (lab.fasta)" in page
    assert "in none of OGRDB, IMGT and lab.fasta" in page and "CC BY 4.0" in page


def test_an_imgt_allele_needs_more_proof_than_an_ogrdb_one():
    findings = [Finding(a, confidence=0.8, evidence=Evidence(clones=30)) for a in (V, IMGT_ONLY)]
    assert [f.status for f in decided(findings, RefineOptions(), Parameters())] == [
        "called",
        POSSIBLE,
    ]


def test_a_users_reference_keeps_its_novel_names(tmp_path):
    template = ALLELES["IGHV4-59*01"]
    path = write_reads(tmp_path / "mine.fasta", [template.sequence], [template.name])
    findings = [novel(IMGT_ONLY.sequence, template), Finding(template)]
    new, known = with_provenance(findings, load_reference("human", [path]))
    assert (new.novel, new.known_as, known.source) == (True, ("IGHV4-59*13 (IMGT)",), "mine.fasta")
    new, _ = with_provenance(findings, HUMAN)
    assert (new.novel, new.allele, new.source) == (False, IMGT_ONLY, "IMGT")


def test_a_mouse_allele_is_given_imgts_name():
    mouse = load_reference("mouse-c57bl6")
    (found,) = with_provenance([Finding(mouse.named("IGHV0-2CAX*00"))], mouse)
    assert found.known_as == ("IGHV1-4*01 (IMGT)",)


NEW, LAST = changed(V.sequence, 101), len(V.sequence) - 1


@pytest.mark.parametrize(
    ("ours", "theirs", "expected"),
    [
        (NEW, {"leader": "ATGGAC" + NEW + "CACAGTG", "short": NEW[:-8]}, ["leader", "short"]),
        (NEW, {"same": NEW, "end": changed(NEW, LAST)}, ["same"]),
        (NEW, {"end": changed(NEW, LAST)}, ["end"]),
        (NEW, {"other": changed(NEW, 5), "partial": NEW[30:], "cut": NEW[:200]}, []),
        (changed(V.sequence, LAST), {"template": V.sequence, "short": V.core}, []),
    ],
    ids=["longer or shorter", "exact first", "unjudged end", "not it", "a change in the end"],
)
def test_what_counts_as_seen(ours, theirs, expected):
    reference = replace(HUMAN, catalogues=(Catalogue("c", tuple(theirs.items())),))
    (found,) = with_provenance([novel(ours)], reference)
    assert list(found.known_as) == [f"{name} (c)" for name in expected]


@pytest.mark.parametrize(
    ("text", "cause"),
    [("", "is empty"), (">a\nACGT\n>b\nQVQLE\n", "'b' has 'Q'"), (">\nACGT\n", "has no name")],
)
def test_a_bad_catalogue_is_refused(tmp_path, text, cause):
    assert cause in refusal(read_catalogue, save(tmp_path, text)).cause
