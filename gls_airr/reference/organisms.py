"""Which species a reference's alleles are from."""

from dataclasses import replace

from gls_airr.germline import SPECIES, Organism, Reference
from gls_airr.reference.bundle import bundled_alleles

_BUNDLED = {
    "human": Organism("Homo sapiens", "NCBITAXON:9606"),
    "mouse-c57bl6": Organism("Mus musculus", "NCBITAXON:10090", "C57BL/6", "strain"),
    "mouse-balbc": Organism("Mus musculus", "NCBITAXON:10090", "BALB/c", "strain"),
    "macaque": Organism("Macaca mulatta", "NCBITAXON:9544"),
}
# Sets of one species share many whole V alleles, and sets of two species next to none.
_MIN_SHARED = 0.1


def organism_of(reference: Reference, locus: str) -> Organism | None:
    """As the files of the locus's V alleles state it, or else as those alleles show it.

    --species has a default, so it says nothing of a file's alleles. None if nothing does.
    """
    alleles = reference.select("V", locus)
    statements = [reference.statements.get(allele.sequence) for allele in alleles]
    if not any(statements):
        return _BUNDLED[reference.species]
    if stated := {each.organism for each in statements if each and each.organism}:
        return _common(stated)
    cores = {allele.core for allele in alleles}
    for species in dict.fromkeys((reference.species, *SPECIES)):
        bundled = {a.core for a in bundled_alleles(species) if a.kind.numbered}
        if len(cores & bundled) >= _MIN_SHARED * len(cores):
            organism = _BUNDLED[species]
            # Strains share alleles, so only --species can name one.
            return organism if species == reference.species else _species_alone(organism)
    return None


def _species_alone(organism: Organism) -> Organism:
    return Organism(organism.name, organism.taxon)


def _common(stated: set[Organism]) -> Organism | None:
    """What all the records agree on. IMGT's headers name a strain each, and no taxon."""
    if len({organism.name for organism in stated}) > 1:
        return None
    organism = max(stated, key=lambda each: each.taxon)
    organism = organism if len(stated) == 1 else _species_alone(organism)
    taxa = {each.name: each.taxon for each in _BUNDLED.values()}
    return replace(organism, taxon=organism.taxon or taxa.get(organism.name, ""))
