"""Which alleles of several sets are the same, by sequence alone."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from gls_airr.comparison.distance import Neighbour, nearest
from gls_airr.comparison.sets import AlleleSet, Member, Visible
from gls_airr.germline import Allele, name_order
from gls_airr.loci import V, locus_pattern


@dataclass(frozen=True)
class Match:
    """One allele, and the sets that hold it."""

    name: str
    """Unique in the comparison."""
    allele: Allele
    visible: Visible
    names: dict[int, list[str]]
    """What each set that holds it calls it, by the set's number. The truth is not among them."""
    true: bool
    optional: bool
    novel: bool
    reference: Neighbour

    @property
    def family(self) -> str:
        found = re.search(f"{locus_pattern()}{V.name}[0-9]*", self.reference.name)
        return found[0] if found else f"{self.allele.locus}{V.name}"

    @property
    def status(self) -> str:
        """Its standing against the truth, over all the sets."""
        if not self.true:
            return "spurious"
        return "optional" if self.optional else "correct" if self.names else "missing"


@dataclass(frozen=True)
class Comparison:
    labels: tuple[str, ...]
    matches: tuple[Match, ...]
    has_truth: bool

    def held_by(self, number: int) -> list[Match]:
        return [match for match in self.matches if number in match.names]

    def nearest_true(self, match: Match) -> Neighbour | None:
        """The nearest true allele but itself."""
        others = {m.name: m.visible.bases for m in self.matches if m.true and m is not match}
        return nearest(match.visible.bases, others) if others else None


@dataclass
class _Group:
    first: Member
    true: list[Member] = field(default_factory=list)
    names: dict[int, list[str]] = field(default_factory=dict)


def compare(
    sets: Sequence[AlleleSet], known: Sequence[Member], truth: AlleleSet | None = None
) -> Comparison:
    """Match the sets with each other, with the truth, and with the `known` reference alleles."""
    sequences = {member.allele.name: member.visible.bases for member in known}
    matches = [_describe(group, known, sequences) for group in _group(sets, truth)]
    seen: Counter[str] = Counter()
    for i, match in enumerate(matches):
        seen[match.name] += 1
        if seen[match.name] > 1:
            matches[i] = replace(match, name=f"{match.name} ({seen[match.name]})")
    matches.sort(key=lambda match: (name_order(match.family), name_order(match.name)))
    return Comparison(tuple(s.label for s in sets), tuple(matches), truth is not None)


def _group(sets: Sequence[AlleleSet], truth: AlleleSet | None) -> list[_Group]:
    """True alleles found groups first, then the longest, so a short one cannot join two."""
    true_groups: dict[Visible, _Group] = {}
    for member in truth.members if truth else ():
        true_groups.setdefault(member.visible, _Group(member)).true.append(member)
    groups = list(true_groups.values())
    members = [(number, member) for number, s in enumerate(sets) for member in s.members]
    for number, member in sorted(members, key=lambda item: -len(item[1].visible.bases)):
        fitting = [group for group in groups if group.first.visible.matches(member.visible)]
        if not fitting:
            fitting.append(_Group(member))
            groups += fitting
        best = min(
            fitting,
            key=lambda g: (not g.true, g.first.visible != member.visible, number in g.names),
        )
        best.names.setdefault(number, []).append(member.allele.name)
    return groups


def _describe(group: _Group, known: Sequence[Member], sequences: dict[str, str]) -> Match:
    first = group.first
    same = [
        name
        for member in known
        if member.visible.matches(first.visible)
        for name in (member.allele.name, *member.allele.aliases)
    ]
    own = first.allele.name
    reference = (
        Neighbour(own if own in same else same[0], 0)
        if same
        else nearest(first.visible.bases, sequences)
    )
    return Match(
        name=reference.name if same and not group.true else own,
        allele=first.allele,
        visible=first.visible,
        names=dict(sorted(group.names.items())),
        true=bool(group.true),
        optional=bool(group.true) and all("optional" in member.marks for member in group.true),
        novel=not same or any("novel" in member.marks for member in group.true),
        reference=reference,
    )
