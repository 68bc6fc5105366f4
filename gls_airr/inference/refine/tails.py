"""Alleles that differ only in their last bases, which recombination mostly trims away."""

from collections.abc import Sequence

import numpy as np

from gls_airr.alignment.frames import V_WIDTH, framed
from gls_airr.bases import Ints
from gls_airr.germline import Allele
from gls_airr.inference.refine.groups import Group


def resolve_tails(
    group: Group, twins: Sequence[Allele], clones: Ints
) -> tuple[list[Allele], list[Allele]]:
    """Those that the clones show, the best first, and those that they leave open."""
    p = group.parameters
    if len(twins) == 1 or not group.segment.numbered:
        return [twins[0]], list(twins[1:])
    tails = group.repertoire.v_rows(group.reads[clones[: p.max_tallied]])[:, group.width :]
    germlines = np.array([framed(allele)[group.width :] for allele in twins])
    reach = np.array([(tails == tail).cumprod(axis=1).sum(axis=1) for tail in germlines])
    best = int(reach.sum(axis=1).argmax())
    shown, unsure = [twins[best]], []
    for i, twin in enumerate(twins):
        if i == best:
            continue
        fork = int(np.append(germlines[i] != germlines[best], True).argmax())
        mine, theirs = ((reach[j] > fork).sum() for j in (i, best))
        # Non-templated bases match one base by chance too often, but seldom several in a row.
        end = min(fork + p.tail_bases, V_WIDTH - group.width)
        sure, rival = ((reach[j] >= end).sum() for j in (i, best))
        if sure >= max(p.tail_clones, p.tail_ratio * rival) and fork < end:
            shown.append(twin)
        elif theirs < p.tail_clones / 2 or mine > 2 * p.tail_ratio * theirs:
            unsure.append(twin)
    return shown, unsure
