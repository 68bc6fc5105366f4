import random
import re

import airr
import pytest
from airr.schema import RearrangementSchema
from Bio.Seq import Seq
from hypothesis import given, settings
from hypothesis import strategies as st
from samples import ALLELES, HUMAN, changed, random_bases, read_rows, simulated, write_reads

from gls_airr.alignment.aligner import Aligner
from gls_airr.alignment.annotate import write_rearrangements
from gls_airr.alignment.carried import carried_cells, carried_names
from gls_airr.alignment.rearrangements import COLUMNS, annotation_text
from gls_airr.bases import reverse_complement
from gls_airr.formats.records import RecordSource

ALIGNER = Aligner(HUMAN)
V, D, J = (ALLELES[name] for name in ("IGHV1-2*02", "IGHD3-10*01", "IGHJ4*02"))
READ = V.sequence + "CC" + D.sequence[3:25] + "CCG" + J.sequence[2:]
seeded = settings(max_examples=120, deadline=None, derandomize=True, database=None)


def annotate(*sequences, **options):
    pieces = annotation_text(ALIGNER.align(sequences), **options)
    lines = ("\t".join(parts) for parts in zip(*pieces, strict=True))
    return [dict(zip(COLUMNS, line.split("\t"), strict=True)) for line in lines]


def cigar_length(cigar, operations):
    return sum(int(n) for n, op in re.findall(r"(\d+)(\w)", cigar) if op in operations)


def test_an_unmutated_read_is_annotated_exactly():
    (row,) = annotate(READ)
    junction = READ[V.anchor : len(READ) - len(J.sequence) + J.anchor + 3]
    assert (row["v_call"], row["d_call"], row["j_call"]) == (V.name, D.name, J.name)
    assert (row["v_cigar"], row["d_cigar"]) == ("296M73S", "298S3N22M49S6N")
    assert row["j_cigar"] == "323S2N46M"
    assert (row["junction"], row["junction_aa"]) == (junction, str(Seq(junction).translate()))
    assert (row["np1_length"], row["np2_length"], row["v_identity"]) == ("2", "3", "1.0000")
    assert row["sequence_alignment"] == V.gapped + READ[296:]
    assert row["germline_alignment"] == f"{V.gapped}NN{D.sequence[3:25]}NNN{J.sequence[2:]}"


def test_productivity():
    in_frame = V.sequence + "TCCGGC" + "A" + J.sequence[2:]
    stop = in_frame[:30] + "TAG" + in_frame[33:]
    shifted = in_frame[:100] + in_frame[101:]
    rows = annotate(in_frame, stop, V.sequence + "TCCGGC" + J.sequence[2:], shifted)
    flags = [(r["productive"], r["vj_in_frame"], r["v_frameshift"]) for r in rows]
    assert flags == [("T", "T", "F"), ("F", "T", "F"), ("F", "F", "F"), ("F", "F", "T")]
    assert [row["stop_codon"] for row in rows[:2]] == ["F", "T"]


def test_a_mutated_cysteine_leaves_a_junction_productive():
    in_frame = V.sequence + "TCCGGCA" + J.sequence[2:]
    (row,) = annotate(in_frame[: V.anchor] + "TAT" + in_frame[V.anchor + 3 :])
    assert (row["junction_aa"][:3], row["productive"]) == ("YAR", "T")


def test_a_junction_is_not_guessed_where_v_ends_early_and_no_cysteine_follows():
    unlike = V.sequence[:180] + "GCA" * 35
    lost, kept = annotate(*(unlike + codon + READ[V.anchor + 3 :] for codon in ("GCA", "TGT")))
    assert (lost["j_call"], lost["junction"], lost["vj_in_frame"]) == (J.name, "", "")
    assert kept["junction"] == annotate(READ)[0]["junction"]


def test_a_stop_codon_is_unproductive_even_without_a_junction():
    rows = annotate(READ[:30] + "TAG" + READ[33:250], READ[:250])
    assert [row["productive"] for row in rows] == ["F", ""]


def test_identity_counts_the_bases_of_indels():
    rows = annotate(READ[:100] + READ[106:], READ[:100] + "AAAAAA" + changed(READ, 200)[100:])
    assert [row["v_identity"] for row in rows] == [f"{290 / 296:.4f}", f"{295 / 302:.4f}"]
    assert [row["v_mutation_count"] for row in rows] == ["0", "1"]


def test_the_other_strand_gives_the_same_annotation():
    reads = simulated(loci="IGH,IGK,IGL", reads=600).sequences
    forward, reverse = annotate(*reads), annotate(*map(reverse_complement, reads))
    assert {row["locus"] for row in forward} == {"IGH", "IGK", "IGL"}
    assert [{**row, "rev_comp": "T"} for row in forward] == reverse


def test_simulated_calls_are_right():
    sample = simulated("high-shm", novel_snps="none", v_genes=42, leader_length=50)
    rows = annotate(*sample.sequences)
    for column, least in (("v_call", 0.9), ("j_call", 0.93), ("junction", 0.98)):
        pairs = zip(sample.truth[column], rows, strict=True)
        assert sum(true in row[column].split(",") for true, row in pairs) > least * len(rows)


def test_a_deletion_does_not_turn_a_read_into_a_shorter_gene():
    rng, v = random.Random(1), ALLELES["IGHV3-21*01"].sequence
    mutated = (changed(v, *rng.sample(range(280), 12)) for _ in range(50))
    rows = annotate(*(read[:156] + read[159:] + READ[296:] for read in mutated))
    assert sum("3D" in row["v_cigar"] for row in rows) >= 40


def test_a_read_cut_before_j_keeps_its_v():
    (row,) = annotate(READ[40:250])
    assert V.name in row["v_call"] and row["j_call"] == row["junction"] == ""
    assert (row["v_germline_start"], row["v_germline_end"]) == ("41", "250")


@pytest.mark.parametrize("length", [90, 120, 150, 180])
def test_a_read_that_ends_before_fr3_is_of_its_own_gene_whatever_its_length(length):
    alleles = HUMAN.select("V", "IGH")
    rows = annotate(*(allele.sequence[:length] for allele in alleles))
    found = zip(alleles, rows, strict=True)
    assert [allele.name for allele, row in found if float(row["v_identity"]) < 1] == []


def test_random_sequence_is_not_aligned():
    rng = random.Random(2)
    reads = [random_bases(rng, 400) for _ in range(2000)] + ["", "N" * 400, "A" * 400, "ACG"]
    assert {row["v_call"] for row in annotate(*reads)} == {""}


@seeded
@given(st.integers(30, 250), st.integers(-12, 12).filter(bool), st.integers(0, 60), st.randoms())
def test_an_indel_is_found_with_its_length(place, length, leader, rng):
    inserted = random_bases(rng, max(length, 0))
    read = "T" * leader + READ[:place] + inserted + READ[place - min(length, 0) :]
    (row,) = annotate(read)
    assert V.gene in row["v_call"]
    assert cigar_length(row["v_cigar"], "I") - cigar_length(row["v_cigar"], "D") == length
    assert row["junction"] == annotate(READ)[0]["junction"]


pieces = st.one_of(
    st.text("ACGTN", max_size=40),
    st.builds(lambda a, n: READ[a : a + n], st.integers(0, len(READ)), st.integers(0, len(READ))),
)


@seeded
@given(st.lists(st.lists(pieces, max_size=5).map("".join), min_size=1, max_size=4))
def test_any_read_gets_a_consistent_row_whatever_its_neighbours(reads):
    for read, row in zip(reads, annotate(*reads), strict=True):
        assert row == annotate(read)[0]
        if not row["v_call"]:
            continue
        read = reverse_complement(read) if row["rev_comp"] == "T" else read
        assert len(row["sequence_alignment"]) == len(row["germline_alignment"])
        assert re.sub("[.-]", "", row["sequence_alignment"]) in read
        assert row["junction"] in read
        for segment in "vdj":
            if row[f"{segment}_call"]:
                cigar = row[f"{segment}_cigar"]
                start, end = (int(row[f"{segment}_sequence_{x}"]) for x in ("start", "end"))
                assert cigar_length(cigar, "SMI") == len(read)
                assert cigar_length(cigar, "MI") == end - start + 1


def stitched_germline(row):
    """As a reader of the coordinates builds it, from the gapped alleles."""

    def part(segment):
        if not row[f"{segment}_call"]:
            return ""
        start, end = (int(row[f"{segment}_germline_{x}"]) for x in ("start", "end"))
        return ALLELES[row[f"{segment}_call"].split(",")[0]].gapped[start - 1 : end]

    first, second = ("N" * int(row[f"np{n}_length"] or 0) for n in "12")
    return part("v"), first + part("d") + second + part("j")


def test_for_immcantation_the_coordinates_rebuild_the_germline_column_by_column():
    reads = simulated("high-shm", loci="IGH,IGK,IGL", reads=600, indel_rate=0.3).sequences
    reads = [*reads, *(read[70:] for read in reads[:100]), READ[:130] + "GCA" * 52 + READ[286:]]
    rows = annotate(*reads, immcantation=True)
    assert sum("I" in row["v_cigar"] for row in rows) > 20
    for row, default in zip(rows, annotate(*reads), strict=True):
        if not row["j_call"]:
            continue
        v, rest = stitched_germline(row)
        assert len(v + rest) == len(row["sequence_alignment"])
        assert (v + rest).endswith(row["germline_alignment"].lstrip("."))
        columns = zip(row["sequence_alignment"], v, strict=False)
        wrong = sum(a != b and {a, b} <= set("ACGT") for a, b in columns)
        assert wrong == int(row["v_mutation_count"])
        differing = {column for column in row if row[column] != default[column]}
        assert all("alignment" in c or c.startswith("v_germline") for c in differing)


def test_the_table_is_valid_airr_and_holds_every_record(tmp_path):
    ids = ["a b:c|d", '"quoted"', "=1+1", "a b:c|d"]
    reads = write_reads(tmp_path / "reads", [READ, "", "ACGT" * 50, READ[:200]], ids)
    with RecordSource([reads]) as source:
        write_rearrangements(source, HUMAN, tmp_path / "out.tsv", compress=False)
    rows = read_rows(tmp_path / "out.tsv")
    assert airr.validate_rearrangement(str(tmp_path / "out.tsv"))
    assert [row["sequence_id"] for row in rows] == ids
    assert [row["unused_reason"] for row in rows] == ["", "no sequence", "no V gene found", ""]


def test_carried_columns_never_collide():
    names = carried_names(["v_call", "input_v_call", "note"], ["v_call"])
    assert names == ["input_input_v_call", "input_v_call", "note"]


def test_every_airr_column_of_an_old_alignment_is_renamed():
    own = ("sequence_id", "sequence", *COLUMNS)
    fields = list(RearrangementSchema.properties)
    kept = set(carried_names(fields, own)) & set(fields)
    identities = {name for name in fields if name.endswith(("_id", "_count", "_ref"))}
    constant = {name for name in fields if name.startswith("c_") and "_alignment_" not in name}
    constant |= {"c_sequence_alignment_aa", "c_germline_alignment_aa"}
    assert kept - identities - constant == {"quality", "locus_species", "rearrangement_type"}


def test_other_programs_columns_are_renamed_only_if_they_describe_the_alignment():
    stale = ["germline_alignment_d_mask", "v_call_genotyped", "V_GERM_START_IMGT", "mu_freq"]
    sound = ["v_primer", "d_day", "c_call", "clone_id", "PRCONS", "source_file_id"]
    assert carried_names(stale + sound, []) == [f"input_{name}" for name in stale] + sound


@pytest.mark.parametrize("kind", ["integer", "number"])
def test_carried_airr_numbers_are_made_valid(kind):
    counts = ("duplicate_count", "consensus_count", "junction_length")
    for name, field in RearrangementSchema.properties.items():
        if field.get("type") == kind and name not in counts:
            expected = ["", "13" if kind == "integer" else "13.0", "x"]
            assert carried_cells(name, ["NA", "13.0", "x"]) == expected, name
    assert carried_cells("note", ["NA", "13.0"]) == ["NA", "13.0"]
