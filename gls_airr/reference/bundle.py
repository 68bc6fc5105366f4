"""The germline sets that come with the package."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

from gls_airr.errors import UsageError
from gls_airr.germline import SPECIES, Allele, Catalogue, Organism, Statement

FOLDER = Path(__file__).with_name("bundled")
OGRDB, IMGT = "OGRDB", "IMGT"
_COLUMNS = ("name", "locus", "segment", "anchor", "aliases", "release", "functional", "gapped")
_FLAGS = {"T": True, "F": False, "": None}
# Sets of one species share many whole V alleles, and sets of two species next to none.
_MIN_SHARED = 0.1


class Bundle(NamedTuple):
    organism: Organism
    files: tuple[str, ...]
    """The first that has a locus and segment gives its alleles."""
    caveat: str = ""
    """What a run with the bundled alleles is told."""
    weakness: str = ""
    """What a run is told whatever alleles of the species it has."""

    @property
    def imgt(self) -> str:
        """The file of IMGT's alleles of the species. Any file after it is a relative's."""
        return next(file for file in self.files if file.startswith("imgt"))


_MOUSE = Organism("Mus musculus", "NCBITAXON:10090", subgroup_type="strain")
_STARTING_SET = (
    "is a starting set that lacks many genes, so a novel allele may be a gene that it lacks, or "
    "one that IMGT has named."
)
BUNDLES = {
    "human": Bundle(Organism("Homo sapiens", "NCBITAXON:9606"), ("human", "imgt-human")),
    "mouse-c57bl6": Bundle(replace(_MOUSE, subgroup="C57BL/6"), ("mouse-c57bl6", "imgt-mouse")),
    "mouse-balbc": Bundle(replace(_MOUSE, subgroup="BALB/c"), ("mouse-balbc", "imgt-mouse")),
    "macaque": Bundle(Organism("Macaca mulatta", "NCBITAXON:9544"), ("macaque", "imgt-macaque")),
    "cynomolgus": Bundle(
        Organism("Macaca fascicularis", "NCBITAXON:9541"),
        ("imgt-cynomolgus", "macaque"),
        f"The cynomolgus set {_STARTING_SET} Its light chains are the rhesus macaque's.",
    ),
    "rat": Bundle(
        Organism("Rattus norvegicus", "NCBITAXON:10116"),
        ("imgt-rat",),
        f"The rat set {_STARTING_SET}",
    ),
    "rabbit": Bundle(
        Organism("Oryctolagus cuniculus", "NCBITAXON:9986"),
        ("imgt-rabbit",),
        f"The rabbit set {_STARTING_SET}",
        "Rabbits alter their rearranged V genes by gene conversion, which copies the same changes "
        "into unrelated clones. That weakens the method: a novel allele may be a common "
        "conversion. Trust only those with many exact copies, best from a young animal.",
    ),
    "alpaca": Bundle(
        Organism("Vicugna pacos", "NCBITAXON:30538"),
        ("imgt-alpaca",),
        f"The alpaca set {_STARTING_SET} It has no light chains.",
    ),
}


@cache
def read_bundled(file: str) -> dict[Allele, Statement]:
    statement = cache(lambda release, flag: Statement(functional=_FLAGS[flag], release=release))
    alleles = {}
    for line in (FOLDER / f"{file}.tsv").read_text("ascii").splitlines()[1:]:
        name, locus, segment, anchor, aliases, release, functional, gapped = line.split("\t")
        allele = Allele(name, locus, segment, gapped, int(anchor), tuple(aliases.split()))
        alleles[allele] = statement(release, functional)
    return alleles


def bundle_text(alleles: Iterable[tuple[Allele, Statement]]) -> str:
    """The file that `read_bundled` reads."""
    flags = {flag: text for text, flag in _FLAGS.items()}
    rows = [
        (
            *(a.name, a.locus, a.segment, str(a.anchor), " ".join(a.aliases)),
            *(said.release, flags[said.functional], a.gapped),
        )
        for a, said in alleles
    ]
    return "".join("\t".join(row) + "\n" for row in (_COLUMNS, *rows))


@cache
def bundled_alleles(species: str) -> dict[Allele, Statement]:
    """The alleles that a species' reads are aligned to, and the release that each is from."""
    if species not in SPECIES:
        raise UsageError(f"no bundled set for {species!r}; choose from {', '.join(SPECIES)}")
    alleles: dict[Allele, Statement] = {}
    for file in BUNDLES[species].files:
        held = {(a.locus, a.segment) for a in alleles}
        alleles |= {a: s for a, s in read_bundled(file).items() if (a.locus, a.segment) not in held}
    return alleles


@cache
def provisional_alleles(species: str) -> dict[Allele, Statement]:
    """IMGT's others, but for any whose name OGRDB gives to another sequence."""
    taken = {text for a in bundled_alleles(species) for text in (a.name, *a.aliases, a.sequence)}
    return {
        replace(allele, provisional=True): statement
        for allele, statement in read_bundled(BUNDLES[species].imgt).items()
        if allele.name not in taken and allele.sequence not in taken
    }


@cache
def bundled_catalogues(*species: str) -> tuple[Catalogue, ...]:
    """Each database's alleles of these species, under all their names."""
    records = defaultdict(list)
    for bundle in (BUNDLES[name] for name in dict.fromkeys(species)):
        for file in bundle.files[: bundle.files.index(bundle.imgt) + 1]:
            for a, said in read_bundled(file).items():
                records[said.source] += [(name, a.sequence) for name in (a.name, *a.aliases)]
    return tuple(Catalogue(name, tuple(alleles)) for name, alleles in records.items())


@cache
def _cores(species: str) -> frozenset[str]:
    alleles = (*bundled_alleles(species), *provisional_alleles(species))
    return frozenset(allele.core for allele in alleles if allele.kind.numbered)


def species_of(sequences: Collection[str], first: str) -> str | None:
    """The bundled species that has many of these V sequences, trying `first` before the others."""
    for species in dict.fromkeys((first, *SPECIES)):
        cores = _cores(species)
        lengths = set(map(len, cores))
        shared = sum(any(sequence[:n] in cores for n in lengths) for sequence in sequences)
        if shared and shared >= _MIN_SHARED * len(sequences):
            return species
    return None
