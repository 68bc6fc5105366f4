"""Which positions of an allele its own reads no longer show, because they were masked."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from gls_airr.alignment.frames import Frame, first_column
from gls_airr.alignment.scoring import ScoreTable, base_scores
from gls_airr.bases import UNKNOWN, Codes, Ints
from gls_airr.germline import Allele
from gls_airr.inference.clones import Clones
from gls_airr.inference.families import mismatch_table
from gls_airr.inference.findings import REJECTED, Finding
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
        germlines = Frame(_judged([findings[i] for i in own])).rows
        unsure = _unsure_columns(germlines, rows[(rows < UNKNOWN).any(axis=1)])
        if not any(map(len, unsure)):
            continue
        every = Frame([findings[i].allele for i in own])
        # Of two that are equally near, the one that lines up with more of it.
        nearest = ScoreTable(base_scores(germlines)).scores(every.rows).argmax(axis=1)
        for i, allele, like in zip(own, every.alleles, nearest.tolist(), strict=True):
            if len(places := unsure[like] - first_column(allele)):
                masked = spans(allele, places[(places >= 0) & (places < len(allele.sequence))])
                marked[i] = replace(findings[i], masked=(*masked, *findings[i].masked))
    return marked


def _judged(findings: Sequence[Finding]) -> list[Allele]:
    """Rejected alleles are many, and take the masks of the nearest of these."""
    standing = [finding.allele for finding in findings if finding.status != REJECTED]
    genes = {allele.gene for allele in standing}
    others = {f.allele.gene: f.allele for f in findings if f.allele.gene not in genes}
    return [*standing, *others.values()]


def _unsure_columns(germlines: Codes, rows: Codes) -> list[Ints]:
    apart = mismatch_table(germlines).scores(rows).T.copy()
    columns: list[Ints] = []
    for further in apart - apart.min(axis=0):
        # An allele too rare for the sample takes the masks of the clones most like it.
        own = rows[further <= np.sort(further)[:_NEAREST_CLONES].max(initial=0)]
        masked, shown = (own == MASKED).sum(axis=0), (own < UNKNOWN).sum(axis=0)
        columns.append(np.flatnonzero((masked > _MOSTLY * (masked + shown)) & (shown < _ENOUGH)))
    return columns


def spans(allele: Allele, places: Ints) -> tuple[str, ...]:
    """Ascending indexes of an allele's bases, as runs of its positions such as 1-24."""
    runs = np.split(places, np.flatnonzero(np.diff(places) > 1) + 1) if len(places) else []
    ends = ((allele.positions[run[0]], allele.positions[run[-1]]) for run in runs)
    return tuple(f"{first}-{last}" if last > first else str(first) for first, last in ends)
