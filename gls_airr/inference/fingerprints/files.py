"""The check that one run's files, and all the reads in each, are of one person."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate
from pathlib import PurePath
from typing import Any

import numpy as np

from gls_airr.inference.fingerprints.counts import Counts
from gls_airr.inference.fingerprints.fingerprint import (
    Fingerprint,
    Tally,
    as_json,
    fingerprint,
    tally,
)
from gls_airr.inference.fingerprints.verdicts import MIXTURE, PLAIN_GUEST, SWAP, judge_samples
from gls_airr.inference.sample import Sample
from gls_airr.inference.settings import CloneOptions


def check_files(sample: Sample, options: CloneOptions) -> list[dict[str, Any]]:
    """Each file's fingerprint, for the summary. Adds to the sample's warnings."""
    sizes = [size for _, size in sample.files]
    spans = [range(end - size, end) for size, end in zip(sizes, accumulate(sizes), strict=True)]
    tallies = [tally(sample, options, span) for span in spans]
    names = _short_names([name for name, _ in sample.files])
    files = [
        fingerprint(name, sample.fates[span.start : span.stop], own)
        for name, span, own in zip(names, spans, tallies, strict=True)
    ]
    warnings = list(_doubts(files)) if files else []
    if len(files) > 1 and not warnings:
        # A guest may be too thinly spread to show in any one file. This is a second look at the
        # same reads, so it asks for more.
        pooled = fingerprint("The input", sample.fates, _pooled(tallies))
        warnings += _doubts([pooled]) if pooled.guest_odds >= PLAIN_GUEST else []
    sample.warnings += warnings
    return list(map(as_json, files))


def _doubts(files: Sequence[Fingerprint]) -> Iterator[str]:
    verdicts, _ = judge_samples(files, [""] * len(files))
    pairs = list(zip(files, verdicts, strict=True))
    if strangers := [file.name for file, verdict in pairs if verdict.identity == SWAP]:
        whom = "the other files" if len(strangers) < len(files) else "each other"
        yield (
            f"The files are not all from one person: the V alleles of {', '.join(strangers)} "
            f"disagree with {whom}. This genotype mixes the people. Check the labels, and run "
            "each subject alone."
        )
    for file, verdict in pairs:
        if verdict.identity == MIXTURE:
            part = f"roughly {verdict.guest_share:.0%}" if verdict.guest_share else "some"
            yield (
                f"{file.name} looks like a mixture: {part} of its clones are from another person, "
                "whose alleles may be in this genotype. Look for contamination, and leave those "
                "reads out if you can."
            )


def _pooled(tallies: Sequence[Mapping[str, Tally]]) -> dict[str, Tally]:
    pooled = {}
    for locus in dict.fromkeys(locus for each in tallies for locus in each):
        alleles, counts, loads = zip(*(t[locus] for t in tallies if locus in t), strict=True)
        pooled[locus] = Tally(alleles[0], Counts(*np.sum(counts, axis=0)), np.concatenate(loads))
    return pooled


def _short_names(names: Sequence[str]) -> list[str]:
    """With as few of their folders as tell them apart."""
    paths = [PurePath(name).parts for name in names]
    depths = range(1, max(map(len, paths), default=0) + 1)
    depth = next((d for d in depths if len({p[-d:] for p in paths}) == len(set(paths))), 1)
    return [PurePath(*parts[-depth:]).as_posix() for parts in paths]
