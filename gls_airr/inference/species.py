"""Whether the reads come from another species, or mouse strain, than the reference."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from gls_airr.alignment.aligner import Aligner
from gls_airr.alignment.frames import CORE
from gls_airr.bases import Floats
from gls_airr.germline import SPECIES, Reference
from gls_airr.inference.repertoire import Repertoire
from gls_airr.reference.loading import load_reference

# If a tenth of the reads are this close to the reference, no other genus can fit much better.
_CLOSE = 0.025
# Mutation moves a read away from every species alike, so any clear gain in identity is telling.
_MIN_GAIN = 0.01
# A user's own reference may be incomplete on purpose, so it is refused only for more.
_OWN_REFERENCE_GAIN = 0.1
_GOOD_FIT, _NEARLY_UNMUTATED = 0.88, 0.95


class Mismatch(NamedTuple):
    text: str
    fatal: bool


def check_species(
    repertoires: Collection[Repertoire], records: int, examples: Sequence[str], reference: Reference
) -> Mismatch | None:
    """What to tell the user, if the reference fits no read, or a bundled set fits better."""
    close = 0
    for reads in (repertoire.reads for repertoire in repertoires):
        covered = np.minimum(reads.stop, CORE) - reads.start
        close += int((reads.mismatches <= _CLOSE * covered).sum())
    genus = reference.species.partition("-")[0] if close >= 0.1 * records else ""
    rivals = [name for name in SPECIES if name != reference.species and name.startswith(genus)]
    if not records or not rivals:
        return None
    own = _identities(reference, examples)
    others = {species: _identities(load_reference(species), examples) for species in rivals}
    best = max(others, key=lambda species: others[species].sum())
    aligned = np.maximum(own, others[best]) > 0
    if not aligned.any():
        return None
    theirs, ours = (float(np.median(values[aligned])) for values in (others[best], own))
    gain = float(np.quantile((others[best] - own)[aligned], 0.6))
    foreign = ours < _GOOD_FIT and np.quantile(own, 0.99) < _NEARLY_UNMUTATED
    if gain < _MIN_GAIN and not foreign:
        return None
    advice = f"Use --species {best}, or" if theirs >= _GOOD_FIT else "No bundled set fits, so give"
    text = (
        f"the species looks wrong: the reads match the reference in use at {ours:.0%}, and the "
        f"bundled {best} set at {theirs:.0%}. {advice} their own species' set as --reference"
    )
    bundled = reference.select("V") == load_reference(reference.species).select("V")
    return Mismatch(text, bundled or gain >= _OWN_REFERENCE_GAIN)


def _identities(reference: Reference, sequences: Sequence[str]) -> Floats:
    identity = np.zeros(len(sequences))
    for locus in Aligner(reference).align(sequences).loci:
        v = locus.v
        identity[locus.reads] = v.found * (1 - v.mismatches / np.maximum(v.compared, 1))
    return identity
