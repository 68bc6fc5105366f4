"""Comparing multiple hypotheses: candidate positions are grouped into alleles."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from gls_airr.bases import Ints
from gls_airr.inference.paper.fitting import Fits, fit_positions, one_piece_errors
from gls_airr.inference.paper.mutation_accumulation import Bins
from gls_airr.inference.paper.prefilters import (
    frequency_jump,
    objections,
    total_jump,
    worth_fitting,
)
from gls_airr.inference.settings import CallOptions

# A position that fails a check is still listed if two pieces fit it this much better than one.
_LISTED_RATIO = 2.0


class Site(NamedTuple):
    """One SNP of a hypothesis, with its fit figures."""

    column: int
    base: int
    one_piece_error: float
    two_piece_error: float
    ratio: float
    intercept: float
    intercept_error: float
    slope: float
    slope_error: float


class Hypothesis(NamedTuple):
    snps: int
    """The place of the discontinuity; an accepted hypothesis has as many sites."""
    sites: tuple[Site, ...]
    objection: str


def hypotheses(bins: Bins, options: CallOptions) -> list[Hypothesis]:
    """Those with more SNPs first, since they can mimic the others and so take precedence."""
    found = []
    taken: set[int] = set()
    mutated, totals = bins.mutated, bins.totals
    snp_counts = range(min(options.max_snps, totals.shape[1] - 3), 0, -1)
    worth = worth_fitting(mutated, totals, options)[:, snp_counts]
    tried = np.flatnonzero(worth.any(axis=1))
    if not len(tried):
        return []
    errors = one_piece_errors(mutated[tried], totals[tried], snp_counts, options)
    for snps, enough, error in zip(snp_counts, worth[tried].T, errors, strict=True):
        # A position that one line fits is neither a candidate nor listed.
        rows = tried[enough & (error >= options.min_one_piece_error)]
        if not len(rows):
            continue
        fits = fit_positions(mutated[rows], totals[rows], snps, options)
        for hypothesis in _group(bins, rows, fits, totals[rows], snps, options):
            columns = {site.column for site in hypothesis.sites}
            if columns & taken and len(columns) < snps:
                continue
            if not hypothesis.objection and columns & taken:
                hypothesis = hypothesis._replace(objection="shares a position with another allele")
            if not hypothesis.objection:
                taken |= columns
            found.append(hypothesis)
    return found


def _group(
    bins: Bins, rows: Ints, fits: Fits, totals: Ints, snps: int, options: CallOptions
) -> Iterator[Hypothesis]:
    ratio = fits.ratio
    figures = (
        *(fits.one_piece_error, fits.two_piece_error, ratio),
        *(fits.intercept, fits.intercept_error, fits.slope, fits.slope_error),
    )
    counts = bins.counts[rows, snps]
    counts[np.arange(len(rows)), bins.germline[rows] & 3] = -1

    def sites(members: Ints) -> tuple[Site, ...]:
        return tuple(
            Site(
                int(bins.columns[rows[i]]), int(counts[i].argmax()), *(float(f[i]) for f in figures)
            )
            for i in np.sort(members)
        )

    reasons = np.array(objections(fits, totals, snps, options))
    candidates = np.flatnonzero(reasons == "")
    candidates = candidates[np.argsort(-ratio[candidates], kind="stable")]
    whole = len(candidates) // snps * snps
    # Positions of one allele share a prevalence, so a second sort brings them together.
    likeness = fits.intercept if snps < 3 else fits.two_piece_error
    grouped = candidates[:whole][np.argsort(-likeness[candidates[:whole]], kind="stable")]
    jump, error = total_jump(totals, snps) if options.compare_totals else frequency_jump(fits, snps)
    for members in grouped.reshape(-1, snps):
        apart = np.abs(jump[members] - jump[members, None])
        allowed = options.compatible_sigmas * np.maximum(error[members], error[members, None])
        objection = ""
        if ratio[members].mean() < options.min_mean_ratio:
            objection = "two pieces fit little better than one"
        elif (apart > allowed).any():
            objection = "the steps at its positions differ"
        yield Hypothesis(snps, sites(members), objection)
    if whole < len(candidates):
        yield Hypothesis(snps, sites(candidates[whole:]), f"too few positions for {snps} SNPs")
    for i in np.flatnonzero((ratio >= _LISTED_RATIO) & (reasons != "")):
        yield Hypothesis(snps, sites(np.array([i])), str(reasons[i]))
