"""The distance between two sets, weighted by how much each allele is used.

It is the earth mover's distance: the fewest bases, on average, that must change in a clone's V to
turn one set's usage into the other's. A rare allele or a near miss counts for little.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from gls_airr.bases import Floats
from gls_airr.comparison.matching import Comparison
from gls_airr.comparison.tree import allele_distances
from gls_airr.errors import InputError
from gls_airr.formats.delimited import column_key, find_header, table_batches
from gls_airr.formats.sources import StrPath, display_name
from gls_airr.formats.tables import read_table
from gls_airr.formats.text import Text

Usage = Mapping[str, float]
"""Clones or reads, by the set's own name for an allele."""


def read_usage(path: StrPath) -> Usage:
    """From the clones of a genotype.tsv, or the v_call of each row of an AIRR table."""
    text = Text.open(path)
    header = find_header(text, lambda keys: "v_call" in keys or {"allele", "clones"} <= keys, 1)
    if header is None:
        raise text.error("has neither the columns allele and clones, nor v_call")
    usage: dict[str, float] = defaultdict(float)
    keys = list(map(column_key, header.names))
    if "v_call" not in keys:
        for row in read_table(path, ("allele", "clones")):
            if row.number("clones") < 0:
                raise row.error("clones must not be negative")
            usage[row.text("allele")] += row.number("clones")
        return usage
    calls: Counter[str] = Counter()
    for batch in table_batches(text, header, least=1):
        calls.update(batch.columns[keys.index("v_call")])
    for call, count in calls.items():
        names = call.split(",")
        for name in names:
            usage[name.strip()] += count / len(names)
    return usage


def weights_of(comparison: Comparison, paths: Sequence[StrPath]) -> Floats:
    """A row for each set's table, and a column for each of the comparison's alleles."""
    rows = []
    for number, path in enumerate(paths):
        usage = read_usage(path)
        names = (match.names.get(number, ()) for match in comparison.matches)
        rows.append([sum(usage.get(name, 0) for name in set(own)) for own in names])
        if not any(rows[-1]):
            cause = f"counts no allele of the set {comparison.labels[number]!r}; is it that set's?"
            raise InputError(display_name(path), cause)
    return np.array(rows, float)


class UsageDistances:
    def __init__(self, comparison: Comparison, weights: Floats) -> None:
        loci = np.array([match.allele.locus for match in comparison.matches])
        self._loci = []
        for locus in np.unique(loci):
            own = np.flatnonzero(loci == locus)
            costs = allele_distances([comparison.matches[i] for i in own])
            self._loci.append((weights[:, own], costs))

    def between(self, first: int, second: int) -> float | None:
        """The mean over the loci that both sets use, or None if there is none."""
        each = [
            _earth_movers(
                used[first] / used[first].sum() - used[second] / used[second].sum(), costs
            )
            for used, costs in self._loci
            if used[first].any() and used[second].any()
        ]
        return round(float(np.mean(each)), 4) if each else None


def _earth_movers(surplus: Floats, costs: Floats) -> float:
    """The least cost of moving each allele's surplus to those that are short."""
    # Slow to load, and most comparisons have no usage.
    from scipy.optimize import linprog
    from scipy.sparse import eye_array, kron, vstack

    give, take = surplus > 1e-12, surplus < -1e-12
    if not give.any() or not take.any():
        return 0.0
    rows, columns = int(give.sum()), int(take.sum())
    sums = (
        kron(eye_array(rows), np.ones((1, columns))),
        kron(np.ones((1, rows)), eye_array(columns)),
    )
    # The last sum follows from the others, and rounding could set it against them.
    amounts = np.concatenate([surplus[give], -surplus[take]])[:-1]
    moves = linprog(costs[np.ix_(give, take)].ravel(), A_eq=vstack(sums).tocsr()[:-1], b_eq=amounts)
    return float(moves.fun)
