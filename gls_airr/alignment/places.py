"""What one alignment of the reads has found that saves the next its searches."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gls_airr.alignment.copies import Digests
from gls_airr.alignment.gapped import GappedAlignment, Gaps, align_gapped, joined
from gls_airr.alignment.seeding import Seeds
from gls_airr.bases import Codes, Ints, hash_rows, scramble


class Paths(NamedTuple):
    """Gapped alignments, each under a digest of its read's window and its allele."""

    keys: Digests
    found: GappedAlignment

    @classmethod
    def of(cls, parts: Sequence["Paths"]) -> "Paths":
        """All in one, in narrow types: a library of long reads has ten gaps a read."""
        if not parts:
            return NO_PATHS
        *ends, (read, column, length) = joined([part.found for part in parts])
        score, start, stop, shift = (values.astype(np.int16) for values in ends)
        owners = read.astype(np.min_scalar_type(len(score)))
        gaps = Gaps(owners, column.astype(np.int16), length.astype(np.int8))
        keys = np.concatenate([part.keys for part in parts])
        return cls(keys, GappedAlignment(score, start, stop, shift, gaps))

    def align(self, windows: Codes, germline: Codes) -> "Paths":
        """As `align_gapped`, which runs only once for each pair that is not among these."""
        keys = hash_rows(windows) + scramble(hash_rows(germline))
        held = len(self.keys)
        _, first, which = np.unique(
            np.concatenate([self.keys, keys]), return_index=True, return_inverse=True
        )
        parts = [self.found]
        if len(new := first[first >= held] - held):
            parts.append(align_gapped(windows[new], germline[new]))
            first[first >= held] = held + np.arange(len(new))
        return Paths(keys, joined(parts).take(first[which[held:]]))


_NONE = np.empty(0, np.int64)
NO_PATHS = Paths(
    np.empty(0, np.uint64), GappedAlignment(_NONE, _NONE, _NONE, _NONE, Gaps(_NONE, _NONE, _NONE))
)


class Places(NamedTuple):
    """Of one chunk."""

    seeds: Seeds
    """With no locus for a read whose place could depend on the reference."""
    paths: Paths

    def take(self, reads: Ints) -> "Places":
        return Places(self.seeds.take(reads), self.paths)


class SamplePlaces(NamedTuple):
    """Of every record of an input."""

    seeds: Seeds
    paths: list[Paths]
    """For each chunk."""
    digests: Digests
    """Of the sequences."""
