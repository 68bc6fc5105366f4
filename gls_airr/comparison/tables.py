"""The tables of a comparison."""

from itertools import combinations
from typing import NamedTuple

from gls_airr.comparison.matching import Comparison, Match
from gls_airr.comparison.naive import NaiveDistances
from gls_airr.comparison.scoring import score
from gls_airr.comparison.usage import UsageDistances


class Table(NamedTuple):
    header: list[str]
    rows: list[list[object]]


def summary(comparison: Comparison) -> Table:
    header = ["set", "alleles", "novel", "private", "shared_by_all"]
    if comparison.has_truth:
        header += ["missing", "spurious", "correct"]
        header += ["novel_missing", "novel_spurious", "novel_correct"]
    rows = []
    for number, label in enumerate(comparison.labels):
        held = comparison.held_by(number)
        holders = [len(match.names) for match in held]
        row: list[object] = [label, len(held), sum(match.novel for match in held)]
        row += [holders.count(1), holders.count(len(comparison.labels))]
        if comparison.has_truth:
            s = score(comparison, number)
            row += map(len, (s.missing, s.spurious, s.correct))
            row += map(len, (s.novel_missing, s.novel_spurious, s.novel_correct))
        rows.append(row)
    return Table(header, rows)


def pairs(comparison: Comparison, usage: UsageDistances | None) -> Table:
    labels = comparison.labels
    held = [{match.name for match in comparison.held_by(number)} for number in range(len(labels))]
    header = ["first", "second", "shared", "only_first", "only_second", "jaccard"]
    rows = []
    for (i, a), (j, b) in combinations(enumerate(held), 2):
        row: list[object] = [labels[i], labels[j], len(a & b), len(a - b), len(b - a)]
        row.append(len(a & b) / max(len(a | b), 1))
        rows.append([*row, usage.between(i, j)] if usage else row)
    return Table([*header, "usage_distance"] if usage else header, rows)


def alleles(comparison: Comparison) -> Table:
    header = ["allele", "family", "novel", "nearest_reference", "reference_distance"]
    header += ["set_count", "sets", "names"]
    if comparison.has_truth:
        header += ["status", "nearest_true", "true_distance"]
    rows = []
    for match in comparison.matches:
        row: list[object] = [match.name, match.family, match.novel, *match.reference]
        row += _holders(comparison, match)
        if comparison.has_truth:
            wrong = not match.true or (len(match.names) < len(comparison.labels))
            neighbour = comparison.nearest_true(match) if wrong and not match.optional else None
            row += [match.status, *(neighbour or (None, None))]
        rows.append([*row, match.allele.sequence])
    return Table([*header, "sequence"], rows)


def presence(comparison: Comparison) -> Table:
    numbers = range(len(comparison.labels))
    rows: list[list[object]] = [
        [match.name, *(int(number in match.names) for number in numbers)]
        for match in comparison.matches
    ]
    return Table(["allele", *comparison.labels], rows)


def recurring_novel(comparison: Comparison) -> Table:
    recurring = [match for match in comparison.matches if match.novel and len(match.names) > 1]
    rows: list[list[object]] = [
        [match.name, *match.reference, *_holders(comparison, match), match.allele.sequence]
        for match in sorted(recurring, key=lambda match: -len(match.names))
    ]
    header = ["allele", "nearest_reference", "reference_distance", "set_count", "sets", "names"]
    return Table([*header, "sequence"], rows)


def naive_distance(distances: NaiveDistances) -> Table:
    rows: list[list[object]] = [
        [distance, count, count / distances.compared] for distance, count in distances.reads.items()
    ]
    return Table(["distance", "reads", "share"], rows)


def naive_summary(distances: NaiveDistances) -> Table:
    row: list[object] = [distances.compared, distances.unassigned, distances.mean]
    return Table(["compared", "unassigned", "mean_distance"], [row])


def _holders(comparison: Comparison, match: Match) -> list[object]:
    labels = [comparison.labels[number] for number in match.names]
    names = dict.fromkeys(name for names in match.names.values() for name in names)
    return [len(labels), ",".join(labels), ",".join(names)]
