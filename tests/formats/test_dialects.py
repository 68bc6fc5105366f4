"""Each producer's columns get AIRR's names, and give the read."""

import pytest
from formats.support import DATA, needs_data, read_all, refusal, save

from gls_airr.formats.dialects import airr_names


def test_the_alignment_stands_in_for_a_missing_read(tmp_path):
    text = "sequence\tsequence_alignment\nGG\tAC..GT\nNA\tac..g-t\n\tNA\n"
    assert [row[:2] for row in read_all(save(tmp_path, text))] == [
        ("record_1", "GG"),
        ("record_2", "ACGT"),
        ("record_3", ""),
    ]


def test_column_names():
    names = ["", "V Call", "v_gene", "count", "Note", "Note", "CLONE", "clone_id", "CONSCOUNT"]
    assert airr_names(names) == [
        *("column_1", "v_call", "v_gene", "count", "Note", "Note_6"),
        *("CLONE", "clone_id", "consensus_count"),
    ]
    legacy = ["name", "count", "V_gene", "V_errors", "genomic_sequence"]
    assert airr_names(legacy) == [
        "sequence_id",
        "duplicate_count",
        "v_call",
        "V_errors",
        "sequence",
    ]


def test_every_airr_field_is_known_in_upper_case():
    from airr.schema import RearrangementSchema

    fields = list(RearrangementSchema.properties)
    assert airr_names([field.upper() for field in fields]) == fields


@needs_data
@pytest.mark.parametrize(
    ("name", "count", "first"),
    [
        ("cellranger_airr_rearrangement_mouse.tsv.gz", 469, {"duplicate_count": "9"}),
        ("changeo_legacy_igblast.tsv", 7, {"consensus_count": "2", "productive": "T"}),
        ("changeo_legacy_imgt.tsv", 7, {"j_call": "Homsap IGLJ1*01 F"}),
        ("changeo_makedb_airr.tsv.gz", 1999, {"v_call": "IGHV3-11*05"}),
        ("igblast_1.22_outfmt19.tsv.gz", 100, {"cell_id": "heavy_chain_AAACCTGAGAGTACCG-1"}),
        ("igblast_outfmt19_immunedb.tsv.gz", 562, {"v_call": "IGHV7-40*03"}),
        ("igdiscover_0.15_filtered.tsv", 5, {"duplicate_count": "1"}),
        ("igdiscover_legacy_rubelt_TW02A.tsv.gz", 999, {"v_call": "IGHV4-61*05"}),
        ("imgt_vquest_airr_1row.tsv", 1, {"locus": "IGK"}),
        ("imgt_vquest_airr_sadie.csv.gz", 1000, {"column_1": "0"}),
        ("oas_unpaired.csv.gz", 29, {"duplicate_count": "7", "locus": "H"}),
        ("partis_airr_output.tsv", 47, {"clone_id": "002e725e86"}),
        ("trust4_airr.tsv", 44, {"consensus_count": "8"}),
    ],
)
def test_each_producer(name, count, first):
    rows = read_all(DATA / "dialects" / name)
    assert len(rows) == count
    assert all(row[0] and len(row[1]) > 30 for row in rows)
    assert first.items() <= rows[0][2].items()


@needs_data
def test_the_mixcr_sample_is_refused():
    path = DATA / "dialects" / "mixcr_exportClones_NOT_airr.txt.gz"
    assert "mixcr exportAirr" in refusal(read_all, path).cause


def test_a_padded_missing_value_is_no_read(tmp_path):
    text = f"sequence\tsequence_alignment\n{'NA':>20}\tAC..GT\n"
    assert [row[1] for row in read_all(save(tmp_path, text))] == ["ACGT"]


def test_a_read_does_not_change_when_another_needs_its_alignment(tmp_path):
    text = "sequence\tsequence_alignment\nN.A\tGG\n\tCC\n"
    assert [row[1] for row in read_all(save(tmp_path, text))] == ["NA", "CC"]
