"""Artefacts of a whole library: primer bases at the 5′ end, and a window of poor bases."""

from typing import NamedTuple

import numpy as np

from gls_airr.alignment.frames import CORE, V_WIDTH, Frame
from gls_airr.bases import OUTSIDE, UNKNOWN, Codes, Ints, Mask, between, count_true, differ
from gls_airr.inference.clones import Clones
from gls_airr.inference.families import families
from gls_airr.inference.repertoire import Repertoire, blocks, pack

_MAX_CLONES = 12_000
_MIN_GENE_CLONES = 10
_SHORTEST_PRIMER, _LONGEST_PRIMER = 16, 40
# The start of FR1 mutates about half as fast as the rest of V. A primer leaves only errors.
_PRIMER_RATE = 0.12
_WINDOW = 20


class _Glance(NamedTuple):
    """A sample of clones against their nearest reference alleles."""

    frame: Frame
    rows: Codes
    nearest: Ints
    start: Ints
    stop: Ints
    wrong: Mask

    def genes(self) -> list[Ints]:
        """The clones of each allele that has enough."""
        common = np.flatnonzero(np.bincount(self.nearest, minlength=1) >= _MIN_GENE_CLONES)
        return [np.flatnonzero(self.nearest == allele) for allele in common]


def _glance(repertoire: Repertoire, clones: Clones) -> _Glance:
    reads, frame = repertoire.reads, Frame(repertoire.known("V"))
    chosen = clones.representative[reads.shift[clones.representative] == 0]
    chosen = chosen[:: len(chosen) // _MAX_CLONES + 1]
    rows, nearest = repertoire.v_rows(chosen)[:, :CORE], reads.nearest[chosen]
    wrong = differ(rows, frame.rows[nearest, :CORE])
    return _Glance(frame, rows, nearest, reads.start[chosen], reads.stop[chosen], wrong)


def primer_length(repertoire: Repertoire, clones: Clones) -> int:
    """How many bases at the start of the reads look like primer, or zero."""
    seen = _glance(repertoire, clones)
    if not len(seen.rows):
        return 0
    offsets = np.minimum(seen.start[:, None] + np.arange(_LONGEST_PRIMER), CORE - 1)
    wrong = np.take_along_axis(seen.wrong, offsets, axis=1)
    bases = np.take_along_axis(seen.rows, offsets, axis=1)
    family = families(seen.frame)
    loads = count_true(seen.wrong)
    overwritten: dict[str, int] = {}
    for own in seen.genes():
        allele = seen.nearest[own[0]]
        kin = np.flatnonzero(family[seen.nearest] == family[allele])
        usual = np.flatnonzero(wrong[own].mean(axis=0) >= 0.4)
        lighter = own[np.argsort(loads[own], kind="stable")[: max(len(own) // 4, 5)]]
        # Reads that differ from the allele elsewhere too are of another gene, or heavily mutated.
        elsewhere = (seen.wrong[own].mean(axis=0) >= 0.4).sum() > len(usual) + 1
        for offset in usual:
            base = np.bincount(bases[own[wrong[own, offset]], offset]).argmax()
            # A primer gives a whole family one sequence; a new SNP belongs to one gene.
            shared = (bases[np.setdiff1d(kin, own), offset] == base).sum()
            always = (bases[lighter, offset] == base).mean() >= 0.8
            if shared > 0.3 * (len(kin) - len(own)) and always and not elsewhere:
                overwritten[seen.frame.alleles[allele].gene] = int(offset)
            wrong[own, offset] = False
    spared = _unmutated_start(wrong, seen)
    if len(overwritten) < 3 and not spared:
        return 0
    last = int(np.quantile(list(overwritten.values()) or [0], 0.9, method="higher"))
    return max(spared + 1, last + 1 if spared else max(last + 3, 24))


def _unmutated_start(wrong: Mask, seen: _Glance) -> int:
    covered = np.maximum(np.minimum(seen.stop, CORE) - seen.start, 1)
    expected = (count_true(seen.wrong) / covered).sum() * np.arange(1, _LONGEST_PRIMER + 1)
    found = wrong.sum(axis=0).cumsum()
    shortest = _SHORTEST_PRIMER - 1
    if expected[shortest] < 100 or found[shortest] > _PRIMER_RATE * expected[shortest]:
        return 0
    return int((2 * _PRIMER_RATE * expected - found).argmax()) + 1


def mask_starts(repertoire: Repertoire, length: int) -> None:
    """Blank the first bases of every read, and call its nearest allele again."""
    reads = repertoire.reads
    reads.start[:] = np.minimum(reads.start + length, reads.stop)
    for block in blocks(np.arange(len(repertoire))):
        rows = repertoire.v_rows(block)
        rows[between(V_WIDTH, 0, reads.start[block])] = OUTSIDE
        reads.v[block] = pack(rows)
    repertoire.forget_assignments()
    assigned = repertoire.assign(repertoire.known("V"))
    # A primer that fits badly is aligned with a gap, which has now gone with it.
    ungapped = (reads.shift == 0) | (assigned.mutations <= reads.mismatches)
    reads.shift[ungapped] = 0
    reads.nearest[ungapped] = assigned.allele[ungapped]
    reads.mismatches[ungapped] = assigned.mutations[ungapped]


def poor_window(repertoire: Repertoire, clones: Clones) -> Mask:
    """The columns in which, across genes, even unmutated reads have Ns or wrong bases."""
    seen = _glance(repertoire, clones)
    inside = between(CORE, seen.start, seen.stop)
    unknown = ((seen.rows == UNKNOWN) & inside).sum(axis=0)
    share = unknown / np.maximum(inside.sum(axis=0), 1)
    usual = np.median(share[inside.any(axis=0)]) if inside.any() else 0
    poor = _smooth((unknown >= 5) & (share > max(0.01, 8 * usual)), 8) >= 4
    poor |= _wrong_without_mutation(seen)
    return np.pad(_smooth(poor, 5) > 0, (0, V_WIDTH - CORE))


def _smooth(mask: Mask, width: int) -> Ints:
    return np.convolve(mask.astype(int), np.ones(width, int), "same")


def _wrong_without_mutation(seen: _Glance) -> Mask:
    poor = np.zeros(CORE, bool)
    genes = seen.genes()
    if len(genes) < 5:
        return poor
    running = seen.wrong[:, ::-1].cumsum(axis=1, dtype=np.int16)[:, 3::4]
    inside = running[:, _WINDOW // 4 :] - running[:, : -_WINDOW // 4]
    outside = running[:, -1:] - inside
    cutoffs = np.quantile(outside[:: len(outside) // 1000 + 1], 0.15, axis=0)
    light, ratios = outside <= cutoffs, []
    for own in genes:
        count = light[own].sum(axis=0)
        found = (inside[own] * light[own]).sum(axis=0)
        elsewhere = (outside[own] * light[own]).sum(axis=0) + 0.3 * count
        # Even a CDR takes no more than a quarter of the mutations.
        ratios.append(np.where(count >= 5, found / (0.25 * elsewhere + 2), np.nan))
    votes, voters = (np.array(ratios) > 2).sum(axis=0), (~np.isnan(ratios)).sum(axis=0)
    windows = np.flatnonzero((votes >= 4) & (votes > voters / 2))
    if len(windows):
        for window in windows:
            poor[CORE - 4 * (window + 1) - _WINDOW : CORE - 4 * (window + 1)] = True
        # Narrow it to the columns that are at fault.
        rate = seen.wrong[light[:, windows].any(axis=1)].mean(axis=0)
        poor &= _smooth(rate > rate[poor].mean() / 2, 7) >= 3
    return poor
