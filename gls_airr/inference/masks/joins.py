"""Reads made of two pieces of V, or of V and other sequence, with nothing to mark the seam."""

import numpy as np

from gls_airr.alignment.frames import CORE, V_WIDTH
from gls_airr.bases import Codes, Ints, Mask, between
from gls_airr.inference.masks.blanking import Suspect
from gls_airr.inference.masks.glance import MIN_ALLELE_CLONES
from gls_airr.inference.masks.pieces import SEAM_MARGIN, close_gaps
from gls_airr.inference.repertoire import Reads, Repertoire, blocks

_MIN_CLIPPED = 0.08
# Hypermutation gives some clones an indel, and an allele gives one to a gene, but not to most.
_MIN_GAPPED, _MIN_GAPPED_GENES = 0.25, 3


def joins(repertoire: Repertoire, chosen: Ints) -> list[Suspect]:
    reads = repertoire.reads
    clipped: Mask = ((reads.seam > 0) & (reads.shift == 0)) | reads.runs_on
    gapped = (reads.seam > 0) & (reads.shift != 0)
    counts = np.bincount(reads.nearest[chosen])
    common = counts >= MIN_ALLELE_CLONES
    shares = np.bincount(reads.nearest[chosen], gapped[chosen])[common] / counts[common]
    bridged = (shares >= _MIN_GAPPED).sum() >= max(_MIN_GAPPED_GENES, len(shares) / 2)
    broken = clipped | gapped if bridged else clipped
    if broken[chosen].sum() < max(_MIN_CLIPPED * len(chosen), MIN_ALLELE_CLONES):
        return []
    seamed = broken & (reads.seam > 0)
    first = reads.seam + np.where(gapped, np.minimum(reads.shift, 0) - SEAM_MARGIN, 0)
    stop = np.where(seamed, reads.seam + SEAM_MARGIN, 0)
    last = np.where(reads.runs_on, np.minimum(reads.stop, CORE) - SEAM_MARGIN, V_WIDTH)

    def realign(copy: Reads) -> None:
        for block in blocks(np.flatnonzero(seamed & gapped)):
            close_gaps(copy, block)

    def hide(at: Ints, _: Codes) -> Mask:
        return between(V_WIDTH, first[at], stop[at]) | between(V_WIDTH, last[at], V_WIDTH)

    return [
        Suspect(
            f"in {broken[chosen].mean():.0%} of clones V breaks off inside the read, as when two "
            f"pieces are joined with no spacer, and the {SEAM_MARGIN} bases next to the break may "
            "be foreign",
            "Trim any adapter, or fill the gap between the pieces with as many Ns as it has bases",
            "no_join_mask",
            v=hide,
            first=realign,
        )
    ]
