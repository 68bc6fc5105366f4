"""A cohort in memory: its subjects and their samples."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from gls_airr.bases import Floats
from gls_airr.cohort.results import Result
from gls_airr.germline import Reference
from gls_airr.inference.fingerprints.fingerprint import Fingerprint
from gls_airr.inference.fingerprints.verdicts import Verdict

INFERRED, FAILED, LEFT_OUT = "inferred", "failed", "left out"


@dataclass(frozen=True)
class Subject:
    name: str
    status: str
    note: str = ""
    folder: Path | None = None
    result: Result | None = None
    """Set if it is INFERRED, and so counts in the cohort."""


class SampleRow(NamedTuple):
    subject: str
    fingerprint: Fingerprint
    verdict: Verdict
    used: bool
    """Whether its reads are in the subject's genotype."""

    @property
    def label(self) -> str:
        return f"{self.subject}/{self.fingerprint.name}"


@dataclass(frozen=True)
class Cohort:
    subjects: Sequence[Subject]
    samples: Sequence[SampleRow]
    same: Floats
    """For every two samples, the log odds that they are of one person."""
    reference: Reference
    warnings: Sequence[str] = ()

    @property
    def results(self) -> dict[str, Result]:
        return {subject.name: subject.result for subject in self.subjects if subject.result}
