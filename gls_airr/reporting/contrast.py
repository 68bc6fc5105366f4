"""A novel or possible allele beside the allele that it could be mistaken for."""

from dataclasses import dataclass

import numpy as np

from gls_airr.alignment.frames import CORE, Frame, first_column, framed
from gls_airr.bases import Ints, Mask, differ
from gls_airr.germline import Allele, Reference
from gls_airr.inference.genotype import CALLED, Finding
from gls_airr.inference.naming import describe
from gls_airr.inference.repertoire import blocks
from gls_airr.reporting.census import Census
from gls_airr.reporting.changes import Change, locate

# Reads of an allele that is further off than this are not mistaken for the template's.
_NEAR = 8
# Two unrelated V genes, or two that are out of step, differ in more than this share of bases.
_MAX_DIVERGENCE = 0.25


@dataclass(frozen=True)
class Contrast:
    finding: Finding
    template: Allele
    changes: list[Change]
    rivals: tuple[Allele, ...]
    """The other called alleles whose clones are among `clones`."""
    clones: Ints
    """A read from each clone of the allele and of its rivals."""
    own: Mask
    """Which of those are the allele's."""


def reference_allele(reference: Reference, name: str) -> Allele | None:
    alleles = (*reference.alleles, *reference.nonfunctional)
    named = next((allele for allele in alleles if allele.name == name), None)
    return named or next((allele for allele in alleles if name in allele.aliases), None)


def distance(first: Allele, second: Allele) -> int:
    """Differing bases without gaps; for a V, through the cysteine."""
    if first.segment == "V" and first_column(first) != first_column(second):
        return CORE
    return int(differ(framed(first), framed(second))[:CORE].sum())


def contrast(finding: Finding, census: Census) -> Contrast | None:
    """None if there is nothing like it to compare it with."""
    allele = finding.allele
    called = census.v_alleles if allele.segment == "V" else census.j_alleles
    others = {other.name: other for other in called if other != allele}
    closest = others.get(finding.compared_with) or min(
        others.values(), key=lambda other: distance(allele, other), default=None
    )
    if finding.novel:
        template = reference_allele(census.repertoire.reference, finding.template)
        names = finding.changes
    elif closest and distance(allele, closest) <= _NEAR:
        template, names = closest, describe(allele, Frame([closest])).changes
    else:
        return None
    if template is None or template.segment != allele.segment:
        return None
    carried = [other for other in others.values() if other.sequence == template.sequence]
    # The clones of a candidate were given to the allele that is closest to it.
    if closest and (
        finding.status != CALLED or (not carried and distance(template, closest) <= _NEAR)
    ):
        carried.append(closest)
    rivals = tuple(dict.fromkeys(carried))
    clones, own = _clones(finding, rivals or (template,), census)
    return Contrast(finding, template, locate(names, template), rivals, clones, own)


def _clones(finding: Finding, rivals: tuple[Allele, ...], census: Census) -> tuple[Ints, Mask]:
    allele, everyone = finding.allele, census.representatives
    called = (*census.v_alleles, *census.j_alleles)
    theirs = np.concatenate([everyone[:0], *(census.clones_of(r) for r in rivals if r in called)])
    if finding.status == CALLED:
        own = census.clones_of(allele)
        return np.concatenate([own, theirs]), np.arange(len(own) + len(theirs)) < len(own)
    # No called allele explains the reads of a candidate that has an indel.
    strays = everyone[census.v_of[everyone] < 0] if allele.segment == "V" else everyone[:0]
    clones = np.concatenate([theirs, strays])
    closer = [np.zeros(0, bool)]
    for block in blocks(clones):
        wrong = census.mismatches(block, [allele, *rivals])
        alike = wrong[0] <= _MAX_DIVERGENCE * len(allele.sequence)
        stray = (census.v_of[block] < 0) & (allele.segment == "V")
        explained = ~stray | (wrong[0] <= census.repertoire.reads.mismatches[block])
        closer.append((wrong[0] < wrong[1:].min(axis=0)) & alike & explained)
    nearer = np.concatenate(closer)
    kept = nearer | (np.arange(len(clones)) < len(theirs))
    return clones[kept], nearer[kept]
