"""Clones grouped by the gene that they come from, with no help from a reference.

Hypermutation makes each change by itself, so ever fewer clones have ever more of any set of
changes. A gene's changes come all together. Clusters are split only on that sign, which hot spots
do not give. One change alone cannot show it, and is left to the refinement.
"""

import numpy as np

from gls_airr.bases import (
    OUTSIDE,
    UNKNOWN,
    Codes,
    Floats,
    Ints,
    Mask,
    count_true,
    differ,
    scramble,
    simplex,
)
from gls_airr.inference.consensus import base_counts

MIN_CLONES = 4
_LINKED = 2
_SEEDS, _NEIGHBOURS, _STEPS = 96, 6, 3
# A change belongs to a group if this share of its clones have it.
_TYPICAL = 0.6
_MOST_PASSES, _VOTERS = 16, 400
# In a deep library, chimeras and split clones would fill the set with tiny clusters.
_LEAST_SHARE = 1 / 2000


def cluster(rows: Codes, first: Ints) -> list[Ints]:
    """The rows of each cluster, the largest first. `first` labels them with a first guess."""
    fewest = max(MIN_CLONES, int(_LEAST_SHARE * len(rows)))
    if len(rows) < fewest:
        return []
    corners, clusters = simplex(rows), _labelled(first, fewest)
    known: dict[bytes, Codes] = {}
    searched: set[tuple[bytes, int]] = set()

    def centre_of(members: Ints) -> Codes:
        if (key := members.tobytes()) not in known:
            known[key] = light_consensus(rows[members[:: len(members) // _VOTERS + 1]])
        return known[key]

    def settled(centres: list[Codes]) -> list[Ints]:
        return _labelled((corners @ simplex(np.array(centres)).T).argmax(axis=1), fewest)

    for _ in range(_MOST_PASSES):
        clusters = settled(_distinct(rows, clusters, list(map(centre_of, clusters))))
        centres, new = list(map(centre_of, clusters)), []
        for members, centre in zip(clusters, centres, strict=True):
            # A cluster is searched again only once it has another centre or size.
            if (key := (centre.tobytes(), len(members).bit_length())) not in searched:
                searched.add(key)
                groups = subgroups(rows[members], centre, _LINKED, fewest)
                new += [centre_of(members[group]) for group in groups]
        if not new:
            break
        clusters = settled([*centres, *new])
    return [members for members in clusters if len(members) >= fewest]


def light_consensus(rows: Codes, genic: Mask | bool = True) -> Codes:
    """The commonest base in the less mutated half of the rows, where no hot spot outvotes it.

    A row's load is counted in its `genic` bases, less the column at hand, so as to favour no base.
    """
    every = base_counts(rows)
    wrong = differ(rows, every.argmax(axis=1).astype(np.uint8)) & genic
    loads = count_true(wrong)
    light = loads[:, None] - wrong <= np.median(loads)
    counts = base_counts(np.where(light, rows, np.uint8(OUTSIDE)))
    # Where the light rows are too few to decide, the others do.
    counts = np.where(counts.sum(axis=1, keepdims=True) >= 2 * MIN_CLONES, counts, 0)
    best = (counts.astype(np.int64) * len(rows) + every).argmax(axis=1)
    return np.where(every.any(axis=1), best, OUTSIDE).astype(np.uint8)


def subgroups(rows: Codes, centre: Codes, changes: int, fewest: int = MIN_CLONES) -> list[Ints]:
    """Groups of rows, none in two, that each share so many changes from the centre."""
    counts = base_counts(rows) * ((np.arange(4) != centre[:, None]) & (centre[:, None] < UNKNOWN))
    columns, bases = np.nonzero(counts >= fewest)
    has = (rows[:, columns] == bases).astype(np.float32)
    able = np.flatnonzero(has.sum(axis=1) >= changes)
    if len(able) < fewest:
        return []
    has, shows = has[able], (rows[able][:, columns] < UNKNOWN).astype(np.float32)
    # Sharing a rare change says more. Whole weights keep the products exact.
    weights = np.ceil(np.log2(2 * len(rows) / counts[columns, bases])).astype(np.float32)
    likeness = (has[_seeds(has @ weights)] * weights) @ has.T
    cut = min(_NEIGHBOURS, len(able))
    members = likeness >= np.partition(likeness, -cut, axis=1)[:, -cut, None]
    for _ in range(_STEPS):
        voters = members.astype(np.float32)
        patterns = (voters @ has > _TYPICAL * (voters @ shows)).astype(np.float32)
        held, shown = patterns @ has.T, patterns @ shows.T
        members = (2 * held > shown) & (held >= changes)
    sizes = patterns.sum(axis=1)
    # The rows that were set aside have too few changes to carry a pattern, but may half do so.
    rest = np.delete(rows, able, axis=0)[:, columns]
    halves = _tally(patterns @ (rest == bases).T, patterns @ (rest < UNKNOWN).T, sizes)[1]
    carriers, between = _tally(held, shown, sizes)
    found = carriers.sum(axis=1)
    sound = _apart(found, between.sum(axis=1) + halves.sum(axis=1)) & (sizes >= changes)
    groups, taken = [], np.zeros(len(able), bool)
    for index in np.argsort(-found * sizes * sound, kind="stable")[: sound.sum()]:
        if found[index] >= fewest and not (carriers[index] & taken).any():
            taken |= carriers[index]
            groups.append(able[carriers[index]])
    return groups


def _seeds(oddness: Floats) -> Ints:
    """The oddest rows, among which a rare gene's are, and an even draw of the others."""
    order = np.argsort(-oddness, kind="stable")
    odd, rest = np.split(order, [_SEEDS // 3])
    seeds: Ints = np.concatenate([odd, rest[np.argsort(scramble(rest))]])[:_SEEDS]
    return seeds


def _tally(held: Floats, shown: Floats, sizes: Floats) -> tuple[Mask, Mask]:
    """By pattern: the rows with over two thirds of it, and those with half to two thirds."""
    judged = (2 * shown > sizes[:, None]) & (shown >= _LINKED)
    carriers = judged & (3 * held > 2 * shown)
    return carriers, judged & (2 * held >= shown) & ~carriers


def _apart(carriers: Ints, between: Ints) -> Mask:
    """By two standard deviations."""
    apart: Mask = carriers > between + 2 * np.sqrt(between)
    return apart


def _labelled(labels: Ints, fewest: int) -> list[Ints]:
    sizes = np.bincount(labels)
    order = np.argsort(-sizes, kind="stable")
    return [np.flatnonzero(labels == i) for i in order[: max((sizes >= fewest).sum(), 1)]]


def _distinct(rows: Codes, clusters: list[Ints], centres: list[Codes]) -> list[Codes]:
    """The centres, less each that is only the mutated end of a larger cluster."""
    table, kept = np.array(centres), [0]
    for index, centre in enumerate(centres[1:], 1):
        changed = differ(table[kept], centre)
        rival = int(changed.sum(axis=1).argmin())
        columns = np.flatnonzero(changed[rival])
        both = rows[np.ix_(np.concatenate([clusters[index], clusters[kept[rival]]]), columns)]
        held, shown = (both == centre[columns]).sum(axis=1), (both < UNKNOWN).sum(axis=1)
        carriers, between = _tally(held[None], shown[None], np.array([len(columns)]))
        if _apart(carriers.sum(), between.sum()):
            kept.append(index)
    return [centres[index] for index in kept]
