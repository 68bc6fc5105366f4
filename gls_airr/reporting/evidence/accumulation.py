"""The numbers behind each mutation accumulation plot."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gls_airr.alignment.frames import first_column, framed
from gls_airr.bases import BASES, UNKNOWN, Ints, Mask, differ
from gls_airr.inference.paper.fitting import Fits, fit_positions
from gls_airr.inference.paper.mutation_accumulation import allele_bins
from gls_airr.inference.repertoire import blocks
from gls_airr.inference.settings import BinOptions, CallOptions
from gls_airr.reporting.evidence.census import Census
from gls_airr.reporting.evidence.changes import Change
from gls_airr.reporting.evidence.contrast import Contrast

_PAPER_WINDOW = CallOptions().window
_WIDEST_WINDOW = 40
# The window widens until it holds this many clones, or this share of them.
_ENOUGH_CLONES = 300
_ENOUGH_SHARE = 0.85
_MOST_EMPTY_WEIGHT = 0.1


class Accumulation(NamedTuple):
    title: str
    step: int
    """The load of an unmutated copy: its SNPs in the paper's plot, and otherwise zero."""
    mutated: Ints
    """Clones with the change, by load."""
    totals: Ints

    def fits(self) -> Fits | None:
        """None if empty bins, which the paper takes for zeros, would bend the lines."""
        options = CallOptions(window=len(self.totals) - self.step)
        fits = fit_positions(self.mutated[None], self.totals[None], self.step, options)
        weights, empty = fits.uncertainty[0, self.step :] ** -2, self.totals[self.step :] == 0
        return fits if weights[empty].sum() < _MOST_EMPTY_WEIGHT * weights.sum() else None


def accumulations(contrast: Contrast, census: Census, most: int) -> list[Accumulation]:
    """A plot for the whole allele, then one for each of the first changes.

    The paper's plot exists for a SNP of a V with no indel, where most reads reach. In the others
    the load leaves the allele's own changes out, so there is a level but no step.
    """
    window = _window(contrast, census)
    paper = {}
    if contrast.template.kind.measures_load and all(change.is_snp for change in contrast.changes):
        paper = _paper_plots(contrast, census, window)
    changes = contrast.changes[:most]
    whole = [None] if paper or len(changes) > 1 else []
    level = _level_plots(
        [*whole, *(c for c in changes if c not in paper)], contrast, census, window
    )
    return [level[c] if c is None or c in level else paper[c] for c in (*whole, *changes)]


def _window(contrast: Contrast, census: Census) -> int:
    """How many loads a plot covers."""
    counts = np.zeros(_WIDEST_WINDOW, np.int64)
    allele = contrast.finding.allele
    for reads in blocks(contrast.clones):
        loads = census.mutations[reads]
        if allele.kind.measures_load:
            # A candidate's reads were counted against an allele that may be far from it.
            loads = np.minimum(loads, census.mismatches(reads, [allele])[0])
        counts += np.bincount(np.minimum(loads, len(counts) - 1), minlength=len(counts))
    enough = min(_ENOUGH_CLONES, _ENOUGH_SHARE * len(contrast.clones))
    return max(int(np.searchsorted(counts.cumsum(), enough)) + 1, _PAPER_WINDOW)


def _paper_plots(contrast: Contrast, census: Census, window: int) -> dict[Change, Accumulation]:
    options = BinOptions(max_mutations=len(contrast.changes) + window - 1)
    bins = allele_bins(census.repertoire, contrast.template, contrast.clones, options)
    indices = (bins.columns - first_column(contrast.template)).tolist()
    rows = {c: indices.index(c.old_index) for c in contrast.changes if c.old_index in indices}
    mutated, totals, size = bins.mutated, bins.totals, len(rows) + window
    return {
        change: Accumulation(change.name, len(rows), mutated[row, :size], totals[row, :size])
        for change, row in rows.items()
    }


def _level_plots(
    changes: Sequence[Change | None], contrast: Contrast, census: Census, window: int
) -> dict[Change | None, Accumulation]:
    """Clones with each change, or for None with the allele as a whole, by their other mutations."""
    allele = contrast.finding.allele
    plots = {
        c: Accumulation(c.name if c else "The whole allele", 0, *np.zeros((2, window), np.int64))
        for c in changes
    }
    for reads in blocks(contrast.clones):
        wrong = census.mismatches(reads, [allele, contrast.template, *contrast.rivals])
        own = wrong[0] < wrong[1:].min(axis=0)
        loads = wrong.min(axis=0) if allele.kind.measures_load else census.mutations[reads]
        kept = (loads < window) & (own | (census.v_of[reads] >= 0))
        reads, own, loads = reads[kept], own[kept], loads[kept]
        for change, plot in plots.items():
            shown, has = _carriers(change, contrast, census, reads, own)
            plot.totals[:] += np.bincount(loads[shown], minlength=window)
            plot.mutated[:] += np.bincount(loads[shown & has], minlength=window)
    return plots


def _carriers(
    change: Change | None, contrast: Contrast, census: Census, reads: Ints, own: Mask
) -> tuple[Mask, Mask]:
    """Which reads show the place of a change, and which have it. `own` are the allele's."""
    allele, template = contrast.finding.allele, contrast.template
    ours = framed(allele)
    if not change or not change.is_snp:
        # A read that stops short of every change is no evidence either way.
        seen = census.bases(reads, allele, np.flatnonzero(differ(ours, framed(template))))
        return np.count_nonzero(seen < UNKNOWN, axis=1) > 0, own
    # Ahead of an indel, the same base lies in different columns for the two alleles.
    new, old = first_column(allele) + change.new_index, first_column(template) + change.old_index
    columns = np.array([new, old])
    inside = columns.clip(0, len(ours) - 1)
    seen = np.where(columns == inside, census.bases(reads, allele, inside), UNKNOWN)
    bases = np.where(own, seen[:, 0], seen[:, 1])
    return bases < UNKNOWN, bases == BASES.index(change.new)
