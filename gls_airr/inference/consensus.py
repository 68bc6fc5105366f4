"""The consensus of reads in a frame, and the V allele that it spells."""

from dataclasses import replace

import numpy as np

from gls_airr.alignment.frames import CORE, first_column, framed
from gls_airr.bases import OUTSIDE, UNKNOWN, Codes, Ints, decode
from gls_airr.germline import Allele


def base_counts(rows: Codes) -> Ints:
    """For each column, how many rows have each base."""
    counts, narrow = np.empty((rows.shape[1], 4), np.int32), np.min_scalar_type(len(rows))
    for base in range(4):
        counts[:, base] = np.add.reduce((rows == base).view(np.uint8), axis=0, dtype=narrow)
    return counts


def consensus(rows: Codes) -> Codes:
    """The most common base, or OUTSIDE in a column that most rows lack."""
    counts = base_counts(rows)
    covered = 2 * counts.sum(axis=1) > len(rows)
    return np.where(covered, counts.argmax(axis=1), OUTSIDE).astype(np.uint8)


def from_row(row: Codes, start: int, template: Allele) -> Allele | None:
    """An unnamed V whose core is `row` from `start`, with the template's bases at its ends."""
    core = row[max(start, 0) : CORE].copy()
    known = np.flatnonzero(core < UNKNOWN)
    if start < 0 or not len(known):
        return None
    source = framed(template)
    first, last = known[0], known[-1] + 1
    core[:first] = source[first_column(template) :][:first]
    core[last:] = source[start + last : CORE]
    if (core >= UNKNOWN).any():
        return None
    sequence = decode(core) + template.sequence[len(template.core) :]
    return replace(
        template, name=f"{template.name}_", gapped=sequence, anchor=len(core) - 3, aliases=()
    )
