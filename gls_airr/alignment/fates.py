"""What became of each input record."""

from enum import IntEnum

import numpy as np

from gls_airr.alignment.aligner import ChunkAlignment
from gls_airr.bases import Codes, Ints, run_starts
from gls_airr.errors import InputError
from gls_airr.formats.records import RecordSource


class Fate(IntEnum):
    """Whether a record is used, and if not, why."""

    USED = 0
    NO_SEQUENCE = 1
    NO_V_GENE = 2
    OTHER_SUBJECT = 3
    UNPRODUCTIVE = 4
    LOW_QUALITY = 5

    @property
    def text(self) -> str:
        lost = ("no sequence", "no V gene found", "another subject", "unproductive", "low quality")
        return ("", *lost)[self]


def fates_of(alignment: ChunkAlignment) -> Codes:
    fates = np.where(alignment.buffer.lengths > 0, Fate.NO_V_GENE, Fate.NO_SEQUENCE)
    for locus in alignment.loci:
        fates[locus.reads[locus.v.found]] = Fate.USED
    return fates.astype(np.uint8)


def record_fates(fates: Codes, records: Ints) -> Codes:
    """From the fates of chains, and each one's record: a record is used if any of its chains is."""
    return np.minimum.reduceat(fates, run_starts(records))


def record_counts(fates: Codes) -> dict[str, int]:
    """`input`, then `used` and each reason for not being used, which add up to it."""
    counts = np.bincount(fates, minlength=len(Fate)).tolist()
    return {"input": len(fates), **{fate.name.lower(): counts[fate] for fate in Fate}}


def account(fates: Codes) -> str:
    counts = np.bincount(fates, minlength=len(Fate))
    lost = "".join(f"; {fate.text}: {counts[fate]:,}" for fate in Fate if fate and counts[fate])
    return f"{len(fates):,} records, {counts[Fate.USED]:,} aligned{lost}."


def source_name(source: RecordSource) -> str:
    return ", ".join(map(str, source.paths or source.names))


def no_result(source: RecordSource, fates: Codes, cause: str = "") -> InputError:
    """The error for a run with nothing to show, by default for want of a usable read."""
    if not cause:
        worst = Fate(int(np.bincount(fates, minlength=2)[1:].argmax()) + 1)
        cause = "no read is usable: " + {
            Fate.NO_SEQUENCE: "the records hold no sequence",
            Fate.UNPRODUCTIVE: "run without --productive-only",
            Fate.LOW_QUALITY: "too few bases reach --min-quality",
        }.get(worst, "they hold too little of a V gene, or --species is wrong")
    return InputError(source_name(source), f"{cause}. {account(fates)}")
