"""The germline sets that come with the package."""

from collections.abc import Iterable
from functools import cache
from pathlib import Path

from gls_airr.errors import UsageError
from gls_airr.germline import SPECIES, Allele

FOLDER = Path(__file__).with_name("bundled")
_COLUMNS = ("name", "locus", "segment", "anchor", "aliases", "release", "gapped")


@cache
def bundled_alleles(species: str) -> dict[Allele, str]:
    """Each allele of a species, and the release that it is from."""
    if species not in SPECIES:
        raise UsageError(f"no bundled set for {species!r}; choose from {', '.join(SPECIES)}")
    alleles = {}
    for line in (FOLDER / f"{species}.tsv").read_text("ascii").splitlines()[1:]:
        name, locus, segment, anchor, aliases, release, gapped = line.split("\t")
        alleles[Allele(name, locus, segment, gapped, int(anchor), tuple(aliases.split()))] = release
    return alleles


def bundle_text(alleles: Iterable[tuple[Allele, str]]) -> str:
    """The file that `bundled_alleles` reads."""
    rows = [
        (a.name, a.locus, a.segment, str(a.anchor), " ".join(a.aliases), release, a.gapped)
        for a, release in alleles
    ]
    return "".join("\t".join(row) + "\n" for row in (_COLUMNS, *rows))
