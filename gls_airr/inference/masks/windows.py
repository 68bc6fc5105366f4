"""Windows of V in which many genes have unknown or wrong bases, as where mates barely overlap."""

import numpy as np

from gls_airr.alignment.frames import CORE, TAIL, first_column
from gls_airr.bases import UNKNOWN, Ints, Mask, count_true
from gls_airr.inference.masks.blanking import Suspect
from gls_airr.inference.masks.glance import V_LENGTH, Glance, v_glance
from gls_airr.inference.repertoire import Repertoire, remembered

_WINDOW = 20
_MIN_GENES = 5
# Windows that lie closer than this are one.
_APART = 9
_CROWDED_WIDTH, _CROWDED_SHARE = 30, 0.6


@remembered
def poor_columns(repertoire: Repertoire, chosen: Ints) -> Mask:
    seen = v_glance(repertoire, chosen)
    # A clone that shows little besides FR1 and CDR1 looks clean elsewhere, however mutated it is.
    long = seen.take(np.flatnonzero(count_true(seen.rows < UNKNOWN) >= 2 * V_LENGTH / 3))
    poor = _often_unknown(seen) | _wrong_without_mutation(long)
    return _smooth(poor | _crowded(long, poor), 5) > 0


def poor_windows(repertoire: Repertoire, chosen: Ints) -> list[Suspect]:
    edges = np.flatnonzero(np.diff(poor_columns(repertoire, chosen), prepend=False, append=False))
    if not len(edges):
        return []
    kept = np.repeat(edges[2::2] - edges[1:-1:2] >= _APART, 2)
    windows = edges[np.concatenate([[True], kept, [True]])].reshape(-1, 2)
    columns = np.zeros(CORE + TAIL, bool)
    seen = v_glance(repertoire, chosen)
    allele = seen.frame.alleles[np.bincount(seen.nearest).argmax()]
    spans = []
    for first, stop in windows:
        columns[first:stop] = True
        ends = np.clip(np.array([first, stop - 1]) - first_column(allele), 0, allele.anchor + 2)
        spans.append(" to ".join(str(allele.positions[end]) for end in ends))
    return [
        Suspect(
            f"IMGT positions {' and '.join(spans)} have many wrong or unknown bases across genes, "
            "as when read pairs barely overlap",
            "Give the unmerged R1 and R2 files, or trim poor bases",
            "no_window_mask",
            v=lambda _, rows: np.broadcast_to(columns, rows.shape),
        )
    ]


def _smooth(mask: Mask, width: int) -> Ints:
    return np.convolve(mask.astype(int), np.ones(width, int), "same")


def _often_unknown(seen: Glance) -> Mask:
    """Ns among bases mark poor calls. A long run of them is a spacer, and misleads nobody."""
    rows = seen.rows[count_true(seen.rows == UNKNOWN) > 0]
    padded = np.pad(rows < UNKNOWN, ((0, 0), (2, 2)))
    among = (padded[:, :-4] | padded[:, 1:-3]) & (padded[:, 3:-1] | padded[:, 4:])
    unknown = ((rows == UNKNOWN) & among).sum(axis=0)
    covered = (seen.rows < UNKNOWN).view(np.uint8).sum(axis=0, dtype=np.int32) + unknown
    share = unknown / np.maximum(covered, 1)
    usual = np.median(share[covered > 0]) if covered.any() else 0
    return _smooth((unknown >= 5) & (share > max(0.01, 8 * usual)), 8) >= 4


def _wrong_without_mutation(seen: Glance) -> Mask:
    """Where clones that are clean elsewhere have more changes than any CDR would."""
    poor, wrong = np.zeros(CORE, bool), seen.wrong
    alleles = seen.alleles()
    if len(alleles) < _MIN_GENES:
        return poor
    in_fours = np.bitwise_count(wrong.view(np.uint32))
    running = in_fours[:, ::-1].cumsum(axis=1, dtype=np.int16)
    inside = running[:, _WINDOW // 4 :] - running[:, : -_WINDOW // 4]
    outside = running[:, -1:] - inside
    cutoffs = np.quantile(outside[:: len(outside) // 1000 + 1], 0.15, axis=0)
    light, ratios = outside <= cutoffs, []
    for own in alleles:
        count = light[own].sum(axis=0)
        found = (inside[own] * light[own]).sum(axis=0)
        elsewhere = (outside[own] * light[own]).sum(axis=0) + 0.3 * count
        # Even a CDR takes no more than a quarter of the mutations.
        ratios.append(np.where(count >= 5, found / (0.25 * elsewhere + 2), np.nan))
    votes, voters = (np.array(ratios) > 2).sum(axis=0), (~np.isnan(ratios)).sum(axis=0)
    for window in np.flatnonzero((votes >= 4) & (votes > voters / 2)):
        span = slice(CORE - 4 * (window + 1) - _WINDOW, CORE - 4 * (window + 1))
        # Narrow it to the columns that are at fault.
        rate = wrong[light[:, window]].mean(axis=0)
        poor[span] |= (_smooth(rate > rate[span].mean() / 2, 7) >= 3)[span]
    return poor


def _crowded(seen: Glance, known_poor: Mask) -> Mask:
    """A window that holds all the common changes of most genes that have any."""
    loads, poor = count_true(seen.wrong & ~known_poor), np.zeros(CORE, bool)
    columns: dict[str, list[int]] = {}
    for variant in seen.variants(loads):
        if not known_poor[variant.column] and variant.light:
            columns.setdefault(seen.gene(variant.allele), []).append(variant.column)
    if len(columns) < _MIN_GENES:
        return poor
    first, last = np.array([(min(each), max(each)) for each in columns.values()]).T
    inside = (first >= first[:, None]) & (last < first[:, None] + _CROWDED_WIDTH)
    best = inside[inside.sum(axis=1).argmax()]
    if best.sum() >= max(_MIN_GENES, _CROWDED_SHARE * len(columns)):
        poor[first[best].min() : last[best].max() + 1] = True
    return poor
