"""Bases that the user or the input itself sets aside. They go as each chunk is read."""

import numpy as np

from gls_airr.alignment.aligner import ChunkAlignment, LocusAlignment
from gls_airr.alignment.frames import CORE, J_ANCHOR, J_WIDTH, V_WIDTH
from gls_airr.alignment.gapped import Gaps
from gls_airr.alignment.reads import ReadBuffer
from gls_airr.alignment.v_genes import v_windows
from gls_airr.bases import Mask, between
from gls_airr.formats.records import RecordChunk
from gls_airr.inference.masks.blanking import blank_j, blank_v, first_bases
from gls_airr.inference.repertoire import Reads
from gls_airr.inference.settings import ReadOptions

# Only case is kept: as codes, a lower-case letter becomes 1, and any other 0.
_CASE = bytes(ord("C" if chr(letter).islower() else "A") for letter in range(256))


def case_buffer(chunk: RecordChunk, alignment: ChunkAlignment) -> ReadBuffer:
    """Laid out as the alignment's buffer, with 1 for a lower-case base."""
    cases = (read.encode().translate(_CASE).decode() for read in chunk.cased)
    turned = zip(cases, alignment.reverse.tolist(), strict=True)
    return ReadBuffer([case[::-1] if reverse else case for case, reverse in turned])


def mask_ends(reads: Reads, locus: LocusAlignment, options: ReadOptions) -> None:
    """Blank what --mask-5prime and --mask-3prime name."""
    if options.mask_5prime:
        blank_v(reads, locus.v_frame, lambda _, rows: first_bases(rows, options.mask_5prime))
    if options.mask_3prime:
        first = locus.end - options.mask_3prime
        in_v, in_j = first - locus.v.core_end + CORE, first - locus.j.anchor + J_ANCHOR
        in_v = np.where(first < locus.v_end, in_v, V_WIDTH)
        blank_v(reads, locus.v_frame, lambda at, _: between(V_WIDTH, in_v[at], V_WIDTH))
        blank_j(reads, locus.j_frame, lambda at, _: between(J_WIDTH, in_j[at], J_WIDTH))


def mask_lower_case(reads: Reads, locus: LocusAlignment, cases: ReadBuffer) -> Mask:
    """Blank the bases that another program copied from a germline. Gives the reads with any."""
    mended = reads.shift[locus.v.gaps.read] == 0
    gaps = Gaps._make(values[mended] for values in locus.v.gaps)
    in_v = v_windows(cases, locus.reads, locus.v.core_end, gaps) == 1
    in_j = cases.window(locus.reads, locus.j.anchor - J_ANCHOR, J_WIDTH) == 1
    in_v &= between(V_WIDTH, reads.start, reads.stop)
    in_j &= between(J_WIDTH, locus.j.start, locus.j.stop * locus.j.found)
    blank_v(reads, locus.v_frame, lambda at, _: in_v[at])
    blank_j(reads, locus.j_frame, lambda at, _: in_j[at])
    imputed: Mask = in_v.any(axis=1) | in_j.any(axis=1)
    return imputed


def upper_case_before_v(locus: LocusAlignment, cases: ReadBuffer | None) -> Mask:
    if cases is None:
        return np.ones(len(locus.reads), bool)
    upper: Mask = (cases.window(locus.reads, locus.v_start - CORE, CORE) != 1).all(axis=1)
    return upper
