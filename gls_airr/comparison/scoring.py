"""Missing, spurious and correct alleles."""

from collections.abc import Mapping
from dataclasses import dataclass

from gls_airr.comparison.matching import Comparison, compare
from gls_airr.comparison.sets import SetReader
from gls_airr.comparison.settings import ComparisonSettings
from gls_airr.germline import Reference


@dataclass(frozen=True)
class Score:
    """Allele names. An optional true allele is in no list, whether or not it was found."""

    correct: tuple[str, ...]
    missing: tuple[str, ...]
    spurious: tuple[str, ...]
    novel_correct: tuple[str, ...]
    novel_missing: tuple[str, ...]
    novel_spurious: tuple[str, ...]

    def __str__(self) -> str:
        found = len(self.novel_correct)
        return (
            f"{len(self.missing)} missing, {len(self.spurious)} spurious, "
            f"{len(self.correct)} correct, {found} of {found + len(self.novel_missing)} novel"
        )


def score(comparison: Comparison, number: int) -> Score:
    """The score of one of the sets."""
    required = [match for match in comparison.matches if match.true and not match.optional]
    lists = (
        [match for match in required if number in match.names],
        [match for match in required if number not in match.names],
        [match for match in comparison.held_by(number) if not match.true],
    )
    return Score(
        *(tuple(match.name for match in matches) for matches in lists),
        *(tuple(match.name for match in matches if match.novel) for matches in lists),
    )


def score_set(
    truth: Mapping[str, str],
    inferred: Mapping[str, str],
    reference: Reference,
    settings: ComparisonSettings | None = None,
) -> Score:
    """Score sequences by name against true sequences by FASTA header."""
    reader = SetReader(reference, settings)
    sets = [reader.from_records("inferred", inferred)]
    return score(compare(sets, reader.known, reader.from_records("truth", truth)), 0)
