from dataclasses import replace

import pytest
from samples import read_rows

from gls_airr.errors import InputError
from gls_airr.germline import Allele, Reference
from gls_airr.inference.evidence import Evidence, SiteEvidence
from gls_airr.inference.findings import POSSIBLE, Finding
from gls_airr.inference.genotype import gene_statuses
from gls_airr.inference.genotype_tables import (
    read_candidates,
    read_genotype,
    write_candidates,
    write_genotype,
)

KNOWN = Finding(Allele("IGHV1-2*02", "IGH", "V", "CAG...GTGTGT", 6), confidence=1.0)
NOVEL = Finding(
    Allele("IGHV1-2*02_G3T_G7C", "IGH", "V", "CAT...CTGTGT", 6),
    template="IGHV1-2*02",
    filters=("few_junctions", "one_clone"),
    sites=(SiteEvidence("G3T", 0.5, 0.00002, 0.125, 24), SiteEvidence("G7C", 1.0, 0.0, 0.25, 0)),
    paper_method=False,
    masked=("1-3", "7-9"),
    known_as=("a (IMGT)", "b (seen.fasta)"),
)


def test_filters_sites_and_the_papers_verdict_are_read_back(tmp_path):
    path = tmp_path / "table.tsv"
    write_genotype(path, [KNOWN, NOVEL])
    assert read_genotype(path, lambda _: "") == [KNOWN, NOVEL]
    assert [list(row.values())[-6:-2] for row in read_rows(path)] == [
        ["PASS", "", "", ""],
        [
            "few_junctions,one_clone",
            "G3T:0.50000:0.00002:0.12500:24,G7C:1.00000:0.00000:0.25000:0",
            "F",
            "1-3,7-9",
        ],
    ]
    candidate = replace(NOVEL, status=POSSIBLE, paper_method=True)
    write_candidates(path, [candidate])
    assert read_candidates(path) == [candidate]


@pytest.mark.parametrize("damaged", ["G3T:1.50000", "G3T:nan", "G3T"])
def test_a_damaged_site_names_its_line(damaged, tmp_path):
    path = tmp_path / "table.tsv"
    write_genotype(path, [KNOWN, NOVEL])
    path.write_text(path.read_text().replace("G3T:0.50000", damaged))
    with pytest.raises(InputError, match=r"line 3.*each of the sites must be"):
        read_genotype(path, lambda _: "")


def test_a_paralogues_clones_count_for_its_gene_in_the_table_as_in_the_summary(tmp_path):
    shared = replace(KNOWN.allele, name="IGHV1-69*01", aliases=("IGHV1-69D*01",))
    own = replace(NOVEL.allele, name="IGHV1-69D*02")
    findings = [Finding(allele, evidence=Evidence(clones=12)) for allele in (shared, own)]
    write_genotype(tmp_path / "genotype.tsv", findings)
    table = {row["gene"]: row["gene_status"] for row in read_rows(tmp_path / "genotype.tsv")}
    summary = {s.gene: s.status for s in gene_statuses(Reference((shared, own)), findings)}
    assert table == summary == {"IGHV1-69": "too little data", "IGHV1-69D": "genotyped"}
