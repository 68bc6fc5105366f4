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
_ONE_BASE = 0.002
# A hybrid has about as many reads of each parent's own alleles.
_STRAIN_SHARE, _STRAIN_ODDS = 0.2, 8


class Mismatch(NamedTuple):
    text: str
    fatal: bool

    @property
    def warning(self) -> str:
        return f"{self.text[0].upper()}{self.text[1:]}."


def close_reads(repertoires: Collection[Repertoire]) -> int:
    """How many reads are nearly exact copies of a reference allele."""
    reads = [repertoire.reads for repertoire in repertoires]
    covered = [np.minimum(each.stop, CORE) - each.start for each in reads]
    return sum(int((r.mismatches <= _CLOSE * c).sum()) for r, c in zip(reads, covered, strict=True))


def check_species(
    examples: Sequence[str], reference: Reference, close_share: float | None = None
) -> Mismatch | None:
    """What to tell the user, if the reference fits no read, or a bundled set fits better.

    `close_share` is that of `close_reads` in all the records, if they have been aligned.
    """
    if not examples:
        return None
    if close_share is None:
        close_share = float((_identities(reference, examples) >= 1 - _CLOSE).mean())
    own_genus = reference.species.partition("-")[0]
    genus = own_genus if close_share >= 0.1 else ""
    rivals = [name for name in SPECIES if name != reference.species and name.startswith(genus)]
    if not rivals:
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
    bundled = reference.select("V") == load_reference(reference.species).select("V")
    if gain < _MIN_GAIN and not foreign:
        text = best.startswith(own_genus) and _other_strain(best, (others[best] - own)[aligned])
        return Mismatch(text, bundled) if text else None
    advice = f"Use --species {best}, or" if theirs >= _GOOD_FIT else "No bundled set fits, so give"
    text = (
        f"the species looks wrong: the reads match the reference in use at {ours:.0%}, and the "
        f"bundled {best} set at {theirs:.0%}. {advice} their own species' set as --reference"
    )
    return Mismatch(text, bundled or gain >= _OWN_REFERENCE_GAIN)


def _other_strain(strain: str, gains: Floats) -> str:
    """Strains share many alleles, so only the reads of the others tell them apart."""
    better, worse = int((gains > _ONE_BASE).sum()), int((gains < -_ONE_BASE).sum())
    if better < max(_STRAIN_SHARE * len(gains), _STRAIN_ODDS * (worse + 1)):
        return ""
    return (
        f"the strain looks wrong: {better / len(gains):.0%} of the reads fit the bundled {strain} "
        f"set better than the reference in use, and {worse / len(gains):.0%} worse. Use --species "
        f"{strain}, or their own strain's set as --reference"
    )


def _identities(reference: Reference, sequences: Sequence[str]) -> Floats:
    identity = np.zeros(len(sequences))
    for locus in Aligner(reference).align(sequences).loci:
        v = locus.v
        identity[locus.reads] = v.found * (1 - v.mismatches / np.maximum(v.compared, 1))
    return identity
