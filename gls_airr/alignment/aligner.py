"""A chunk of reads, aligned locus by locus."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gls_airr.alignment.d_genes import DMatcher, DMatches
from gls_airr.alignment.frames import CORE, J_ANCHOR, V_WIDTH, Frame
from gls_airr.alignment.j_genes import JMatcher, JMatches
from gls_airr.alignment.places import NO_PATHS, Paths, Places
from gls_airr.alignment.reads import ReadBuffer
from gls_airr.alignment.seeding import SeedIndex, Seeds
from gls_airr.alignment.v_genes import VMatcher, VMatches, reaches_fr3
from gls_airr.bases import Ints, Mask, keep_freed_memory, reverse_complement
from gls_airr.germline import LOCI, Reference
from gls_airr.loci import LOCUS


@dataclass
class LocusAlignment:
    """The reads that look like one locus. Only those with `v.found` are aligned."""

    locus: str
    reads: Ints
    """Their places in the chunk."""
    v: VMatches
    j: JMatches
    d: DMatches | None
    v_frame: Frame
    j_frame: Frame
    d_frame: Frame | None

    @property
    def v_start(self) -> Ints:
        """The place in the read of the first aligned base."""
        return self.v.core_end - CORE + self.v.start - self.v.net_gap

    @property
    def end(self) -> Ints:
        return np.where(self.j.found, self.j.anchor + self.j.stop - J_ANCHOR, self.v_end)

    @property
    def v_end(self) -> Ints:
        return self.v.core_end + self.v.stop - CORE

    @property
    def junction_length(self) -> Ints:
        """Zero where the read does not hold both conserved codons."""
        whole = self.j.found & (self.j.stop >= J_ANCHOR + 3) & (self.v.start <= CORE - 3)
        length: Ints = (self.j.anchor - self.v.core_end + 6) * whole
        return length


@dataclass
class ChunkAlignment:
    buffer: ReadBuffer
    """The reads, all on the forward strand."""
    reverse: Mask
    loci: list[LocusAlignment]
    _seeds: Seeds

    @property
    def places(self) -> Places:
        """A seed is kept if it led straight to a V that runs as far as the read lets it."""
        locus = np.full(len(self.reverse), -1)
        for each in self.loci:
            v, at = each.v, each.reads
            lengths = self.buffer.lengths[at]
            sure = v.found & (v.core_end == self._seeds.core_end[at])
            sure &= (each.v_start == 0) | (v.start == each.v_frame.starts[v.calls.best])
            sure &= (v.stop >= CORE) | (each.v_end == lengths) & reaches_fr3(lengths, v.core_end)
            locus[at[sure]] = self._seeds.locus[at[sure]]
        paths = Paths.of([each.v.paths for each in self.loci])
        return Places(self._seeds._replace(locus=locus), paths)


class Aligner:
    """Among alleles that fit a read equally, the one listed first in the reference is used."""

    def __init__(self, reference: Reference) -> None:
        keep_freed_memory()
        self.reference = reference
        self._loci = [n for n, locus in enumerate(LOCI) if reference.select("J", locus)]
        self._seeds = SeedIndex(
            [a for a in reference.select("V") if LOCI.index(a.locus) in self._loci]
        )
        self._built: dict[int, tuple[VMatcher, JMatcher, DMatcher | None]] = {}

    def _matchers(self, number: int) -> tuple[VMatcher, JMatcher, DMatcher | None]:
        """Built when a locus first has a read."""
        if number not in self._built:
            v, j, d = (self.reference.select(segment, LOCI[number]) for segment in "VJD")
            d_matcher = DMatcher(Frame(d)) if d and LOCUS[LOCI[number]].has_d else None
            self._built[number] = VMatcher(Frame(v)), JMatcher(Frame(j)), d_matcher
        return self._built[number]

    def _by_j(self, buffer: ReadBuffer, locus: Ints, core_end: Ints) -> Ints:
        """Where two loci share their V genes, a read is of the one whose J it has."""
        settled = locus.copy()
        for number in self._loci:
            name = LOCUS[LOCI[number]].shares_v_with
            other = LOCI.index(name) if name else -1
            if other in self._loci and len(reads := np.flatnonzero(locus == number)):
                ours, theirs = (
                    self._matchers(n)[1].match(buffer, reads, core_end[reads], core_end[reads])
                    for n in (number, other)
                )
                settled[reads[theirs.score > ours.score]] = other
        return settled

    def may_hold_two(self, sequences: Sequence[str], single: Mask | None = None) -> Ints:
        """The reads whose likeness to V genes spreads further than one V reaches."""
        lengths = np.fromiter(map(len, sequences), np.int64, len(sequences))
        long = np.flatnonzero(lengths > V_WIDTH + CORE // 2)
        if single is not None:
            long = long[~single[long]]
        if not len(long):
            return long
        return long[self._seeds.spread([sequences[i] for i in long.tolist()]) > V_WIDTH]

    def align(self, sequences: Sequence[str], places: Places | None = None) -> ChunkAlignment:
        """`places` are those that an alignment to another set gave these reads."""
        buffer = None
        if places:
            seeds = places.seeds.take(np.arange(len(sequences)))
            if len(lost := np.flatnonzero(~np.isin(seeds.locus, self._loci))):
                unplaced = [sequences[i] for i in lost.tolist()]
                seeds.put(lost, self._seed(unplaced, ReadBuffer(unplaced)))
        else:
            seeds = self._seed(sequences, buffer := ReadBuffer(sequences))
        if buffer is None or seeds.reverse.any():
            forward = list(sequences)
            for i in np.flatnonzero(seeds.reverse).tolist():
                forward[i] = reverse_complement(forward[i])
            buffer = ReadBuffer(forward)
        locus = self._by_j(buffer, seeds.locus, seeds.core_end)
        paths = places.paths if places else NO_PATHS
        loci = [
            self._align_locus(number, buffer, reads, seeds.core_end[reads], paths)
            for number in self._loci
            if len(reads := np.flatnonzero(locus == number))
        ]
        return ChunkAlignment(buffer, seeds.reverse, loci, seeds)

    def _seed(self, sequences: Sequence[str], buffer: ReadBuffer) -> Seeds:
        seeds = self._seeds.find(sequences, buffer)
        if len(flipped := np.flatnonzero(seeds.reverse)):
            # Seeding again makes the result the same as for the read's forward copy.
            turned = [reverse_complement(sequences[i]) for i in flipped.tolist()]
            again = self._seeds.find(turned, ReadBuffer(turned), forward=True)
            seeds.locus[flipped], seeds.core_end[flipped] = again.locus, again.core_end
        return seeds

    def _align_locus(
        self, number: int, buffer: ReadBuffer, reads: Ints, core_end: Ints, paths: Paths
    ) -> LocusAlignment:
        v_matcher, j_matcher, d_matcher = self._matchers(number)
        v = v_matcher.match(buffer, reads, core_end, paths)
        j = j_matcher.match(buffer, reads, v.core_end, v.core_end + v.stop - CORE)
        v.stop = np.where(j.found, np.minimum(v.stop, j.anchor - v.core_end + CORE), v.stop)
        d = None
        if d_matcher:
            # A V that ends early leaves framework, not junction, before the cysteine.
            begin = v.core_end + np.maximum(v.stop - CORE, 0)
            end = np.where(j.found, j.anchor + j.start - J_ANCHOR, begin)
            d = d_matcher.match(buffer, reads, begin, end)
        frames = v_matcher.frame, j_matcher.frame, d_matcher.frame if d_matcher else None
        return LocusAlignment(LOCI[number], reads, v, j, d, *frames)
