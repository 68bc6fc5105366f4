"""Whether the reads come from another species than the reference."""

from collections.abc import Collection, Sequence

import numpy as np

from gls_airr.alignment.aligner import Aligner
from gls_airr.alignment.frames import CORE
from gls_airr.bases import Floats
from gls_airr.germline import SPECIES, Reference
from gls_airr.inference.repertoire import Repertoire
from gls_airr.reference.loading import load_reference

# If a tenth of the reads are this close to the reference, no other can fit much better.
_CLOSE = 0.025
# Mutation moves a read away from every species alike, so any clear gain is telling.
_MIN_GAIN = 0.025


def check_species(
    repertoires: Collection[Repertoire], records: int, examples: Sequence[str], reference: Reference
) -> str:
    """The cause for refusing the sample, or "" if no bundled set fits it clearly better."""
    close = 0
    for reads in (repertoire.reads for repertoire in repertoires):
        covered = np.minimum(reads.stop, CORE) - reads.start
        close += int((reads.mismatches <= _CLOSE * covered).sum())
    if not records or close >= 0.1 * records:
        return ""
    own = _identities(reference, examples)
    others = {
        species: _identities(load_reference(species), examples)
        for species in SPECIES
        if species != reference.species
    }
    best = max(others, key=lambda species: others[species].sum())
    aligned = np.maximum(own, others[best]) > 0
    if not aligned.any() or np.median((others[best] - own)[aligned]) < _MIN_GAIN:
        return ""
    return (
        f"the species looks wrong: reads match the bundled {best} set at "
        f"{np.median(others[best][aligned]):.0%} and the reference in use at "
        f"{np.median(own[aligned]):.0%}; use --species {best}, or your own --reference"
    )


def _identities(reference: Reference, sequences: Sequence[str]) -> Floats:
    identity = np.zeros(len(sequences))
    for locus in Aligner(reference).align(sequences).loci:
        v = locus.v
        identity[locus.reads] = v.found * (1 - v.mismatches / np.maximum(v.compared, 1))
    return identity
