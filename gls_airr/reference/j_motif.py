"""The conserved codon of a J."""

from gls_airr.loci import LOCUS

# Out of 37: a match for each base, and two for each part of the motif.
_LIKE_A_J, _LIKE_A_DIVERSE_J = 23, 20
_SURELY_A_J = 28


def j_anchor(sequence: str, locus: str) -> int | None:
    """Where codon 118 starts, or None if the sequence is not like a J of the locus."""
    models = [LOCUS[locus]] if LOCUS[locus].typical_j else LOCUS.values()
    score, start = max(_j_match(sequence, model.typical_j) for model in models)
    least = _LIKE_A_DIVERSE_J if LOCUS[locus].diverse_j else _LIKE_A_J
    return start if score >= least else None


def j_locus(sequence: str) -> str | None:
    """The locus whose J a sequence is most like, if any."""
    scores = {name: _j_match(sequence, locus.typical_j)[0] for name, locus in LOCUS.items()}
    best = max(scores, key=scores.__getitem__)
    return best if scores[best] >= _SURELY_A_J else None


def _j_match(sequence: str, typical: str) -> tuple[int, int]:
    end = typical[:31]
    best = (0, 0)
    for start in range(len(sequence) - 11):
        window = sequence[start : start + len(end)]
        # The [WF]-G-x-G motif weighs extra, for species far from these sequences.
        motif = (
            (window[:3] in ("TGG", "TTT", "TTC")) + (window[3:5] == "GG") + (window[9:11] == "GG")
        )
        best = max(best, (sum(map(str.__eq__, window, end)) + 2 * motif, start))
    return best
