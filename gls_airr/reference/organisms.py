"""Which species a reference's alleles are from."""

import re
from dataclasses import replace

from gls_airr.errors import UsageError
from gls_airr.formats.text import quoted
from gls_airr.germline import Organism, Reference
from gls_airr.reference.bundle import BUNDLES, species_of

_NAMED = re.compile(r"([^\W\d][^:]*?)(?:[ ,(]+(?:NCBITAXON:)?([0-9]+)\)?)?", re.IGNORECASE)


def named_organism(text: str) -> Organism | None:
    """From such text as "Vicugna pacos" or "Vicugna pacos NCBITAXON:30538"."""
    if not (text := " ".join(text.split())):
        return None
    found = _NAMED.fullmatch(text)
    if not found or not text.isprintable():
        example = '"Lama glama" or "Lama glama NCBITAXON:9844"'
        raise UsageError(f"--organism takes a name such as {example}, not {quoted(text)}")
    return _common({Organism(found[1], f"NCBITAXON:{found[2]}" if found[2] else "")})


def organism_of(reference: Reference, locus: str) -> Organism | None:
    """As the user named it, or the files of the locus's V alleles state it, or those show it.

    --species has a default, so it says nothing of a file's alleles. None if nothing does.
    """
    if reference.organism:
        return reference.organism
    alleles = reference.select("V", locus)
    statements = [reference.statements.get(allele.sequence) for allele in alleles]
    if not any(each and each.file for each in statements):
        return BUNDLES[reference.species].organism
    if stated := {each.organism for each in statements if each and each.organism}:
        return _common(stated)
    species = species_of({allele.core for allele in alleles}, reference.species)
    if species is None:
        return None
    organism = BUNDLES[species].organism
    # Strains share alleles, so only --species can name one.
    return organism if species == reference.species else _species_alone(organism)


def _species_alone(organism: Organism) -> Organism:
    return Organism(organism.name, organism.taxon)


def _common(stated: set[Organism]) -> Organism | None:
    """What all the records agree on. IMGT's headers name a strain each, and no taxon."""
    if len({organism.name for organism in stated}) > 1:
        return None
    organism = max(stated, key=lambda each: each.taxon)
    organism = organism if len(stated) == 1 else _species_alone(organism)
    taxa = {each.organism.name: each.organism.taxon for each in BUNDLES.values()}
    return replace(organism, taxon=organism.taxon or taxa.get(organism.name, ""))
