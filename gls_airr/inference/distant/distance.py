"""Whether a locus's clones are far from the reference. Mutated clones are not: they disagree."""

from collections.abc import Iterable

import numpy as np

from gls_airr.alignment.frames import CORE
from gls_airr.bases import Ints, count_true
from gls_airr.germline import Statement
from gls_airr.inference.clones import find_clones
from gls_airr.inference.distant.clusters import MIN_CLONES, subgroups
from gls_airr.inference.findings import CALLED, Finding
from gls_airr.inference.masks.glance import Glance, j_glance
from gls_airr.inference.masks.library import mask_library
from gls_airr.inference.naming import DISTANT
from gls_airr.inference.repertoire import Repertoire
from gls_airr.inference.settings import CloneOptions, ReadOptions
from gls_airr.loci import D, J, Segment, V
from gls_airr.reference.likely_genes import is_sequence_name

_JUDGED_CLONES = 600
# The refinement copes with a few genes that the reference lacks.
_FAR_V_SHARE = 0.15
# Of a family that the reference lacks, only a stub aligns, and that has few changes.
_STUB, _STUB_SHARE = 100, 0.5
# One novel allele of the commonest J gene may have half of the clones.
_FAR_J_SHARE, _FAR_J_CHANGES = 0.6, 2


def far_segments(repertoire: Repertoire, options: ReadOptions) -> tuple[Segment, ...]:
    """Where V is far, J is not to be trusted either."""
    chosen = find_clones(repertoire, CloneOptions()).representative
    chosen = chosen[:: len(chosen) // _JUDGED_CLONES + 1]
    reads = repertoire.reads
    stubs = (reads.seam[chosen] > 0) & (reads.stop[chosen] - reads.start[chosen] < _STUB)
    if stubs.mean() >= _STUB_SHARE or far_v_share(repertoire, chosen, options) >= _FAR_V_SHARE:
        return V, J
    return (J,) if far_j_share(repertoire, chosen) >= _FAR_J_SHARE else ()


def far_v_share(repertoire: Repertoire, chosen: Ints, options: ReadOptions) -> float:
    """The share of these clones that agree with others on many changes from their allele."""
    if (repertoire.reads.mismatches[chosen] >= DISTANT).mean() < _FAR_V_SHARE:
        return 0.0
    # Clones agree on a primer or a seam too.
    masked = mask_library(repertoire, CloneOptions(), options).repertoire
    far, frame = chosen[masked.reads.mismatches[chosen] >= DISTANT], masked.v_frame
    nearest = masked.reads.nearest[far]
    seen = Glance(frame, far, masked.v_rows(far)[:, :CORE], frame.rows[nearest, :CORE], nearest)
    return _agreeing(seen, DISTANT) / len(chosen)


def far_j_share(repertoire: Repertoire, chosen: Ints) -> float:
    """The same for J, in the clones that no primer can have covered there."""
    chosen = chosen[repertoire.reads.has_constant[chosen]]
    if not len(chosen):
        return 0.0
    seen = j_glance(repertoire, chosen)
    if (count_true(seen.wrong) >= _FAR_J_CHANGES).mean() < _FAR_J_SHARE:
        return 0.0
    return _agreeing(seen, _FAR_J_CHANGES) / len(chosen)


def has_far_d(repertoire: Repertoire, findings: Iterable[Finding]) -> bool:
    """D genes are too short to draft or to judge, but are as far as the J genes beside them."""
    reference, d_set, j_set = repertoire.reference, *map(repertoire.known, (D.name, J.name))
    if not d_set:
        return False
    if not repertoire.has_drafts(J):
        # An earlier animal's J alleles, with the D genes still those of --species.
        bundled = not reference.statements.get(d_set[0].sequence, Statement()).file
        return bundled and any(is_sequence_name(allele.name) for allele in j_set)
    called = [f for f in findings if f.status == CALLED and f.allele.locus == repertoire.locus]
    clones = [(f.evidence.clones, f.novel) for f in called if f.allele.kind is J]
    return 2 * sum(n for n, novel in clones if novel) >= sum(n for n, _ in clones)


def _agreeing(seen: Glance, changes: int) -> int:
    common = np.flatnonzero(np.bincount(seen.nearest) >= MIN_CLONES)
    owns = (np.flatnonzero(seen.nearest == allele) for allele in common)
    return sum(
        len(group)
        for own in owns
        for group in subgroups(seen.rows[own], seen.germline[own[0]], changes)
    )
