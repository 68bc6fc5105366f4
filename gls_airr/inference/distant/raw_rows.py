"""Reads laid on their conserved codons as they are, with nothing clipped and no gap.

An alignment to a far allele loses just the bases in which the subject differs most.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gls_airr.alignment.aligner import Aligner, LocusAlignment
from gls_airr.alignment.annotate import CHUNK
from gls_airr.alignment.chains import split_chains
from gls_airr.alignment.frames import CORE, J_ANCHOR, J_WIDTH, V_WIDTH
from gls_airr.alignment.reads import ReadBuffer
from gls_airr.bases import OUTSIDE, Codes, Ints, Mask, between
from gls_airr.formats.records import RecordChunk, RecordSource
from gls_airr.inference.clones import find_clones
from gls_airr.inference.masks.blanking import MASKED
from gls_airr.inference.masks.glance import sampled
from gls_airr.inference.repertoire import Repertoire
from gls_airr.inference.settings import CloneOptions
from gls_airr.loci import J, V
from gls_airr.reference.likely_genes import J_HEAD

# A primer may cover so many bases at the outer end of V, or of J.
_V_PRIMER, _J_PRIMER = 30, 22


class RawRows(NamedTuple):
    """A row for each clone, in the frame of one segment."""

    rows: Codes
    genic: Mask
    """The bases that are the gene's: not its neighbours', the junction's or a primer's."""
    nearest: Ints
    """The allele that it was aligned to."""


def raw_rows(
    source: RecordSource, aligner: Aligner, repertoires: Sequence[Repertoire]
) -> dict[tuple[str, str], RawRows]:
    """By locus and segment. What a repertoire has masked stays masked."""
    chosen = [sampled(find_clones(each, CloneOptions())) for each in repertoires]
    parts: dict[tuple[str, str], list[RawRows]] = {}
    done = 0
    for chunk in source.chunks(CHUNK):
        for repertoire, reads in zip(repertoires, chosen, strict=True):
            places = repertoire.reads.record[reads].astype(np.int64) - done
            here = (places >= 0) & (places < len(chunk))
            if not here.any():
                continue
            sequences = [chunk.sequences[place] for place in places[here].tolist()]
            chains, records = split_chains(aligner, RecordChunk([], sequences, {}))
            alignment = aligner.align(chains.sequences)
            for locus in (each for each in alignment.loci if each.locus == repertoire.locus):
                at = reads[here][records[locus.reads]]
                for segment, lay in ((V, _v_rows), (J, _j_rows)):
                    rows = lay(locus, alignment.buffer, repertoire, at)
                    parts.setdefault((locus.locus, segment.name), []).append(rows)
        done += len(chunk)
    return {
        key: RawRows(*map(np.concatenate, zip(*each, strict=True))) for key, each in parts.items()
    }


def _v_rows(locus: LocusAlignment, buffer: ReadBuffer, repertoire: Repertoire, at: Ints) -> RawRows:
    v, reads = locus.v, repertoire.reads
    rows = buffer.window(locus.reads, v.core_end - CORE, V_WIDTH)
    # These have an error that the aligner has mended. Other gaps may be the gene's own.
    slipped = v.net_gap % 3 != 0
    rows[slipped] = v.rows[slipped]
    masked = repertoire.v_rows(at) == MASKED
    first = locus.v_frame.starts[v.calls.best] - v.net_gap * ~slipped
    # A mask over the start of V leaves no room for the gene to start sooner.
    primed = masked[np.arange(len(at)), np.maximum(first, CORE - v.core_end).clip(0, CORE)]
    j_start = np.where(locus.j.found, locus.j.anchor + locus.j.start - J_ANCHOR, v.core_end + CORE)
    inside = between(V_WIDTH, first * primed, np.maximum(j_start - v.core_end, 0) + CORE)
    rows[masked | ~inside] = OUTSIDE
    sure = np.where(reads.has_leader[at], first, np.maximum(first, CORE - v.core_end + _V_PRIMER))
    return RawRows(rows[v.found], between(V_WIDTH, sure, CORE)[v.found], v.calls.best[v.found])


def _j_rows(locus: LocusAlignment, buffer: ReadBuffer, repertoire: Repertoire, at: Ints) -> RawRows:
    j = locus.j
    rows = buffer.window(locus.reads, j.anchor - J_ANCHOR, J_WIDTH)
    of_v = between(J_WIDTH, 0, np.minimum(locus.v_end - j.anchor, 0) + J_ANCHOR)
    rows[of_v | (repertoire.j_rows(at) == MASKED)] = OUTSIDE
    last, end = locus.j_frame.stops[j.calls.best], buffer.lengths[locus.reads] - j.anchor + J_ANCHOR
    sure = np.where(repertoire.reads.has_constant[at], last, np.minimum(last, end - _J_PRIMER))
    found = locus.v.found & j.found
    return RawRows(
        rows[found], between(J_WIDTH, J_ANCHOR - J_HEAD, sure)[found], j.calls.best[found]
    )
