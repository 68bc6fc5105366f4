"""Which positions of an allele its own reads no longer show, because they were masked."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from gls_airr.alignment.frames import Frame, first_column
from gls_airr.bases import UNKNOWN, Codes, Ints
from gls_airr.germline import Allele
from gls_airr.inference.clones import Clones
from gls_airr.inference.families import distances
from gls_airr.inference.genotype import Finding
from gls_airr.inference.masks.blanking import MASKED
from gls_airr.inference.masks.glance import sampled
from gls_airr.inference.repertoire import Repertoire
from gls_airr.loci import J, V

# A position is unsure if it was masked in more than this share of the clones that had it,
# and too few are left to show a new base.
_MOSTLY, _ENOUGH = 0.9, 8
_NEAREST_CLONES = 5


def with_masked_positions(
    findings: Sequence[Finding], repertoire: Repertoire, clones: Clones
) -> list[Finding]:
    chosen, marked = sampled(clones), list(findings)
    for segment, rows in ((V, repertoire.v_rows(chosen)), (J, repertoire.j_rows(chosen))):
        own = [i for i, f in enumerate(findings) if f.allele.kind is segment]
        if not own or not (rows == MASKED).any():
            continue
        rows = rows[(rows < UNKNOWN).any(axis=1)]
        apart = distances(Frame([findings[i].allele for i in own]).rows, rows)
        excess = apart - apart.min(axis=0)
        for i, further in zip(own, excess, strict=True):
            # An allele too rare for the sample takes the masks of the clones most like it.
            limit = np.sort(further)[:_NEAREST_CLONES].max(initial=0)
            masked = _masked(findings[i].allele, rows[further <= limit])
            marked[i] = replace(findings[i], masked=(*masked, *findings[i].masked))
    return marked


def _masked(allele: Allele, rows: Codes) -> tuple[str, ...]:
    masked, shown = (rows == MASKED).sum(axis=0), (rows < UNKNOWN).sum(axis=0)
    places = np.flatnonzero(
        (masked > _MOSTLY * (masked + shown)) & (shown < _ENOUGH)
    ) - first_column(allele)
    return spans(allele, places[(places >= 0) & (places < len(allele.sequence))])


def spans(allele: Allele, places: Ints) -> tuple[str, ...]:
    """Ascending indexes of an allele's bases, as runs of its positions such as 1-24."""
    runs = np.split(places, np.flatnonzero(np.diff(places) > 1) + 1) if len(places) else []
    ends = ((allele.positions[run[0]], allele.positions[run[-1]]) for run in runs)
    return tuple(f"{first}-{last}" if last > first else str(first) for first, last in ends)
