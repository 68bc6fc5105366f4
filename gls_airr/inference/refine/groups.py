"""The clones of one V family, or of all J genes, as a matrix that alleles are compared with."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from gls_airr.alignment.frames import CORE, FR3, Frame, first_column, framed
from gls_airr.bases import (
    NO_GERMLINE,
    OUTSIDE,
    UNKNOWN,
    Codes,
    Ints,
    Mask,
    between,
    count_true,
    scramble,
)
from gls_airr.germline import Allele, of_locus
from gls_airr.inference.clones import Clones, junction_digests
from gls_airr.inference.families import distances
from gls_airr.inference.refine.parameters import Parameters
from gls_airr.inference.repertoire import INDEL_SLACK, Repertoire
from gls_airr.loci import LOCUS, J, Segment, V
from gls_airr.workers import threaded_map

# The distance of a read from an allele that lacks its indel.
FAR = 999
# Clones whose rows stay in the processor's cache.
_BLOCK = 1024


class Group:
    def __init__(
        self, repertoire: Repertoire, reads: Ints, segment: Segment, members: Ints, p: Parameters
    ) -> None:
        """`members` index the reference's alleles of the segment."""
        self.repertoire, self.reads, self.segment, self.parameters = repertoire, reads, segment, p
        known, is_v = repertoire.known(segment.name), segment.measures_load
        calls = (repertoire.reads.nearest if is_v else repertoire.reads.j_call)[reads]
        self.known = Frame([known[i] for i in members])
        self.family = int(members[0])
        self.calls: Ints = np.searchsorted(members, calls)
        """Each clone's best allele of `known`."""
        self.call_counts = np.bincount(self.calls, minlength=len(members))
        usual_stop = int(np.median(self.known.stops[self.calls]))
        width = max(usual_stop - p.trimmed_v_bases, CORE) if is_v else usual_stop - 1
        self.width = min(width, self.known.rows.shape[1])
        self.columns: Codes = np.empty((self.width, len(reads)), np.uint8)
        self.covered: Ints = np.empty(len(reads), np.int16)
        for block in self._blocks():
            rows = self.rows(block)
            self.columns[:, block], self.covered[block] = rows.T, count_true(rows < UNKNOWN)
        self.visible = self.columns.min(axis=1) < UNKNOWN
        mismatches = repertoire.reads.mismatches[reads]
        self.other_load: Ints = mismatches * (not is_v)
        """Mutations outside the rows: for a J, those of the V."""
        self.shifted = np.flatnonzero(repertoire.reads.shift[reads] * is_v)
        self._limits = mismatches[self.shifted] + INDEL_SLACK + (self.width - CORE) // 8
        self.rearrangements = _rearrangements(repertoire, reads)
        self._filler = self.known.rows[self.call_counts.argmax(), : self.width]
        self._rows_of: dict[tuple[str, int], Codes] = {}
        self.known_rows = np.array([self.row(allele) for allele in self.known.alleles])
        self.call_distance = self.distance(self._matches_to(self.known_rows, self.calls))
        self._by_key = self._known_by_key()

    def __len__(self) -> int:
        return len(self.reads)

    def _blocks(self) -> Iterator[slice]:
        return (slice(start, start + _BLOCK) for start in range(0, len(self), _BLOCK))

    def _matches_to(self, germlines: Codes, chosen: Ints) -> Ints:
        germlines = np.where(germlines < UNKNOWN, germlines, np.uint8(NO_GERMLINE))
        return np.concatenate(
            [count_true(self.rows(block) == germlines[chosen[block]]) for block in self._blocks()]
        )

    def rows(self, clones: Ints | slice) -> Codes:
        """Unpacked when asked for, since keeping them beside `columns` would double the memory."""
        reads = self.reads[clones]
        if self.segment.measures_load:
            return self.repertoire.v_rows(reads)[:, : self.width]
        rows = self.repertoire.j_rows(reads)[:, : self.width]
        first = (rows < OUTSIDE).argmax(axis=1) + self.parameters.unsure_j_bases
        return np.where(between(self.width, first, self.width), rows, np.uint8(OUTSIDE))

    def _known_by_key(self) -> dict[bytes, list[Allele]]:
        twins = defaultdict(list)
        for index in np.argsort(-self.call_counts, kind="stable"):
            twins[self.known_rows[index].tobytes()].append(self.known.alleles[index])
        others = defaultdict(list)
        for allele in of_locus(self.repertoire.reference.unaligned, self.repertoire.locus):
            if allele.kind is self.segment:
                others[self.key(allele)].append(allele)
        return {**others, **twins}

    def row(self, allele: Allele) -> Codes:
        """The allele as these clones can see it. One that ends early is continued."""
        key = allele.sequence, allele.anchor
        if (row := self._rows_of.get(key)) is None:
            row = framed(allele)[: self.width]
            end = self.width - int((row < UNKNOWN)[::-1].argmax())
            row[end:] = self._filler[end:]
            row[~self.visible] = OUTSIDE
            self._rows_of[key] = row
        return row

    def same_length(self, allele: Allele) -> Mask:
        """Which known alleles line up with it from end to end. A J needs only its anchor."""
        same: Mask = (self.known.starts == first_column(allele)) | (not self.segment.numbered)
        return same

    def shown(self, clones: Ints) -> Mask:
        """The columns that more than a stray few of these clones cover."""
        rows = self.rows(clones[:: len(clones) // self.parameters.max_inspected + 1])
        needed = max(min(2, len(rows)), self.parameters.shown_share * len(rows))
        shown: Mask = (rows < UNKNOWN).sum(axis=0) >= needed
        return shown

    def key(self, allele: Allele) -> bytes:
        """Equal for alleles that these clones cannot tell apart."""
        return self.row(allele).tobytes()

    def known_as(self, allele: Allele) -> Allele | None:
        return next(iter(self.twins(allele)), None)

    def twins(self, allele: Allele) -> list[Allele]:
        """The reference alleles with its key, the most called first."""
        return self._by_key.get(self.key(allele), [])

    def matches(self, row: Codes, near: tuple[Codes, Ints] | None = None) -> Ints:
        """Each clone's matching bases, worked out from a similar row's where one is given."""
        if near is None or len(changed := np.flatnonzero(row != near[0])) > self.width // 3:
            return self._matches_to(row[None], np.zeros(len(self), np.intp))
        gained = np.zeros(len(self), np.int8)
        for column, new, old in zip(changed, row[changed], near[0][changed], strict=True):
            if new < UNKNOWN:
                gained += (self.columns[column] == new).view(np.int8)
            if old < UNKNOWN:
                gained -= (self.columns[column] == old).view(np.int8)
        return near[1] + gained

    def distance(self, matches: Ints) -> Ints:
        distance = self.covered - matches
        distance[self.shifted[distance[self.shifted] > self._limits]] = FAR
        return distance


def _rearrangements(repertoire: Repertoire, reads: Ints) -> Ints:
    """A label that the pieces of one large clone share, but unrelated clones seldom do."""
    length = repertoire.reads.junction_length[reads].astype(np.int64)
    locus = LOCUS[repertoire.locus]
    # Without mutation, a clone's pieces are the reads whose junctions were misread.
    if locus.private_junctions or not locus.mutates:
        labels = length * 256 + repertoire.gene_numbers(J.name)[repertoire.reads.j_call[reads]]
    else:
        labels = (junction_digests(repertoire, reads) >> np.uint64(2)).astype(np.int64)
    return np.where(length > 0, labels, -1 - np.arange(len(reads)))


def _capped(reads: Ints, limit: int) -> Ints:
    if len(reads) <= limit:
        return reads
    return np.sort(reads[np.argpartition(scramble(np.arange(len(reads))), limit)[:limit]])


def v_groups(repertoire: Repertoire, clones: Clones, p: Parameters) -> list[Group]:
    """A group for each family that has reads."""
    family = repertoire.v_families
    of_clone = family[repertoire.reads.nearest[clones.representative]]

    def group(number: int) -> Group:
        reads = _capped(clones.representative[of_clone == number], p.max_v_clones)
        return Group(repertoire, reads, V, np.flatnonzero(family == number), p)

    return threaded_map(group, np.unique(of_clone).tolist(), repertoire.threads)


def j_groups(repertoire: Repertoire, clones: Clones, p: Parameters) -> list[Group]:
    """One group, or none if no read reaches J."""
    reads = clones.representative[repertoire.reads.j_call[clones.representative] >= 0]
    members = np.arange(len(repertoire.known(J.name)))
    return [Group(repertoire, _capped(reads, p.max_j_clones), J, members, p)] if len(reads) else []


def share_out(alleles: Sequence[Allele], groups: Sequence[Group]) -> list[list[Allele]]:
    """Give each V to the group whose reference alleles it is most like."""
    shares: list[list[Allele]] = [[] for _ in groups]
    if alleles:
        rows = Frame(alleles).rows[:, FR3]
        apart = [distances(rows, g.known.rows[:, FR3]).min(axis=1) for g in groups]
        for allele, index in zip(alleles, np.argmin(apart, axis=0), strict=True):
            shares[index].append(allele)
    return shares
