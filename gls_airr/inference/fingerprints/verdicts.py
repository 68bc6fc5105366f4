"""Each sample's identity: its subject's, someone else's, a mixture, or beyond telling."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import logsumexp

from gls_airr.germline import Reference
from gls_airr.inference.fingerprints.fingerprint import Fingerprint
from gls_airr.inference.fingerprints.matching import PairOdds, weigh_pairs
from gls_airr.reference.organisms import organism_of

OK, SWAP, MIXTURE, UNKNOWN = "ok", "swap", "mixture", "unknown"

# The log odds that a verdict needs. A match with a stranger needs more in a larger cohort.
DIFFERENT, MATCH, _GUEST = 4.0, 3.0, 6.0
# A guest is named only with this lead over every other subject, and over an unknown person.
_NAMED_GUEST = 8.0
# Single-cell libraries that were made together often have a few per cent of each other's RNA. That
# is a mere trace, unless its alleles are so plain that the inference would call them.
_TRACE_SHARE, PLAIN_GUEST = 0.06, 10.0
_MIN_CLONES = 200
# A genotype that this many subjects have is a strain's.
_STRAIN = 3


@dataclass(frozen=True)
class Verdict:
    identity: str
    best_match: str = ""
    """The subject that it is most likely from, if one is known."""
    reason: str = ""
    guest_share: float = 0.0
    """Set wherever a second person shows, even as a trace."""
    guest: str = ""

    @property
    def flagged(self) -> bool:
        return self.identity in (SWAP, MIXTURE)


@dataclass(eq=False)
class _Person:
    """The samples of one subject that agree."""

    subject: str
    samples: list[int]


def is_inbred(reference: Reference) -> bool:
    organisms = (organism_of(reference, locus) for locus in {a.locus for a in reference.alleles})
    return any(each and each.subgroup_type in ("strain", "inbred") for each in organisms)


def judge_samples(
    samples: Sequence[Fingerprint], subjects: Sequence[str], inbred: bool = False
) -> tuple[list[Verdict], PairOdds]:
    """`subjects` has the subject that each sample is said to be from."""
    evidence = weigh_pairs(samples, np.unique(subjects, return_inverse=True)[1].tolist())
    guests = [_guest(i, samples, subjects, evidence) for i in range(len(samples))]
    single = [i for i, guest in enumerate(guests) if not guest.flagged]
    single.sort(key=lambda i: -evidence.same[i, i])
    cohort = _Cohort(single, subjects, evidence, inbred)
    verdicts = list(guests)
    for person in cohort.people:
        for i in person.samples:
            verdict = cohort.verdict(person)
            # A sample that could not match even itself has too few alleles that vary.
            scant = samples[i].clones < _MIN_CLONES or evidence.same[i, i] < MATCH
            if verdict.identity == OK and scant:
                verdict = Verdict(UNKNOWN, "", "it has too few clones, or too few genes that vary")
            elif verdict.identity == OK and guests[i].guest_share:
                verdict = replace(verdict, reason=f"a trace: {guests[i].reason}")
            verdicts[i] = replace(verdict, guest_share=guests[i].guest_share, guest=guests[i].guest)
    return verdicts, evidence


def _guest(
    i: int, samples: Sequence[Fingerprint], subjects: Sequence[str], evidence: PairOdds
) -> Verdict:
    """The verdict on a second person alone."""
    # A sample of the host's own would pass for a guest, whatever its label.
    others = np.flatnonzero(evidence.extra[i] > DIFFERENT)
    odds, unknown = evidence.guest[i, others], samples[i].guest_odds
    known = logsumexp(odds) - math.log(len(odds)) if len(odds) else unknown
    if np.logaddexp(known, unknown) - math.log(2) < _GUEST:
        return Verdict(OK)
    guest = ""
    if len(odds):
        best = subjects[int(others[odds.argmax()])]
        rest = odds[[subjects[j] != best for j in others.tolist()]]
        guest = best if odds.max() > rest.max(initial=unknown) + _NAMED_GUEST else ""
    share = samples[i].guest_share
    whose = f", most like {guest}" if guest and guest != subjects[i] else ""
    reason = f"roughly {share:.0%} of its clones are a second person's{whose}"
    identity = MIXTURE if share >= _TRACE_SHARE or unknown >= PLAIN_GUEST else OK
    return Verdict(identity, subjects[i], reason, share, guest if whose else "")


class _Cohort:
    """The people among the samples, and which of them each subject is."""

    def __init__(
        self, samples: Sequence[int], subjects: Sequence[str], evidence: PairOdds, inbred: bool
    ) -> None:
        self._evidence = evidence
        self._under: dict[str, list[_Person]] = {subject: [] for subject in subjects}
        for i in samples:
            self._place(i, subjects[i])
        self.people = [person for people in self._under.values() for person in people]
        self._matches = dict(self._find_matches(MATCH + math.log(len(self._under))))
        self._common = {
            person: inbred or sum(map(self._alone, (person, *matches))) >= _STRAIN
            for person, matches in self._matches.items()
        }
        self._owner = {subject: self._likeliest(own) for subject, own in self._under.items()}

    def _place(self, sample: int, subject: str) -> None:
        """With the person that it fits best, unless it differs from all."""
        people = self._under[subject]
        odds = [self._between([sample], person.samples) for person in people]
        if odds and max(odds) > -DIFFERENT:
            people[odds.index(max(odds))].samples.append(sample)
        else:
            people.append(_Person(subject, [sample]))

    def _between(self, first: list[int], second: list[int]) -> float:
        """By the two samples that say most."""
        return float(max(self._evidence.same[np.ix_(first, second)].flat, key=abs))

    def _find_matches(self, needed: float) -> Iterator[tuple[_Person, list[_Person]]]:
        """For each person, those of other subjects who are the same, best first."""
        whose = {i: person for person in self.people for i in person.samples}
        for person in self.people:
            near = np.flatnonzero(self._evidence.same[person.samples].max(axis=0) > needed)
            others = dict.fromkeys(whose[i] for i in near.tolist() if i in whose)
            odds = {
                other: self._between(person.samples, other.samples)
                for other in others
                if other.subject != person.subject
            }
            yield person, sorted((o for o in odds if odds[o] > needed), key=lambda o: -odds[o])

    def _alone(self, person: _Person) -> bool:
        return len(self._under[person.subject]) == 1

    def _likeliest(self, people: Sequence[_Person]) -> _Person | None:
        """Whoever has most samples here and fewest elsewhere. None if that is a tie."""

        def claim(person: _Person) -> tuple[int, bool]:
            matches = [] if self._common[person] else self._matches[person]
            elsewhere = max((len(other.samples) for other in matches), default=0)
            # Squares, since one exchange of labels is likelier than two separate mistakes.
            votes = len(person.samples) ** 2 - elsewhere**2
            return votes, not any(self._holds(person, other) for other in people)

        claims = list(map(claim, people))
        best = [person for person, own in zip(people, claims, strict=True) if own == max(claims)]
        return best[0] if len(best) == 1 else None

    def _holds(self, person: _Person, other: _Person) -> bool:
        """Whether it has all of the other's alleles, and more."""
        first, second, extra = person.samples[0], other.samples[0], self._evidence.extra
        return bool(extra[first, second] > DIFFERENT and extra[second, first] < -DIFFERENT)

    def verdict(self, person: _Person) -> Verdict:
        subject, owner = person.subject, self._owner[person.subject]
        owners = [other for other in self._matches[person] if self._owner[other.subject] is other]
        if owner is person:
            if not owners:
                return Verdict(OK, subject)
            rival = max(owners, key=lambda other: len(other.samples))
            if self._common[person] or len(rival.samples) == len(person.samples):
                more = f" and {len(owners) - 1} more" * (len(owners) > 1)
                reason = f"it has the same alleles as {owners[0].subject}{more}: they are twins, "
                return Verdict(UNKNOWN, subject, f"{reason}inbred, or one person under two ids")
            if len(rival.samples) < len(person.samples):
                return Verdict(OK, subject)
            return Verdict(SWAP, rival.subject, f"it matches the samples of {rival.subject}")
        differs = "it differs from the subject's other samples"
        if owners:
            match = owners[0]
            reason = f"{differs}, and matches {match.subject}"
            if owner and len(owner.samples) == len(match.samples) == 1 and self._alone(match):
                reason += "; or else its label is right, and the other two were exchanged"
            return Verdict(SWAP, match.subject, reason)
        if owner is None:
            like = next((other.subject for other in self._matches[person]), "")
            also = f", and matches one of {like}" if like else ""
            return Verdict(SWAP, like, f"{differs}{also}; nothing shows which label is wrong")
        if exchanged := [o.subject for o in self._matches[owner] if self._alone(o)]:
            reason = f"{differs}, which match the only person under {exchanged[0]}"
            return Verdict(SWAP, exchanged[0], reason)
        if self._holds(person, owner):
            reason = "it has the alleles of the subject's other samples, and a second person's"
            return Verdict(MIXTURE, subject, reason)
        return Verdict(SWAP, "", f"{differs}, and matches no other subject")
