"""The situations that users bring, through the main command."""

import gzip
import json
import random

import pytest
from gls_airr_tools.infer_germline import main
from samples import (
    ALLELES,
    DEMO,
    ROOT,
    fasta,
    random_bases,
    read_rows,
    rearranged,
    simulated,
    true_cores,
    write_reads,
    write_rows,
)

from gls_airr.bases import reverse_complement
from gls_airr.reference.loading import load_reference
from gls_airr.simulation.repertoire import simulate
from gls_airr.simulation.settings import preset

SAMPLE = simulated(novel_snps="2", naive_share=0.3, reads=1500)


class Result:
    def __init__(self, folder):
        self.folder = folder
        self.summary = json.loads((folder / "summary.json").read_text())
        self.warnings = " ".join(self.summary["warnings"])
        self.genotype = [r for r in read_rows(folder / "genotype.tsv") if r["segment"] == "V"]
        self.novel = [row for row in self.genotype if row["novel"] == "T"]
        self.cores = {row["sequence"][: int(row["anchor"]) + 2] for row in self.genotype}
        self.rows = read_rows(folder / "rearrangements.tsv.gz")


@pytest.fixture
def infer(tmp_path):
    def run(reads, *options, ids=None):
        path = write_reads(tmp_path / "reads", reads, ids) if isinstance(reads, list) else reads
        assert main([str(path), "--out-dir", str(tmp_path / "out"), *map(str, options)]) == 0
        return Result(tmp_path / "out")

    return run


@pytest.fixture
def refusal(tmp_path, capsys):
    def run(path, *options):
        assert main([str(path), "--out-dir", str(tmp_path / "out"), *map(str, options)]) == 1
        assert not (tmp_path / "out").exists()
        return capsys.readouterr().err

    return run


def test_the_demo_gives_its_truth_and_every_file(infer, capsys):
    result = infer(DEMO)
    assert result.cores == set(fasta(ROOT / "test-data" / "truth_v.fasta").values())
    assert sorted(path.name for path in result.folder.iterdir()) == [
        "candidates.tsv",
        *("d_alleles.fasta", "genotype.airr.json", "genotype.tsv", "germline_set.airr.json"),
        *("haplotype.pdf", "haplotype.tsv"),
        *("j_alleles.fasta", "ogrdb_genotype.csv", "rearrangements.tsv.gz", "report.html"),
        *("report.pdf", "summary.json", "v_alleles.fasta", "v_alleles_gapped.fasta"),
    ]
    plain, gapped = (fasta(result.folder / f"v_alleles{x}.fasta") for x in ("", "_gapped"))
    assert plain == {name: sequence.replace(".", "") for name, sequence in gapped.items()}
    printed = capsys.readouterr()
    assert printed.err == "" and all(row["allele"] in printed.out for row in result.novel)


def test_threads_change_no_byte(tmp_path):
    reads = write_reads(tmp_path / "reads", simulated(reads=25_000, v_genes=6).sequences)
    for threads in "12":
        assert main([str(reads), "--out-dir", str(tmp_path / threads), "--threads", threads]) == 0
    for path in (tmp_path / "1").iterdir():
        assert path.read_bytes() == (tmp_path / "2" / path.name).read_bytes(), path.name


def test_every_record_comes_out_with_its_id_columns_and_reason(infer, tmp_path):
    reads = [*SAMPLE.sequences, "", "ACGT" * 80]
    rows = [
        {"sequence_id": f"M01:1 {i}|x", "sequence": read, "v_call": "old", "note": f'a\t"b"\n{i}'}
        for i, read in enumerate(reads)
    ]
    result = infer(write_rows(tmp_path / "reads.tsv", rows), "--productive-only")
    kept = [(r["sequence_id"], r["sequence"], r["input_v_call"], r["note"]) for r in result.rows]
    assert kept == [tuple(row.values()) for row in rows]
    counts = result.summary["records"]
    assert counts.pop("input") == sum(counts.values()) == len(rows)
    reasons = [row["unused_reason"] for row in result.rows]
    assert reasons[-2:] == ["no sequence", "no V gene found"]
    assert reasons.count("unproductive") == counts["unproductive"] > 0
    assert {r["productive"] for r in result.rows if r["unused_reason"] == "unproductive"} == {"F"}


def test_reverse_complemented_reads_give_the_same_result(infer):
    forward = infer(SAMPLE.sequences).genotype
    mixed = [reverse_complement(read) if i % 2 else read for i, read in enumerate(SAMPLE.sequences)]
    assert infer(mixed).genotype == forward


def test_several_files_are_one_subject(infer, tmp_path):
    second = tmp_path / "second.gz"
    second.write_bytes(gzip.compress(write_reads(second, SAMPLE.sequences[700:]).read_bytes()))
    first = write_reads(tmp_path / "first", SAMPLE.sequences[:700])
    assert main([str(first), str(second), "--out-dir", str(tmp_path / "both")]) == 0
    assert Result(tmp_path / "both").genotype == infer(SAMPLE.sequences).genotype


def test_reads_of_a_novel_allele_are_gapped_like_the_rest(infer):
    result = infer(SAMPLE.sequences)
    (novel,) = result.novel
    rows = [row for row in result.rows if row["v_call"] == novel["allele"]]
    assert len(rows) >= int(novel["clones"]) * 0.95
    whole = [row for row in rows if "I" not in row["v_cigar"] and row["v_germline_start"] == "1"]
    assert {row["germline_alignment"][:309] for row in whole} == {novel["sequence_gapped"][:309]}


def test_a_novel_allele_says_how_it_changes_the_protein(infer):
    v = ALLELES["IGHV1-2*02"].sequence
    reads = rearranged(random.Random(1), v[:99] + "G" + v[100:], 100)
    (novel,) = infer(reads).novel
    assert (novel["changes"], novel["aa_changes"]) == ("A115G", "M39V")


@pytest.mark.parametrize("mutation_rate", [0.002, 0.03])
def test_primer_bases_make_no_allele(infer, mutation_rate):
    reads = simulated(v_genes=42, novel_snps="none", primer_length=22, mutation_rate=mutation_rate)
    unmasked = infer(reads.sequences)
    assert unmasked.novel == [] and "look like primer" in unmasked.warnings
    masked = infer(reads.sequences, "--mask-5prime", 25)
    assert masked.novel == [] and "look like primer" not in masked.warnings


def test_barely_overlapping_pairs_make_no_allele_and_the_window_is_named(infer):
    result = infer(simulated(v_genes=20, novel_snps="none", overlap_error=0.3).sequences)
    assert result.novel == []
    first, last = result.warnings.split("IMGT positions ")[1].split()[0:3:2]
    assert 205 <= int(first) <= 222 and 237 <= int(last) <= 255


def test_a_mutated_sample_with_no_novel_allele_gives_none(infer):
    assert infer(simulated("high-shm", novel_snps="none").sequences).novel == []


def test_two_names_of_one_sequence_are_one_allele(infer, tmp_path):
    names, v = ["IGHV1-69*01", "IGHV1-69D*01"], ALLELES["IGHV1-69*01"].sequence
    reference = write_reads(tmp_path / "reference", [v, v], names)
    result = infer(rearranged(random.Random(2), v, 50), "--reference", reference)
    assert [[row["allele"], row["aliases"]] for row in result.genotype] == [names]
    assert {row["v_call"] for row in result.rows} == {",".join(names)}


def test_a_bad_reference_gets_all_its_problems_in_one_message(refusal, tmp_path):
    v = ALLELES["IGHV1-2*02"].sequence
    names = ["IGHV1-2*02", "IGHV1-2*02", "IGHV1-3*01", "IGHV1-8*01"]
    reference = write_reads(tmp_path / "reference", [v, v[:-1], "", v[:50] + "!" + v[50:]], names)
    message = refusal(DEMO, "--reference", reference)
    assert "3 problems" in message and all(f"line {n}" in message for n in (3, 5))


def test_reads_that_miss_the_telling_positions_stay_ambiguous(infer):
    reads = [read[30:] for read in rearranged(random.Random(3), "IGHV3-23*04", 100)]
    (row,) = infer(reads).genotype
    assert {"IGHV3-23*01", "IGHV3-23*04"} <= {row["allele"], *row["ambiguous_with"].split(",")}


def test_a_small_sample_marks_thin_genes_and_calls_none_absent(infer):
    result = infer(simulated(reads=300, v_genes=42).sequences)
    thin = [row for row in result.genotype if row["gene_status"] == "too little data"]
    assert len(thin) > 20 and all(int(row["clones"]) < 20 for row in thin)
    assert set(result.summary["genes"].values()) == {"genotyped", "too little data", "not detected"}
    for name in ("summary.json", "report.html", "genotype.tsv", "candidates.tsv"):
        assert '"absent"' not in (result.folder / name).read_text()


def test_unusable_reads_are_counted_in_the_refusal(refusal, tmp_path):
    rng = random.Random(4)
    message = refusal(write_reads(tmp_path / "reads", [random_bases(rng, 300), "", ""] * 10))
    assert "no read is usable" in message
    assert "30 records, 0 aligned; no sequence: 20; no V gene found: 10" in message


@pytest.mark.parametrize(
    ("species", "given"),
    [("mouse-c57bl6", "human"), ("macaque", "human"), ("mouse-c57bl6", "mouse-balbc")],
)
def test_the_wrong_species_is_refused_and_the_right_one_named(refusal, tmp_path, species, given):
    reads = simulate(load_reference(species), preset("low-shm", reads=400), False).sequences
    message = refusal(write_reads(tmp_path / "reads", reads), "--species", given)
    assert f"--species {species}" in message and "400 records" in message


def test_several_subjects_are_refused_unless_one_is_chosen(infer, refusal, tmp_path):
    other = simulated(seed=2, reads=1500).sequences
    ids = [f"r{i}|SUBJECT={'AB'[i >= 1500]}" for i in range(3000)]
    reads = write_reads(tmp_path / "two", SAMPLE.sequences + other, ids)
    assert "several subjects ('A', 'B')" in refusal(reads)
    assert "no record has the subject_id 'C'" in refusal(reads, "--subject", "C")
    result = infer(reads, "--subject", "A")
    assert result.cores == true_cores(SAMPLE)
    assert {row["unused_reason"] for row in result.rows[1500:]} == {"another subject"}


def test_pooled_subjects_draw_a_warning(infer):
    each = [simulated(seed=seed, v_genes=42, mutation_rate=0.002).sequences for seed in (1, 2, 3)]
    assert "several subjects" in infer([read for reads in each for read in reads]).warnings
    assert "several subjects" not in infer(each[0]).warnings


def test_merged_single_cell_libraries_draw_a_warning(infer):
    rng = random.Random(5)
    ids = [f"mouse{i // 750}_{random_bases(rng, 16)}-{1 + i // 750}_contig_1" for i in range(1500)]
    assert "several libraries ('mouse0', 'mouse1')" in infer(SAMPLE.sequences, ids=ids).warnings


def test_reads_that_end_before_j_still_give_the_v_set(infer):
    pairs = zip(SAMPLE.sequences, SAMPLE.truth["junction"], strict=True)
    result = infer([read[: read.rindex(junction) + 3] for read, junction in pairs])
    assert result.cores == true_cores(SAMPLE) and "end before J" in result.warnings
    assert (result.folder / "j_alleles.fasta").read_text() == ""


def test_an_earlier_result_survives_a_failed_run(infer, tmp_path):
    before = (infer(SAMPLE.sequences).folder / "genotype.tsv").read_bytes()
    (tmp_path / "cut.gz").write_bytes(DEMO.read_bytes()[:200_000])
    assert main([str(tmp_path / "cut.gz"), "--out-dir", str(tmp_path / "out")]) == 1
    assert (tmp_path / "out" / "genotype.tsv").read_bytes() == before


def test_without_the_annotated_table_the_other_files_are_the_same(infer):
    folder = infer(SAMPLE.sequences).folder
    whole = {path.name: path.read_bytes() for path in folder.iterdir()}
    assert (
        main([str(folder.parent / "reads"), "--out-dir", str(folder), "--no-rearrangements"]) == 0
    )
    del whole["rearrangements.tsv.gz"]
    assert {path.name: path.read_bytes() for path in folder.iterdir()} == whole
