"""Loci and segments are data: a new locus needs a description, and no change to the code."""

import ast
import random
import re
import subprocess
import sys

import pytest
from samples import ALLELES, ROOT, changed, fasta, read_rows, rearranged, write_reads

from gls_airr.loci import LOCUS, SEGMENTS

WITH_MORE_LOCI = """
import sys
from gls_airr.loci import LOCUS, Locus
for name in sys.argv.pop(1).split():
    LOCUS[name] = Locus(name, has_d=True, mutates=False, private_junctions=True)
from gls_airr_tools.main import main
sys.exit(main())
"""


def foreign(rng, name):
    """A V with other bases in the third place of most codons, and so unlike any bundled one."""
    allele = ALLELES[name]
    thirds = [
        i for i in range(2, 300, 3) if allele.gapped[i] != "." and allele.gapped[i - 2] != "T"
    ]
    return changed(allele.gapped, *rng.sample(thirds, 60))


def infer(loci, *arguments):
    command = [sys.executable, "-c", WITH_MORE_LOCI, loci, "infer-germline", *arguments]
    return subprocess.run(command, capture_output=True, text=True)


def test_one_description_is_enough_for_a_new_locus(tmp_path):
    rng, locus = random.Random(1), "XYZ"
    reference = {
        f"{locus}V1*01": foreign(rng, "IGHV1-2*02"),
        f"{locus}V2*01": foreign(rng, "IGHV4-34*01"),
        f"{locus}V3*01": foreign(rng, "IGHV5-51*01"),
        f"{locus}D1*01": "GGGACATTGGGC",
        f"{locus}J1*01": "TGAACTCTGAAGCTTTCTTTGGACAAGGCACCAGACTCACAGTTGTAG",
    }
    first, second = (reference[f"{locus}V{n}*01"].replace(".", "") for n in "12")
    novel, d, j = changed(second, 11), reference[f"{locus}D1*01"], reference[f"{locus}J1*01"]
    reads = [
        v + "".join(rng.choices("ACGT", k=rng.randint(6, 24))) + d + j
        for v in (first, second, novel)
        for _ in range(150)
    ]
    reads += rearranged(rng, "IGHV3-23*01", 100)
    write_reads(tmp_path / "reference", list(reference.values()), list(reference))
    write_reads(tmp_path / "reads", reads)
    out = tmp_path / "out"
    done = infer(locus, tmp_path / "reads", "--reference", tmp_path / "reference", "--out-dir", out)
    assert done.returncode == 0, done.stderr
    found = {r["sequence"] for r in read_rows(out / "genotype.tsv") if r["locus"] == locus}
    assert found == {first, second, novel, d, j}
    rows = read_rows(out / "rearrangements.tsv.gz")
    assert [row["locus"] for row in rows] == [locus] * 450 + ["IGH"] * 100
    assert all(row["d_call"] == f"{locus}D1*01" and row["junction"] for row in rows[:450])
    assert fasta(out / "d_alleles.fasta")[f"{locus}D1*01"] == d


def test_a_locus_with_no_j_allele_is_refused(tmp_path):
    write_reads(tmp_path / "reference", [foreign(random.Random(1), "IGHV1-2*02")], ["XYZV1*01"])
    reads = write_reads(tmp_path / "reads", ["ACGT"])
    done = infer("XYZ", reads, "--reference", tmp_path / "reference", "--out-dir", tmp_path / "out")
    assert done.returncode == 1 and "has XYZ alleles but no XYZJ" in done.stderr


NAME = re.compile(f"({'|'.join(LOCUS)})[VDJ]?|[{''.join(SEGMENTS)}]+")
LIST_OF_LOCI = re.compile(r"IG\[[HKL]+\]")


def names_a_kind(node):
    if isinstance(node, ast.Tuple | ast.List | ast.Set):
        return any(map(names_a_kind, node.elts))
    return isinstance(node, ast.Constant) and bool(NAME.fullmatch(str(node.value)))


def comparisons(source):
    """The lines that test for a locus or segment by its name, or spell out the loci."""
    for node in ast.walk(ast.parse(source)):
        match node:
            case ast.Compare(left, _, right) if any(map(names_a_kind, [left, *right])):
                yield node.lineno
            case ast.MatchValue(value) if names_a_kind(value):
                yield node.lineno
            case ast.Call(ast.Attribute(_, "startswith" | "endswith"), [prefix, *_]):
                if names_a_kind(prefix):
                    yield node.lineno
            case ast.Constant(str(text)) if LIST_OF_LOCI.search(text):
                yield node.lineno


@pytest.mark.parametrize(
    "source",
    [
        'a.segment == "V"',
        '"IGH" != locus',
        'segment in "VJ"',
        'locus in ("IGK", "IGL")',
        'name.startswith("IGHV")',
        're.search("IG[HKL]V", name)',
        'match segment:\n case "D": pass',
    ],
)
def test_the_scan_finds_each_form(source):
    assert len(list(comparisons(source))) == 1


def test_no_module_compares_a_locus_or_segment_with_a_string():
    modules = [path for folder in ("gls_airr", "tools") for path in (ROOT / folder).rglob("*.py")]
    found = [
        f"{path.relative_to(ROOT)}:{line}"
        for path in modules
        for line in comparisons(path.read_text("utf-8"))
    ]
    assert modules and found == [], "ask the descriptions in gls_airr/loci.py"
