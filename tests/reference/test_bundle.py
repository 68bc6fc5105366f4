import pytest
from samples import ALLELES, HUMAN, ROOT

from gls_airr.errors import UsageError
from gls_airr.germline import LOCI, MAX_V_CORE, SPECIES
from gls_airr.loci import SEGMENTS
from gls_airr.reference.curation import coding_fault
from gls_airr.reference.loading import load_reference


@pytest.mark.parametrize("species", SPECIES)
def test_each_set_is_whole_and_anchored(species):
    reference = load_reference(species)
    alleles = (*reference.alleles, *reference.provisional)
    names = [name for a in alleles for name in (a.name, *a.aliases)]
    assert len(set(names)) == len(names) and len({a.sequence for a in alleles}) == len(alleles)
    assert not any(set(a.sequence) - set("ACGT") for a in alleles)
    assert {reference.statements[a.sequence].source for a in alleles} <= {"OGRDB", "IMGT"}
    v = reference.select("V")
    assert all(len(a.core) == a.anchor + 3 <= MAX_V_CORE for a in v)
    sound = [a for a in alleles if reference.statements[a.sequence].functional is not False]
    assert sum(a.core[-3:] not in ("TGT", "TGC") for a in sound if a.segment == "V") <= 1
    for locus in LOCI:
        columns = [a.positions[a.anchor] for a in v if a.locus == locus]
        assert not columns or max(map(columns.count, (310, 313, 316))) > 0.98 * len(columns)
    odd = [a for a in sound if a.segment == "J" and a.sequence[a.anchor :][:2] not in ("TG", "TT")]
    assert odd == []
    assert not any(coding_fault(a) for a in reference.provisional if a.segment == "V")


@pytest.mark.parametrize("species", SPECIES)
def test_the_manual_has_the_size_of_each_set(species):
    alleles = load_reference(species).alleles
    rows = (ROOT / "docs" / "references.md").read_text().splitlines()
    cells = [c for row in rows if row.startswith(f"| `{species}` |") for c in row.split(" | ")]
    for locus in {allele.locus for allele in alleles}:
        sizes = [sum((a.locus, a.segment) == (locus, s) for a in alleles) for s in SEGMENTS]
        assert " / ".join(f"{size:,}" for size in sizes if size) in [c.strip("| ") for c in cells]


def test_known_anchors():
    assert ALLELES["IGHV4-4*01"].core.endswith("TATTGCTGT")
    assert ALLELES["IGHV1-2*02"].anchor == 285
    assert [ALLELES[name].anchor for name in ("IGHJ4*02", "IGHJ6*03", "IGKJ1*01")] == [14, 29, 7]
    # The last three have Cys or Trp for Phe, or no first Gly.
    j = [ALLELES[f"TRAJ{number}*01"] for number in (9, 35, 33, 16)]
    assert [len(a.sequence) - a.anchor for a in j] == [34] * 4


def test_paralogs_and_orf_genes_are_there():
    for name in "IGHV1-69D*01", "IGHV3-23D*01", "IGKV1D-39*01", "IGHD4-11*01", "TRBV6-3*01":
        assert name in HUMAN.named(name).aliases
    assert {"TRGV10*02", "TRBV23-1*01", "TRAJ58*01"} <= set(ALLELES)
    assert load_reference("mouse-balbc").named("TRBV1*01").core.endswith("TTGTACTGC")


def test_a_starting_set_says_so():
    assert HUMAN.warnings == ()
    lacking, weak = load_reference("rabbit").warnings
    assert "lacks many genes" in lacking and "gene conversion" in weak


def test_an_unknown_species_lists_the_choices():
    with pytest.raises(UsageError, match="human, mouse-c57bl6"):
        load_reference("../human")
