"""The numbers behind each mutation accumulation plot."""

from typing import NamedTuple

import numpy as np

from gls_airr.alignment.frames import CORE, first_column
from gls_airr.bases import BASES, UNKNOWN, Ints
from gls_airr.inference.paper.fitting import Fits, fit_positions
from gls_airr.inference.paper.mutation_accumulation import allele_bins
from gls_airr.inference.repertoire import blocks
from gls_airr.inference.settings import BinOptions, CallOptions
from gls_airr.reporting.census import Census
from gls_airr.reporting.changes import Change
from gls_airr.reporting.contrast import Contrast

_PAPER_WINDOW = CallOptions().window
_WIDEST_WINDOW = 40
# The window widens until it holds this many clones, or this share of them.
_ENOUGH_CLONES = 300
_ENOUGH_SHARE = 0.85


class Accumulation(NamedTuple):
    change: Change
    step: int
    """The load of an unmutated copy: its SNPs in the paper's plot, and otherwise zero."""
    mutated: Ints
    """Clones with the change, by load."""
    totals: Ints
    fits: Fits


def accumulations(contrast: Contrast, census: Census, most: int) -> list[Accumulation]:
    """The paper's plot where it exists: for a SNP of a V with no indel, that most reads reach.

    Elsewhere the load leaves the allele's own changes out, so there is a level but no step.
    """
    window = _window(census.mutations[contrast.clones[census.v_of[contrast.clones] >= 0]])
    changes, template = contrast.changes[:most], contrast.template
    plots = {}
    if template.segment == "V" and all(change.is_snp for change in contrast.changes):
        plots = _paper_plots(contrast, census, window)
    return [
        plots.get(change) or _level_plot(change, contrast, census, window) for change in changes
    ]


def _window(loads: Ints) -> int:
    reached = np.bincount(loads, minlength=1).cumsum()
    enough = int(np.searchsorted(reached, min(_ENOUGH_CLONES, _ENOUGH_SHARE * len(loads))))
    return min(max(enough + 1, _PAPER_WINDOW), _WIDEST_WINDOW)


def _fitted(change: Change, step: int, mutated: Ints, totals: Ints) -> Accumulation:
    options = CallOptions(window=len(totals) - step)
    fits = fit_positions(mutated[None], totals[None], step, options)
    return Accumulation(change, step, mutated, totals, fits)


def _paper_plots(contrast: Contrast, census: Census, window: int) -> dict[Change, Accumulation]:
    options = BinOptions(max_mutations=len(contrast.changes) + window - 1)
    bins = allele_bins(census.repertoire, contrast.template, contrast.clones, options)
    indices = (bins.columns - first_column(contrast.template)).tolist()
    rows = {c: indices.index(c.old_index) for c in contrast.changes if c.old_index in indices}
    mutated, totals, size = bins.mutated, bins.totals, len(rows) + window
    return {
        change: _fitted(change, len(rows), mutated[row, :size], totals[row, :size])
        for change, row in rows.items()
    }


def _level_plot(change: Change, contrast: Contrast, census: Census, window: int) -> Accumulation:
    allele, template = contrast.finding.allele, contrast.template
    mutated, totals = np.zeros((2, window), np.int64)
    for block in blocks(np.arange(len(contrast.clones))):
        reads, own = contrast.clones[block], contrast.own[block]
        loads = census.mutations[reads]
        if allele.segment == "V":
            loads = np.where(own, census.mismatches(reads, [allele])[0], loads)
        has, shown = own, loads < window
        if change.is_snp:
            rows = census.rows(reads, allele.segment)
            columns = np.where(
                own,
                first_column(allele) + change.new_index,
                first_column(template) + change.old_index,
            )
            bases = rows[np.arange(len(rows)), np.clip(columns, 0, rows.shape[1] - 1)]
            has = bases == BASES.index(change.new)
            shown &= (bases < UNKNOWN) & (columns >= 0) & (columns < rows.shape[1])
            # A change among the counted mutations is not one of the others.
            counted = (allele.segment == "V") & (columns < CORE) & ~own & has
            loads = loads - (counted & (template in contrast.rivals) & (loads > 0))
        totals += np.bincount(loads[shown], minlength=window)
        mutated += np.bincount(loads[shown & has], minlength=window)
    return _fitted(change, 0, mutated, totals)
