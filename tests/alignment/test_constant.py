import random
import re

import pytest
from diploid import rearrangement
from samples import HUMAN, changed, random_bases, read_rows, write_reads

from gls_airr import infer_germline
from gls_airr.alignment.aligner import Aligner
from gls_airr.alignment.constant import c_call_cells, own_calls_first
from gls_airr.bases import reverse_complement
from gls_airr.reference.constant_genes import constant_starts

STARTS = {start.gene: start.sequence for start in constant_starts("human", "IGH")}
VDJ = rearrangement(random.Random(1), "IGHV1-2*02", "IGHD3-3*01", "IGHJ4*02")
ADAPTER = "AGATCGGAAGAGCACACGTCTGAACTCCAGTCAC"
ALIGNER = Aligner(HUMAN)


def calls(reads, species="human", given=None):
    return own_calls_first(c_call_cells(ALIGNER.align(reads), species), given)


def test_each_heavy_gene_is_called_on_either_strand():
    reads = [VDJ + sequence for sequence in STARTS.values()]
    assert {"IGHM", "IGHD", "IGHE", "IGHA1", "IGHA2", *(f"IGHG{n}" for n in "1234")} <= set(STARTS)
    assert calls(reads) == calls(list(map(reverse_complement, reads))) == list(STARTS)


@pytest.mark.parametrize(
    ("after", "call"),
    [
        (STARTS["IGHG1"][:25], "IGHG"),
        (STARTS["IGHA2"][:25] + ADAPTER, "IGHA"),
        (STARTS["IGHM"][:14], "IGHM"),
        (STARTS["IGHM"][:8] + ADAPTER, ""),
        (changed(STARTS["IGHG1"], 10), "IGHG1"),
        (changed(STARTS["IGHG1"], 8, 15, 25, 28), "IGHG"),
        ("AC" + STARTS["IGHA1"], "IGHA1"),
        ("", ""),
    ],
)
def test_a_call_says_no_more_than_the_bases_tell(after, call):
    assert calls([VDJ + after]) == [call]


def test_random_bases_get_no_call():
    rng = random.Random(2)
    assert set(calls([VDJ + random_bases(rng, 70) for _ in range(2000)])) == {""}


def test_another_species_gets_the_class_alone():
    assert calls([VDJ + STARTS["IGHG2"]], "macaque") == ["IGHG"]


def test_the_inputs_own_calls_stand_and_its_gaps_are_filled():
    reads = [VDJ + STARTS["IGHM"], VDJ + STARTS["IGHM"], "ACGT"]
    assert calls(reads, given=["IgD", "", ""]) == ["IgD", "IGHM", ""]


def test_the_table_has_the_calls_and_the_report_their_mix(tmp_path):
    rng, ends = random.Random(3), [STARTS["IGHM"], STARTS["IGHM"], STARTS["IGHG1"][:20], ""] * 10
    reads = [rearrangement(rng, "IGHV1-2*02", "", "IGHJ4*02") + end for end in ends]
    infer_germline(write_reads(tmp_path / "reads.fasta", reads), tmp_path / "out")
    rows = read_rows(tmp_path / "out" / "rearrangements.tsv.gz")
    assert [row["c_call"] for row in rows] == ["IGHM", "IGHM", "IGHG", ""] * 10
    words = " ".join(re.sub("<[^>]*>", " ", (tmp_path / "out" / "report.html").read_text()).split())
    assert "IGHG, subclass not told 10 25% 0 IGHM 20 50% 0 none found 10 25% 0" in words
