"""The conserved codon of a J."""

# From the Trp or Phe of codon 118 to the end of a typical J.
_J_ENDS = {
    "IGH": "TGGGGCCAGGGGACCCTGGTCACCGTCTCCTCAG",
    "IGK": "TTCGGCCAAGGGACCAAGCTGGAGATCAAAC",
    "IGL": "TTCGGCGGAGGGACCAAGCTGACCGTCCTAG",
}
# Out of 37: a match for each base, and two for each part of the motif.
_LIKE_A_J = 23
_SURELY_A_J = 28


def j_anchor(sequence: str, locus: str) -> int | None:
    """Where codon 118 starts, or None if the sequence is not like a J of the locus."""
    score, start = _j_match(sequence, locus)
    return start if score >= _LIKE_A_J else None


def j_locus(sequence: str) -> str | None:
    """The locus whose J a sequence is most like, if any."""
    locus = max(_J_ENDS, key=lambda locus: _j_match(sequence, locus)[0])
    return locus if _j_match(sequence, locus)[0] >= _SURELY_A_J else None


def _j_match(sequence: str, locus: str) -> tuple[int, int]:
    end = _J_ENDS[locus][:31]
    best = (0, 0)
    for start in range(len(sequence) - 11):
        window = sequence[start : start + len(end)]
        # The [WF]-G-x-G motif weighs extra, for species far from these sequences.
        motif = (
            (window[:3] in ("TGG", "TTT", "TTC")) + (window[3:5] == "GG") + (window[9:11] == "GG")
        )
        best = max(best, (sum(map(str.__eq__, window, end)) + 2 * motif, start))
    return best
