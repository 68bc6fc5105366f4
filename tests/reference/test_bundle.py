from collections import Counter

import pytest

from gls_airr.errors import UsageError
from gls_airr.germline import MAX_V_CORE
from gls_airr.reference.loading import load_reference

KINDS = ("IGHV", "IGHD", "IGHJ", "IGKV", "IGKJ", "IGLV", "IGLJ")
COUNTS = {
    "human": (198, 31, 7, 64, 7, 80, 9),
    "mouse-c57bl6": (101, 8, 4, 91, 11, 3, 6),
    "mouse-balbc": (164, 10, 4, 98, 11, 3, 6),
    "macaque": (1222, 72, 18, 645, 7, 422, 14),
}


@pytest.mark.parametrize("species", COUNTS)
def test_each_set_is_whole_and_anchored(species):
    reference = load_reference(species)
    alleles = reference.alleles
    assert Counter(a.locus + a.segment for a in alleles) == dict(
        zip(KINDS, COUNTS[species], strict=True)
    )
    assert len({a.name for a in alleles}) == len({a.sequence for a in alleles}) == len(alleles)
    assert not any(set(a.sequence) - set("ACGT") for a in alleles)
    assert all(source.startswith(f"OGRDB {species} ") for source in reference.sources)
    v = reference.select("V")
    assert all(len(a.core) == a.anchor + 3 <= MAX_V_CORE for a in v)
    assert sum(a.core[-3:] not in ("TGT", "TGC") for a in v) <= 1
    assert sum(a.positions[a.anchor] == 310 for a in v) > 0.99 * len(v)
    assert {a.sequence[a.anchor :][:3] for a in reference.select("J")} <= {"TGG", "TTC", "TTT"}


def test_known_anchors():
    alleles = {allele.name: allele for allele in load_reference().alleles}
    assert alleles["IGHV4-4*01"].core.endswith("TATTGCTGT")
    assert alleles["IGHV1-2*02"].anchor == 285
    assert [alleles[name].anchor for name in ("IGHJ4*02", "IGHJ6*03", "IGKJ1*01")] == [14, 29, 7]


def test_an_unknown_species_lists_the_choices():
    with pytest.raises(UsageError, match="human, mouse-c57bl6"):
        load_reference("../human")
