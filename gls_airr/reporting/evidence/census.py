"""One locus's reads, counted against the alleles that were called."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from gls_airr.alignment.frames import CORE, Frame, framed
from gls_airr.bases import NO_GERMLINE, Codes, Ints, Mask, count_true, differ
from gls_airr.germline import Allele
from gls_airr.inference.clones import find_clones
from gls_airr.inference.findings import Finding
from gls_airr.inference.genotype import Genotype
from gls_airr.inference.repertoire import Repertoire, blocks, unpack
from gls_airr.inference.sample import Sample
from gls_airr.inference.settings import CloneOptions

# A read that is this much further from the set than from the reference is of another gene.
_STRAY = 8
# A J gene marks the two chromosomes only if both of its alleles are well represented.
_MIN_MARKER_SHARE = 0.25
_MIN_MARKER_CLONES = 5
_NO_ALLELE = np.full(CORE, NO_GERMLINE, np.uint8)


class Haplotypes(NamedTuple):
    """How the clones of a V allele divide between the two alleles of a J gene."""

    markers: tuple[Allele, Allele]
    clones: tuple[int, int]


class Census:
    def __init__(
        self, repertoire: Repertoire, called: Sequence[Finding], options: CloneOptions
    ) -> None:
        self.repertoire = repertoire
        self.locus = repertoire.locus
        self.called = [finding for finding in called if finding.allele.locus == self.locus]
        self.v_alleles = self.alleles("V")
        self.j_alleles = self.alleles("J")
        self.clones = find_clones(repertoire, options)
        self._nearest, self.mutations = repertoire.assign(self.v_alleles)
        stray = self.mutations > repertoire.reads.mismatches + _STRAY
        self.v_of = np.where(stray, -1, self._nearest)
        """Each read's index in `v_alleles`, or -1 if none of them explains it."""
        self.representatives = self.clones.representative

    def findings(self, segment: str) -> list[Finding]:
        return [finding for finding in self.called if finding.allele.segment == segment]

    def alleles(self, segment: str) -> tuple[Allele, ...]:
        return tuple(finding.allele for finding in self.findings(segment))

    @cached_property
    def assigned(self) -> Ints:
        """A read from each clone that has a V allele."""
        return self.representatives[self._clone_calls[0] >= 0]

    @cached_property
    def loads(self) -> Ints:
        """The V mutations of each of `assigned`."""
        return self.mutations[self.assigned]

    @cached_property
    def _j_calls(self) -> tuple[Ints, Mask]:
        by_gene = defaultdict(list)
        clones = {finding.allele: finding.evidence.clones for finding in self.called}
        for index, allele in sorted(enumerate(self.j_alleles), key=lambda a: -clones[a[1]]):
            by_gene[allele.gene].append(index)
        j_of = np.full(len(self.repertoire), -1, np.int16)
        tied = np.zeros(len(self.repertoire), bool)
        for index, known in enumerate(self.repertoire.known("J")):
            choices = np.array(by_gene[known.gene] or [-1])
            reads = np.flatnonzero(self.repertoire.reads.j_call == index)
            j_of[reads] = choices[0]
            for block in blocks(reads if len(choices) > 1 else reads[:0]):
                wrong = self.mismatches(block, [self.j_alleles[i] for i in choices])
                j_of[block] = choices[wrong.argmin(axis=0)]
                tied[block] = (wrong == wrong.min(axis=0)).sum(axis=0) > 1
        return j_of, tied

    @property
    def j_of(self) -> Ints:
        """Each read's index in `j_alleles`, or -1."""
        return self._j_calls[0]

    def bases(self, reads: Ints, allele: Allele, columns: Ints) -> Codes:
        """These columns of the allele's frame. Unpacking whole rows would take far longer."""
        packed = self.repertoire.reads.v if allele.kind.numbered else self.repertoire.reads.j
        pairs = unpack(packed.take(reads[:, None] * np.int64(packed.shape[1]) + columns // 2))
        return pairs[:, 2 * np.arange(len(columns)) + columns % 2]

    def mismatches(self, reads: Ints, alleles: Sequence[Allele]) -> Ints:
        """A row for each allele, and a column for each of a block of reads."""
        germlines = Frame(alleles).rows
        if not alleles[0].kind.numbered:
            rows = self.repertoire.j_rows(reads)
            return np.array([count_true(differ(rows, germline)) for germline in germlines])
        # Past the cysteine, a read holds junction from wherever its V was trimmed.
        germlines, nearest = germlines[:, :CORE], self._nearest[reads]
        wrong = np.tile(np.where(nearest < 0, 0, self.mutations[reads]), (len(alleles), 1))
        # The mutations against a read's own allele are known, so only other columns are looked at.
        for index in np.flatnonzero(np.bincount(nearest + 1)) - 1:
            host = framed(self.v_alleles[index])[:CORE] if index >= 0 else _NO_ALLELE
            own, columns = np.flatnonzero(nearest == index), (germlines != host).any(axis=0)
            seen = self.bases(reads[own], alleles[0], np.flatnonzero(columns)).T
            there = np.array([host, *germlines])[:, columns, None]
            counts = differ(seen, there).sum(axis=1, dtype=np.int16)
            wrong[:, own] += counts[1:] - counts[0]
        return wrong

    @cached_property
    def _clone_calls(self) -> tuple[Ints, Ints]:
        return self.v_of[self.representatives], self.j_of[self.representatives]

    def clones_of(self, allele: Allele) -> Ints:
        """A read from each clone of a called allele."""
        v_calls, j_calls = self._clone_calls
        alleles, calls = (
            (self.v_alleles, v_calls) if allele.kind.numbered else (self.j_alleles, j_calls)
        )
        own: Mask = calls == alleles.index(allele)
        return self.representatives[own]

    @cached_property
    def strays(self) -> Ints:
        """A read from each clone that has no V allele."""
        return self.representatives[self._clone_calls[0] < 0]

    @cached_property
    def _markers(self) -> tuple[int, int] | None:
        """The two alleles of the most used J gene that is heterozygous."""
        by_gene = defaultdict(list)
        for finding in self.findings("J"):
            by_gene[finding.allele.gene].append(finding)
        pairs = [
            pair
            for pair in by_gene.values()
            if len(pair) == 2 and min(f.evidence.share for f in pair) >= _MIN_MARKER_SHARE
        ]
        if not pairs:
            return None
        first, second = max(pairs, key=lambda pair: sum(f.evidence.clones for f in pair))
        return self.j_alleles.index(first.allele), self.j_alleles.index(second.allele)

    def haplotypes(self, clones: Ints) -> Haplotypes | None:
        if self._markers is None:
            return None
        j_of, tied = self._j_calls
        told = j_of[clones[~tied[clones]]]
        first, second = self._markers
        counts = int((told == first).sum()), int((told == second).sum())
        markers = self.j_alleles[first], self.j_alleles[second]
        return Haplotypes(markers, counts) if sum(counts) >= _MIN_MARKER_CLONES else None


def clone_options(summary: Mapping[str, Any]) -> CloneOptions:
    recorded = summary.get("options", {}).get("clones")
    return CloneOptions(recorded["junction_distance"]) if recorded else CloneOptions()


def take_censuses(sample: Sample, genotype: Genotype) -> dict[str, Census]:
    return {
        locus: Census(repertoire, genotype.called, clone_options(genotype.summary))
        for locus, repertoire in sample.repertoires.items()
    }
