"""Pre-filters, and the further checks that make a position a candidate."""

import numpy as np

from gls_airr.bases import Floats, Ints, Mask
from gls_airr.inference.paper.fitting import Fits
from gls_airr.inference.settings import CallOptions

_FEW_SNPS, _MANY_SNPS = 3, 5


def worth_fitting(mutated: Ints, totals: Ints, options: CallOptions) -> Mask:
    """By position and number of SNPs."""
    enough: Mask = (totals.sum(axis=1) >= options.min_total) & (
        mutated.sum(axis=1) >= options.min_mutated
    )
    return enough[:, None] & (mutated >= options.min_mutated_in_bin)


def frequency_jump(fits: Fits, snps: int) -> tuple[Floats, Floats]:
    """The step from the bin before the SNP count's, and the larger uncertainty of the two."""
    at = snps - fits.loads[0]
    jump = fits.frequency[:, at] - fits.frequency[:, at - 1]
    return jump, fits.uncertainty[:, at - 1 : at + 1].max(axis=1)


def total_jump(totals: Ints, snps: int) -> tuple[Floats, Floats]:
    pair = totals[:, snps - 1 : snps + 1].astype(float)
    return pair[:, 1] - pair[:, 0], np.sqrt(np.maximum(pair.max(axis=1), 1))


def objections(fits: Fits, totals: Ints, snps: int, options: CallOptions) -> list[str]:
    """For each position, the first check that it fails, or "" for a candidate."""
    sigmas = options.jump_sigmas_few if snps <= _FEW_SNPS else options.jump_sigmas_many
    sigmas = options.jump_sigmas_one if snps == 1 else sigmas
    jump, jump_error = frequency_jump(fits, snps)
    more_reads, reads_error = total_jump(totals, snps)
    steepest = np.maximum(fits.slope, fits.lower_slope)
    slope_gap = sigmas * np.maximum(fits.slope_error, fits.lower_slope_error)
    before = fits.frequency[:, snps - 1 - fits.loads[0]]
    failed = {
        "one line fits": fits.one_piece_error < options.min_one_piece_error,
        "no discontinuity": (jump <= sigmas * jump_error) & (more_reads <= sigmas * reads_error),
        "the upper intercept may be zero": (snps <= _FEW_SNPS)
        & ((fits.lowest_intercept <= 0) | (fits.free_intercept <= 0)),
        "the lower bin is level with the upper": (snps == 2) & (before >= fits.lowest_intercept),
        "the lower piece is steeper than the upper": (snps >= _MANY_SNPS)
        & (fits.lower_slope - fits.slope > slope_gap),
        "the step is not much steeper than the pieces": (snps > 1)
        & (jump - steepest <= options.jump_slope_factor * np.abs(steepest)),
        "two pieces fit badly": (fits.two_piece_error > options.max_two_piece_error)
        & (fits.ratio < options.waiver_ratio),
        "two pieces fit little better than one": fits.ratio < options.min_ratio,
    }
    reasons: list[str] = np.select(list(failed.values()), list(failed), "").tolist()
    return reasons
