"""The clustering method, for alleles with indels or far from every allele of the set."""

from collections.abc import Iterator, Sequence

import numpy as np

from gls_airr.alignment.frames import CORE, J_ANCHOR, Frame, first_column
from gls_airr.bases import UNKNOWN, Codes, Ints, count_true, differ, scramble
from gls_airr.germline import Allele
from gls_airr.inference.clones import Clones
from gls_airr.inference.consensus import consensus, from_row
from gls_airr.inference.families import distances
from gls_airr.inference.naming import describe
from gls_airr.inference.paper.new_alleles import Call
from gls_airr.inference.repertoire import Repertoire
from gls_airr.inference.settings import ClusterOptions

_MAX_READS = 30_000
_MIN_RADIUS = 4
_START_SLACK = 30


def cluster_alleles(
    repertoire: Repertoire, alleles: Sequence[Allele], clones: Clones, options: ClusterOptions
) -> list[Call]:
    """A call for each cluster whose consensus is not in the set."""
    reads, j_rate = _light_reads(repertoire, clones, options)
    if not len(reads):
        return []
    known = repertoire.v_frame
    rows = repertoire.v_rows(reads)[:, :CORE]
    starts = known.starts[repertoire.reads.nearest[reads]] - repertoire.reads.shift[reads]
    expected = j_rate * float(np.median(CORE - starts))
    radius = max(options.radius_factor * expected, _MIN_RADIUS)
    present = list(alleles)
    calls = []
    for members in _clusters(rows, starts, radius, options.min_cluster_size):
        nearest = known.alleles[np.bincount(repertoire.reads.nearest[reads[members]]).argmax()]
        found = from_row(consensus(rows[members]), int(starts[members[0]]), nearest)
        if found is None:
            continue
        allele, template = describe(found, known, shown_tail=0)[:2]
        snps = min((_snps(allele, other) for other in present), default=CORE)
        if not snps:
            continue
        objection = ""
        if snps <= expected:
            objection = "no further from the set than J mutation would explain"
        elif len(np.unique(repertoire.reads.junction[reads[members], 0])) < len(members) / 10:
            objection = "its reads have few different junctions"
        else:
            present.append(allele)
        calls.append(Call(allele, template, min(snps, CORE), (), objection))
    return calls


def _snps(first: Allele, second: Allele) -> int:
    if first.locus != second.locus or first_column(first) != first_column(second):
        return CORE
    # An allele of a user's set may end before its cysteine.
    return sum(a != b for a, b in zip(first.core, second.core, strict=False))


def _light_reads(
    repertoire: Repertoire, clones: Clones, options: ClusterOptions
) -> tuple[Ints, float]:
    """One full-length read a clone with few J mutations, the least first, and their J rate."""
    reads, chosen = repertoire.reads, clones.representative
    first = repertoire.v_frame.starts[reads.nearest[chosen]]
    whole = (reads.start[chosen] <= first + _START_SLACK) & (reads.stop[chosen] >= CORE)
    chosen = chosen[whole & (reads.j_call[chosen] >= 0)]
    chosen = chosen[np.argsort(scramble(np.arange(len(chosen))))[:_MAX_READS]]
    if not len(chosen):
        return chosen, 0.0
    # The J's 5' end is trimmed, so mutations are counted from its conserved codon on.
    rows = repertoire.j_rows(chosen)[:, J_ANCHOR:]
    germline = Frame(repertoire.known("J")).rows[reads.j_call[chosen], J_ANCHOR:]
    mutations = count_true(differ(rows, germline))
    light = np.flatnonzero(mutations <= options.max_j_mutations)
    rate = mutations[light].sum() / max(int((rows[light] < UNKNOWN).sum()), 1)
    order = np.lexsort((reads.mismatches[chosen[light]], mutations[light]))
    return chosen[light[order]], float(rate)


def _clusters(rows: Codes, starts: Ints, radius: float, min_size: int) -> Iterator[Ints]:
    """Greedy centroid clustering of the reads of each length, the largest clusters first."""
    clusters = []
    for start in np.unique(starts):
        waiting = np.flatnonzero(starts == start)
        misses = 0
        while len(waiting) >= min_size and misses < 20:
            # Of the next few reads, the centre is the one with most neighbours.
            sample = waiting[:: max(len(waiting) // 1000, 1)]
            seeds = sample[:: max(len(sample) // 40, 1)]
            crowd = (distances(rows[seeds], rows[sample]) <= radius).sum(axis=1)
            centre = rows[seeds[crowd.argmax()]]
            members = count_true(differ(rows[waiting], centre)) <= radius
            centre = consensus(rows[waiting[members]])
            members |= count_true(differ(rows[waiting], centre)) <= radius
            misses += members.sum() < min_size
            if members.sum() >= min_size:
                clusters.append(waiting[members])
            waiting = waiting[~members]
    return iter(sorted(clusters, key=len, reverse=True))
