"""Alleles that differ only in their last bases, which recombination mostly trims away."""

from collections.abc import Sequence

import numpy as np

from gls_airr.alignment.frames import V_WIDTH, framed
from gls_airr.bases import Ints
from gls_airr.germline import Allele
from gls_airr.inference.refine.groups import Group

# Non-templated bases match one base by chance too often, but seldom this many in a row.
_CONFIRMING_BASES = 3
_MIN_CLONES = 10
_MIN_RATIO = 0.25


def resolve_tails(
    group: Group, twins: Sequence[Allele], clones: Ints
) -> tuple[list[Allele], list[Allele]]:
    """Those that the clones show, the best first, and those that they leave open."""
    if len(twins) == 1 or group.segment != "V":
        return [twins[0]], list(twins[1:])
    tails = group.repertoire.v_rows(group.reads[clones[:5000]])[:, group.width :]
    germlines = np.array([framed(allele)[group.width :] for allele in twins])
    reach = np.array([(tails == tail).cumprod(axis=1).sum(axis=1) for tail in germlines])
    best = int(reach.sum(axis=1).argmax())
    shown, unsure = [twins[best]], []
    for i, twin in enumerate(twins):
        if i == best:
            continue
        fork = int(np.append(germlines[i] != germlines[best], True).argmax())
        mine, theirs = ((reach[j] > fork).sum() for j in (i, best))
        end = min(fork + _CONFIRMING_BASES, V_WIDTH - group.width)
        sure, rival = ((reach[j] >= end).sum() for j in (i, best))
        if sure >= max(_MIN_CLONES, _MIN_RATIO * rival) and fork < end:
            shown.append(twin)
        elif theirs < _MIN_CLONES / 2 or mine > 2 * _MIN_RATIO * theirs:
            unsure.append(twin)
    return shown, unsure
