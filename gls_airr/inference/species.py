"""Whether the reads come from another species, or mouse strain, than the reference."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from gls_airr.alignment.aligner import Aligner
from gls_airr.alignment.frames import CORE
from gls_airr.bases import Floats
from gls_airr.germline import SPECIES, Reference
from gls_airr.inference.repertoire import Repertoire
from gls_airr.reference.bundle import BUNDLES
from gls_airr.reference.loading import load_reference

IN_USE = "the reference in use"
"""Every message of this module has these words."""
# If a tenth of the reads are this close to the reference, no other genus can fit much better.
_CLOSE = 0.025
# Mutation moves a read away from every species alike, so any clear gain in identity is telling.
_MIN_GAIN = 0.01
# A starting set lacks many genes, so the full set of a near species may fit a little better.
_THIN_GAIN = 0.05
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
    if not examples or reference.drafts:
        return None
    if close_share is None:
        close_share = float((_identities(reference, examples) >= 1 - _CLOSE).mean())
    own_genus = reference.species.partition("-")[0]
    genus = own_genus if close_share >= 0.1 else ""
    # A file may be a relative's set on purpose, or the wrong one for the species that was named.
    from_file = any(statement.file for statement in reference.statements.values())
    same = "" if from_file and not genus else reference.species
    rivals = [name for name in SPECIES if name != same and name.startswith(genus)]
    full = [name for name in rivals if not BUNDLES[name].caveat]
    if not full:
        return None
    own = _identities(reference, examples)
    others = {name: _identities(load_reference(name), examples) for name in full}
    if np.quantile(own, 0.99) < _NEARLY_UNMUTATED:
        # Only reads that fit badly pay for a trial of the starting sets.
        others |= {n: _identities(load_reference(n), examples) for n in rivals if n not in full}
    best = max(others, key=lambda species: others[species].sum())
    aligned = np.maximum(own, others[best]) > 0
    if not aligned.any():
        return None
    theirs, ours = (float(np.median(values[aligned])) for values in (others[best], own))
    gain = float(np.quantile((others[best] - own)[aligned], 0.6))
    foreign = ours < _GOOD_FIT and np.quantile(own, 0.99) < _NEARLY_UNMUTATED
    thin = bool(BUNDLES[reference.species].caveat)
    if gain < _MIN_GAIN and not foreign:
        strain = best != reference.species and best.startswith(own_genus)
        text = strain and _other_strain(best, (others[best] - own)[aligned])
        return Mismatch(text, not from_file) if text else None
    fits = f"the reads match {IN_USE} at {ours:.0%}, and the bundled {best} set at {theirs:.0%}"
    if from_file or thin:
        better = theirs >= _GOOD_FIT and gain >= (_THIN_GAIN if thin else _MIN_GAIN)
        advice = f"use --species {best}{' with no --reference' * from_file}"
        return Mismatch(f"{fits}. If they are of that species, {advice}", False) if better else None
    advice = f"Use --species {best}, or" if theirs >= _GOOD_FIT else "No bundled set fits, so give"
    return Mismatch(
        f"the species looks wrong: {fits}. {advice} their own species' set as --reference. If it "
        "has none, --from-relative finds their genes from the set of --species",
        True,
    )


def _other_strain(strain: str, gains: Floats) -> str:
    """Strains share many alleles, so only the reads of the others tell them apart."""
    better, worse = int((gains > _ONE_BASE).sum()), int((gains < -_ONE_BASE).sum())
    if better < max(_STRAIN_SHARE * len(gains), _STRAIN_ODDS * (worse + 1)):
        return ""
    return (
        f"the strain looks wrong: {better / len(gains):.0%} of the reads fit the bundled {strain} "
        f"set better than {IN_USE}, and {worse / len(gains):.0%} worse. Use --species "
        f"{strain}, or their own strain's set as --reference"
    )


def _identities(reference: Reference, sequences: Sequence[str]) -> Floats:
    identity = np.zeros(len(sequences))
    for locus in Aligner(reference).align(sequences).loci:
        v = locus.v
        identity[locus.reads] = v.found * (1 - v.mismatches / np.maximum(v.compared, 1))
    return identity
