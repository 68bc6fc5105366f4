"""A novel or possible allele beside the allele that it could be mistaken for."""

from dataclasses import dataclass

import numpy as np

from gls_airr.alignment.frames import CORE, Frame, first_column, framed
from gls_airr.bases import Ints, differ, run_starts
from gls_airr.germline import Allele
from gls_airr.inference.findings import CALLED, Finding
from gls_airr.inference.naming import describe
from gls_airr.inference.repertoire import blocks
from gls_airr.reporting.evidence.census import Census
from gls_airr.reporting.evidence.changes import Change, locate

# Reads of an allele that is further off than this are not mistaken for the template's.
_NEAR = 8


@dataclass(frozen=True)
class Contrast:
    finding: Finding
    template: Allele
    changes: list[Change]
    rivals: tuple[Allele, ...]
    """The other called alleles whose clones are among `clones`."""
    clones: Ints
    """A read from each clone of the allele and of its rivals."""
    own: Ints
    """Those of the allele alone."""


def distance(first: Allele, second: Allele) -> int:
    """Differing bases without gaps; for a V, through the cysteine."""
    if first.kind.numbered and first_column(first) != first_column(second):
        return CORE
    return int(differ(framed(first), framed(second))[:CORE].sum())


def contrast(finding: Finding, census: Census) -> Contrast | None:
    """None if there is nothing like it to compare it with."""
    allele = finding.allele
    called = census.alleles(allele.segment)
    others = {other.name: other for other in called if other != allele}
    closest = others.get(finding.compared_with) or min(
        others.values(), key=lambda other: distance(allele, other), default=None
    )
    if finding.novel:
        template = census.repertoire.reference.named(finding.template)
        names = finding.changes
    elif closest and distance(allele, closest) <= _NEAR:
        template, names = closest, describe(allele, Frame([closest])).changes
    else:
        return None
    if template is None or template.segment != allele.segment:
        return None
    if not allele.kind.anchored:
        # Reads are not kept in the frame of a D, so it has no plots.
        nobody = census.representatives[:0]
        return Contrast(finding, template, locate(names, template), (), nobody, nobody)
    carried = [other for other in others.values() if other.sequence == template.sequence]
    # A candidate's clones were given to the called allele that is closest to it.
    hosts = (
        [*carried, closest] if closest and (finding.status != CALLED or not carried) else carried
    )
    rivals = tuple(host for host in dict.fromkeys(hosts) if distance(template, host) <= _NEAR)
    clones = np.concatenate([census.representatives[:0], *map(census.clones_of, rivals)])
    if finding.status == CALLED:
        own = census.clones_of(allele)
    else:
        own = _claimed(allele, list(dict.fromkeys(hosts)), census)
    changes = locate(names, template)
    both = np.sort(np.concatenate([clones, own]))
    return Contrast(finding, template, changes, rivals, both[run_starts(both)], own)


def _claimed(candidate: Allele, hosts: list[Allele], census: Census) -> Ints:
    """The clones that a candidate would take from its hosts, and from those with no allele."""
    claimed = [census.representatives[:0]]
    for host in hosts:
        for block in blocks(census.clones_of(host)):
            wrong = census.mismatches(block, [candidate, host])
            claimed.append(block[wrong[0] < wrong[1]])
    if candidate.kind.measures_load:
        for block in blocks(census.strays):
            wrong = census.mismatches(block, [candidate])
            claimed.append(block[wrong[0] <= census.repertoire.reads.mismatches[block]])
    return np.concatenate(claimed)
