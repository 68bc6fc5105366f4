import csv
import gzip
import json
from collections import Counter
from pathlib import Path
from typing import Any

import airr
import pytest
from formats.support import DATA, needs_data
from reporting.support import plain, simulated, three_loci, unusual

from gls_airr.errors import GlsAirrError
from gls_airr.germline import SPECIES
from gls_airr.reference.loading import load_reference
from gls_airr.reporting.exports.airr import genotype_set, write_records
from gls_airr.reporting.exports.ogrdb import COLUMNS

STANDARDS = DATA / "standards"


def read_json(path: Path) -> Any:
    return json.loads(path.read_bytes())


def read_csv(folder: Path) -> dict[str, dict[str, str]]:
    with open(folder / "ogrdb_genotype.csv", encoding="utf-8", newline="") as file:
        return {row["sequence_id"]: row for row in csv.DictReader(file)}


@pytest.mark.parametrize("species", SPECIES)
def test_both_json_files_are_valid_airr(
    species: str, tmp_path: Path, capsys: pytest.CaptureFixture[str]
) -> None:
    simulated("sparse", species, reads=100).report(tmp_path)
    for name in "genotype.airr.json", "germline_set.airr.json":
        assert airr.validate_airr(read_json(tmp_path / name), debug=True)
    assert capsys.readouterr().err == ""


def test_the_genotype_set_parts_known_alleles_from_novel_ones(tmp_path: Path) -> None:
    case = three_loci()
    (record,) = read_json(case.report(tmp_path) / "genotype.airr.json")["GenotypeSet"]
    assert [genotype["locus"] for genotype in record["genotype_class_list"]] == [
        "IGH",
        "IGK",
        "IGL",
    ]
    for genotype in record["genotype_class_list"]:
        own = [f for f in case.genotype.called if f.allele.locus == genotype["locus"]]
        known, novel = genotype["documented_alleles"], genotype["undocumented_alleles"]
        assert [a["label"] for a in known] == [f.allele.name for f in own if not f.novel]
        assert [a["sequence"] for a in novel] == [f.allele.sequence for f in own if f.novel] != []
        assert known[0]["germline_set_ref"].startswith(f"OGRDB:human_{genotype['locus']}_rev_")
        assert genotype["deleted_genes"] == []


def test_the_germline_set_loads_as_a_reference(tmp_path: Path) -> None:
    for case in unusual(), three_loci():
        again = load_reference("human", [case.report(tmp_path) / "germline_set.airr.json"])
        loci = case.sample.repertoires
        loaded = {
            (a.name, a.gapped, a.anchor)
            for a in again.alleles
            if a.locus in loci and a.segment != "D"
        }
        called = [finding.allele for finding in case.genotype.called]
        assert loaded == {(allele.name, allele.gapped, allele.anchor) for allele in called}


def test_regions_and_reading_frames(tmp_path: Path) -> None:
    case = simulated("sparse", reads=100, v_names="IGHV4-28*05", novel_snps="none", j_genes=6)
    (germline_set,) = read_json(case.report(tmp_path) / "germline_set.airr.json")["GermlineSet"]
    v, *others = germline_set["allele_descriptions"]
    regions = v["v_gene_delineations"][0]
    ends = [regions[f"{name}_end"] for name in ("fwr1", "cdr1", "fwr2", "cdr2", "fwr3")]
    # As OGRDB has them.
    assert (ends, regions["cdr3_start"]) == ([75, 102, 153, 174, 288], 289)
    for j in others:
        assert j["sequence"][j["j_cdr3_end"] - 1 :].startswith("TGG")
        assert (j["j_cdr3_end"] - 1 + j["j_codon_frame"] - 1) % 3 == 0


def test_ogrdb_counts_match_the_truth(tmp_path: Path) -> None:
    case = simulated(
        reads=1500,
        v_genes=3,
        v_alleles_per_gene=1.0,
        novel_snps="5",
        templates="kept",
        indel_rate=0.0,
    )
    rows = read_csv(case.report(tmp_path))
    with gzip.open(case.folder / "truth.tsv.gz", "rt") as file:
        truth = list(csv.DictReader(file, delimiter="\t"))
    totals = Counter(read["v_call"] for read in truth)
    assert set(rows) == set(totals)
    for name, row in rows.items():
        exact = [r for r in truth if r["v_call"] == name and r["v_mutation_count"] == "0"]
        assert int(row["sequences"]) == pytest.approx(totals[name], abs=2)
        assert int(row["unmutated_sequences"]) == pytest.approx(len(exact), abs=2)
        assert row["unique_cdr3s_unmutated"] == row["unmutated_sequences"]
        assert int(row["unique_js"]) == len({r["j_call"] for r in truth if r["v_call"] == name})
    assert sum(float(row["unmutated_frequency"]) for row in rows.values()) == pytest.approx(
        100, abs=0.05
    )
    (novel,) = case.novel()
    row = rows[novel.allele.name]
    assert (row["closest_reference"], row["closest_host"]) == (novel.template, novel.template)
    assert (row["nt_diff"], row["nt_substitutions"]) == ("5", ",".join(novel.changes))
    pair = float(row["allelic_percentage"]), float(rows[novel.template]["allelic_percentage"])
    assert sum(pair) == pytest.approx(100, abs=0.02)


def test_the_closest_host_is_an_allele_that_the_subject_has(tmp_path: Path) -> None:
    novel = next(f for f in plain().novel() if len(f.changes) == 1)
    called = tuple(f for f in plain().genotype.called if f.allele.name != novel.template)
    rows = read_csv(plain().changed(called=called).report(tmp_path))
    row = rows[novel.allele.name]
    assert row["closest_host"] in rows and int(row["nt_diff_host"]) > int(row["nt_diff"]) == 1


def test_a_heterozygous_j_gives_haplotyping_ratios(tmp_path: Path) -> None:
    (j,) = unusual().novel("J")
    for row in read_csv(unusual().report(tmp_path)).values():
        first, second = map(int, row["haplotyping_ratio"].split(":"))
        # The simulator pairs V and J alleles at random.
        assert (row["haplotyping_gene"], first + second) == (j.allele.gene, 100) and 30 < first < 70


@needs_data
def test_the_columns_are_ogrdbs() -> None:
    with open(STANDARDS / "ogrdb_genotype_fields.csv", encoding="utf-8") as file:
        fields = [row[1] for row in csv.reader(file)]
    assert list(COLUMNS) == [*fields[fields.index("Field") + 1 :], "nt_sequence_gapped"]


def test_a_record_that_is_not_valid_airr_is_not_written(tmp_path: Path) -> None:
    record = genotype_set(plain().genotype, plain().reference, "a")
    record["genotype_class_list"][0]["locus"] = "IGX"
    with pytest.raises(GlsAirrError, match=r"genotype_class_list\[0\].locus cannot be 'IGX'"):
        write_records(tmp_path / "genotype.airr.json", "GenotypeSet", [record])
    assert not list(tmp_path.iterdir())
