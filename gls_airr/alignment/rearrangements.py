"""Alignments as the columns of an AIRR rearrangement table."""

from collections import defaultdict
from itertools import pairwise

import numpy as np

from gls_airr.alignment import cells
from gls_airr.alignment.aligner import ChunkAlignment, LocusAlignment
from gls_airr.alignment.calls import Calls
from gls_airr.alignment.frames import CORE, J_ANCHOR, Frame
from gls_airr.alignment.reads import ReadBuffer
from gls_airr.bases import (
    AMINO_ACIDS,
    UNKNOWN,
    Codes,
    Ints,
    Mask,
    between,
    decode,
    encode,
    keep_between,
    letters,
    windows,
)
from gls_airr.formats.tables import escape_cells
from gls_airr.germline import Ties

# Columns that are written as one piece of text are listed together.
_PIECES = (
    ("locus",),
    ("v_call",),
    ("d_call",),
    ("j_call",),
    ("sequence_alignment",),
    ("germline_alignment",),
    ("v_cigar",),
    (
        *("d_cigar", "j_cigar", "junction", "junction_aa", "junction_length"),
        *("rev_comp", "productive", "stop_codon", "vj_in_frame", "v_frameshift"),
        *("v_identity", "v_mutation_count", "np1_length", "np2_length"),
        *(
            f"{segment}_{side}_{end}"
            for segment in "vdj"
            for side in ("sequence", "germline")
            for end in ("start", "end")
        ),
    ),
)
COLUMNS = tuple(column for piece in _PIECES for column in piece)

_N, _DOT, _STOP, _CYSTEINE = b"N.*C"
_RESIDUES = np.frombuffer(AMINO_ACIDS.encode().ljust(256, b"X"), np.uint8)


def annotation_text(
    alignment: ChunkAlignment, ties: Ties | None = None, immcantation: bool = False
) -> list[list[str]]:
    """Lists of text, an item a read, that make the cells of COLUMNS when joined by tabs.

    With `immcantation`, a column of the alignments is always the same IMGT position: insertions
    are left out, and the V's germline coordinates count IMGT's gaps, from 1.
    """
    count = len(alignment.reverse)
    pieces = [np.full(count, "\t" * (len(piece) - 1), object) for piece in _PIECES]
    for locus in alignment.loci:
        found = locus.v.found
        text = _locus_text(alignment, locus, ties or {}, immcantation)
        if found.sum() == count:
            return text
        for piece, texts in zip(pieces, text, strict=True):
            piece[locus.reads[found]] = np.array(texts, object)[found]
    return [piece.tolist() for piece in pieces]


def _call_names(calls: Calls, frame: Frame, ties: Ties) -> list[str]:
    names = [(a.name, *a.aliases, *ties.get(a.name, ())) for a in frame.alleles]
    sets, which = calls.ties()
    joined = [",".join(dict.fromkeys(name for i in tied for name in names[i])) for tied in sets]
    texts: list[str] = np.array(escape_cells(joined), object)[which].tolist()
    return texts


def _locus_text(
    alignment: ChunkAlignment, locus: LocusAlignment, ties: Ties, immcantation: bool
) -> list[list[str]]:
    v, j, count = locus.v, locus.j, len(locus.reads)
    end, v_start = locus.end, locus.v_start
    after = _from_cysteine(alignment.buffer, locus)
    sequence, germline = _aligned_text(locus, after[:, 3:], (end - v.core_end) * v.found)
    lengths = alignment.buffer.lengths[locus.reads]
    v_cigar = cells.join(_cigar(locus.v_frame, v.calls, v.start, v.stop, v_start, lengths))
    _add_gaps(alignment.buffer, locus, sequence, germline, v_cigar, insertions=not immcantation)
    if immcantation:
        _close_unaligned(locus, sequence, germline)
    d_names = _call_names(locus.d.calls, locus.d_frame, ties) if locus.d and locus.d_frame else []
    return [
        [locus.locus] * count,
        _call_names(v.calls, locus.v_frame, ties),
        d_names or [""] * count,
        _call_names(j.calls, locus.j_frame, ties),
        sequence,
        germline,
        v_cigar,
        cells.join(*_short_cells(alignment, locus, after, immcantation)),
    ]


def _cigar(frame: Frame, calls: Calls, start: Ints, stop: Ints, begin: Ints, total: Ints) -> Codes:
    return cells.cigar(
        calls.best >= 0,
        (begin, "S"),
        (start - frame.starts[calls.best], "N"),
        (stop - start, "M"),
        (total - begin - (stop - start), "S"),
        (frame.stops[calls.best] - stop, "N"),
    )


def _translate(codes: Codes) -> Codes:
    first, second, third = (np.ascontiguousarray(codes[:, i::3]) for i in range(3))
    unknown = ((first | second | third) >= UNKNOWN) * np.uint8(64)
    residues: Codes = _RESIDUES.take(first * np.uint8(16) | second * np.uint8(4) | third | unknown)
    return residues


def _has_stop(buffer: ReadBuffer, locus: LocusAlignment, residues: Codes) -> Mask:
    """Whether the alignment has a stop codon. `residues` are those from the cysteine on."""
    v, width = locus.v, CORE // 3 * 3
    first, last = -((v.core_end - locus.v_start) // 3), (locus.end - v.core_end) // 3
    upstream = buffer.window(locus.reads, v.core_end - width, width)
    a, g, t = (upstream.ravel() == code for code in encode("AGT"))
    before = between(width, width + 3 * first, width + 3 * last) & (np.arange(width) % 3 == 0)
    before.ravel()[:-2] &= t[:-2] & (a[1:-1] & (a[2:] | g[2:]) | g[1:-1] & a[2:])
    after = (residues == _STOP) & between(residues.shape[1], 0, last + 1)
    stops: Mask = before.any(axis=1) | after.any(axis=1)
    return stops


def _from_cysteine(buffer: ReadBuffer, locus: LocusAlignment) -> Codes:
    """From the cysteine codon to the end of the longest alignment, in whole codons."""
    beyond = (locus.end - locus.v.core_end) * locus.v.found
    width = 6 + max(int(beyond.max()), 0) // 3 * 3
    return buffer.window(locus.reads, locus.v.core_end - 3, width)


def unproductive(buffer: ReadBuffer, locus: LocusAlignment) -> Mask:
    """Whether a read shows a stop codon or a frameshift."""
    residues = _translate(_from_cysteine(buffer, locus))
    shifted: Mask = (_junction_length(locus, residues) % 3 != 0) | (locus.v.net_gap % 3 != 0)
    return shifted | _has_stop(buffer, locus, residues)


def _junction_length(locus: LocusAlignment, residues: Codes) -> Ints:
    """Zero if nothing shows where it starts: V ends before codon 104, and that is no cysteine."""
    placed = (locus.v.stop > CORE - 3) | (residues[:, 0] == _CYSTEINE)
    length: Ints = locus.junction_length * (locus.v.found & placed)
    return length


def _short_cells(
    alignment: ChunkAlignment, locus: LocusAlignment, after: Codes, immcantation: bool
) -> list[Codes]:
    v, j, d = locus.v, locus.j, locus.d
    v_start, end = locus.v_start, locus.end
    gap_bases = np.bincount(v.gaps.read, np.abs(v.gaps.length), len(end)).astype(np.int64)
    lengths = alignment.buffer.lengths[locus.reads]
    residues = _translate(after)
    junction = _junction_length(locus, residues)
    whole = junction > 0
    longest = int(junction.max())
    stops = _has_stop(alignment.buffer, locus, residues)
    in_frame, frameshift = junction % 3 == 0, v.net_gap % 3 != 0
    j_start = j.anchor + j.start - J_ANCHOR
    has_d = np.zeros(len(whole), bool)
    d_start = d_end = j_start
    d_cigar = cells.letter(" ", has_d)
    d_span = np.zeros((2, len(whole)), np.int64)
    if d and locus.d_frame:
        has_d = d.calls.best >= 0
        d_start, d_end = np.where(has_d, d.origin + d.start, j_start), d.origin + d.stop
        d_cigar = _cigar(locus.d_frame, d.calls, d.start, d.stop, d_start, lengths)
        d_span = np.array([d.start, d.stop])
    v_span = np.array([v.start, v.stop]) - locus.v_frame.starts[v.calls.best]
    if immcantation:
        v_span = np.array([np.zeros_like(end), _last_imgt_position(locus)])
    j_span = np.array([j.start, j.stop]) - locus.j_frame.starts[j.calls.best]
    spans = (
        (v.found, (v_start, locus.v_end), v_span),
        (has_d, (d_start, d_end), d_span),
        (j.found & v.found, (j_start, end), j_span),
    )
    return [
        d_cigar,
        _cigar(locus.j_frame, j.calls, j.start, j.stop, j_start, lengths),
        letters(after[:, :longest]) * between(longest, 0, junction),
        residues[:, : longest // 3] * between(longest // 3, 0, junction // 3),
        cells.number(junction, whole),
        cells.flag(alignment.reverse[locus.reads], v.found),
        cells.flag(in_frame & ~frameshift & ~stops, whole | v.found & (frameshift | stops)),
        cells.flag(stops, v.found),
        cells.flag(in_frame & ~frameshift, whole),
        cells.flag(frameshift, v.found),
        cells.fraction(v.compared - v.mismatches, v.compared + gap_bases, v.found),
        cells.number(v.mismatches, v.found),
        cells.number(d_start - locus.v_end, j.found & v.found),
        cells.number(j_start - d_end, has_d),
        *(
            cells.number(place, shown)
            for shown, in_read, in_germline in spans
            for start, stop in (in_read, tuple(in_germline))
            for place in (start + 1, stop)
        ),
    ]


def _last_imgt_position(locus: LocusAlignment) -> Ints:
    """Of each read's V."""
    frame, calls = locus.v_frame, locus.v.calls
    stop = locus.v.stop - frame.starts[calls.best]
    positions = np.zeros((len(frame.alleles), (frame.stops - frame.starts).max() + 1), np.int64)
    for index in np.unique(calls.best).tolist():
        own = frame.alleles[index].positions
        positions[index, 1 : len(own) + 1] = own
    last: Ints = positions[calls.best, stop.clip(0, positions.shape[1] - 1)]
    return last


def _close_unaligned(locus: LocusAlignment, *alignments: list[str]) -> None:
    """Change-O expects no IMGT gap after the end of V, which a few reads reach early."""
    early = np.flatnonzero((locus.v.stop < CORE) & locus.v.found & locus.j.found)
    for read, end in zip(early.tolist(), _last_imgt_position(locus)[early].tolist(), strict=True):
        for texts in alignments:
            texts[read] = texts[read][:end] + texts[read][end:].replace(".", "")


def _aligned_text(locus: LocusAlignment, after: Codes, beyond: Ints) -> tuple[list[str], list[str]]:
    """The IMGT-gapped read and germline, without insertions."""
    v, j, d = locus.v, locus.j, locus.d
    naive = np.full(after.shape, _N, np.uint8)
    _paste(naive, locus.v_frame, v.calls, np.full(len(after), -CORE), v.start, v.stop)
    if d and locus.d_frame:
        _paste(naive, locus.d_frame, d.calls, d.origin - v.core_end, d.start, d.stop)
    _paste(naive, locus.j_frame, j.calls, j.anchor - J_ANCHOR - v.core_end, j.start, j.stop)
    tails = letters(after), naive
    for tail in tails:
        keep_between(tail, 0, beyond, 0)
    read_core = letters(v.rows[:, :CORE])
    germline_core = letters(locus.v_frame.rows[:, :CORE]).take(v.calls.best, axis=0)
    short = np.flatnonzero(v.stop < CORE)
    germline_core[short] = np.where(between(CORE, 0, v.stop[short]), germline_core[short], _N)
    late = np.flatnonzero(v.start > locus.v_frame.starts[v.calls.best])
    for core in (read_core, germline_core):
        dotted = core[late]
        keep_between(dotted, v.start[late], CORE, _DOT)
        core[late] = dotted
        core[short] *= between(CORE, 0, CORE + beyond[short])
    patterns = _gap_patterns(locus)
    return _imgt_gapped(patterns, read_core, tails[0]), _imgt_gapped(patterns, germline_core, naive)


def _paste(naive: Codes, frame: Frame, calls: Calls, origin: Ints, start: Ints, stop: Ints) -> None:
    """Write each read's allele, from column `start` to `stop`, with column 0 at `origin`."""
    width = naive.shape[1]
    padded = np.pad(letters(frame.rows), ((0, 0), (width, width)))
    place = np.clip(width - origin, 0, padded.shape[1] - width)
    text = windows(padded, calls.best.clip(0) * padded.shape[1] + place, width)
    naive ^= (naive ^ text) * between(width, origin + start, (origin + stop) * (calls.best >= 0))


def _gap_patterns(locus: LocusAlignment) -> list[tuple[Ints, Ints]]:
    """The IMGT places of a V core's bases, and the reads whose allele has those."""
    best, numbers = locus.v.calls.best, np.zeros(len(locus.v_frame.alleles), np.int16)
    patterns: dict[tuple[int, ...], int] = {}
    for index in np.flatnonzero(np.bincount(best)).tolist():
        allele = locus.v_frame.alleles[index]
        numbers[index] = patterns.setdefault(allele.positions[: allele.anchor + 3], len(patterns))
    own = numbers[best]
    return [(np.array(places) - 1, np.flatnonzero(own == n)) for places, n in patterns.items()]


def _imgt_gapped(patterns: list[tuple[Ints, Ints]], cores: Codes, tails: Codes) -> list[str]:
    """V cores spread over their alleles' IMGT positions, each with what follows it."""
    texts = np.empty(len(cores), object)
    for places, reads in patterns:
        breaks = [0, *(np.flatnonzero(np.diff(places) > 1) + 1).tolist(), len(places)]
        bases = cores.take(reads, axis=0)[:, CORE - len(places) :]
        block = np.empty((len(reads), places[-1] + 1 + tails.shape[1]), np.uint8)
        for first, last in pairwise(breaks):
            # Dots come before a base, so none trails a read that ends early.
            dots = slice(places[first - 1] + 1 if first else 0, places[first])
            block[:, dots] = cells.letter(".", bases[:, first] > 0)
            block[:, places[first] : places[last - 1] + 1] = bases[:, first:last]
        block[:, places[-1] + 1 :] = tails.take(reads, axis=0)
        texts[reads] = np.fromiter(cells.texts(block), object, len(reads))
    found: list[str] = texts.tolist()
    return found


def _add_gaps(
    buffer: ReadBuffer,
    locus: LocusAlignment,
    sequence: list[str],
    germline: list[str],
    cigars: list[str],
    insertions: bool,
) -> None:
    """Rewrite the text of the few reads that have indels."""
    v, v_start = locus.v, locus.v_start
    by_read = defaultdict(list)
    for read, column, length in zip(*(values.tolist() for values in v.gaps), strict=True):
        by_read[read].append((column, length))
    for read, gaps in by_read.items():
        if not v.found[read]:
            continue
        allele = locus.v_frame.alleles[v.calls.best[read]]
        first = int(locus.v_frame.starts[v.calls.best[read]])
        column, place, added = int(v.start[read]), int(v_start[read]), 0
        operations = [(place, "S"), (column - first, "N")]
        origin = buffer.starts[locus.reads[read]]
        for at, length in gaps:
            operations += [(at - column, "M"), (abs(length), "I" if length > 0 else "D")]
            place += at - column
            column = at + max(-length, 0)
            if length > 0 and insertions:
                cut = allele.positions[at - first - 1] + added
                inserted = decode(buffer.codes[origin + place : origin + place + length])
                sequence[read] = sequence[read][:cut] + inserted + sequence[read][cut:]
                germline[read] = germline[read][:cut] + "-" * length + germline[read][cut:]
                added += length
            place += max(length, 0)
        matched = int(v.stop[read]) - column
        operations += [
            (matched, "M"),
            (int(buffer.lengths[locus.reads[read]]) - place - matched, "S"),
            (first + len(allele.sequence) - int(v.stop[read]), "N"),
        ]
        cigars[read] = "".join(f"{size}{operation}" for size, operation in operations if size > 0)
