"""One subject's reads, streamed from their files into a repertoire for each locus."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from gls_airr.alignment.aligner import Aligner
from gls_airr.alignment.annotate import CHUNK
from gls_airr.alignment.chains import split_chains
from gls_airr.alignment.constant import constant_genes
from gls_airr.alignment.fates import Fate, fates_of, no_result, record_fates, source_name
from gls_airr.alignment.rearrangements import unproductive
from gls_airr.bases import Codes, Ints, Mask
from gls_airr.formats.qualities import QUALITY
from gls_airr.formats.records import RecordChunk, RecordSource
from gls_airr.germline import LOCI, Reference
from gls_airr.inference.diagnostics import stray_loci
from gls_airr.inference.identities import ID_COLUMNS, Ids, give_ids, read_ids
from gls_airr.inference.masks.declared import (
    case_buffer,
    mask_ends,
    mask_lower_case,
    upper_case_before_v,
)
from gls_airr.inference.masks.pieces import place_first_pieces
from gls_airr.inference.masks.poor_bases import MIN_OWN_BASES, PoorBases
from gls_airr.inference.origins import Origins
from gls_airr.inference.repertoire import Reads, ReadStore, Repertoire, aligned_reads
from gls_airr.inference.settings import ReadOptions
from gls_airr.inference.species import check_species, close_reads
from gls_airr.loci import LOCUS
from gls_airr.workers import ordered_map

_USED_COLUMNS = ("duplicate_count", "consensus_count", "subject_id", QUALITY, *ID_COLUMNS)
# Ordinary libraries have a few chimeric records with two chains.
_FUSED_SHARE = 0.01


@dataclass
class Sample:
    name: str
    """Its files, for messages."""
    repertoires: dict[str, Repertoire]
    """For each locus that has reads."""
    fates: Codes
    """A Fate for each input record."""
    warnings: list[str] = field(default_factory=list)
    options: ReadOptions = field(default_factory=ReadOptions)
    files: tuple[tuple[str, int], ...] = ()
    """The name and the number of records of each file that gave any, in order."""


class _Part(NamedTuple):
    fates: Codes
    reads: dict[str, Reads]
    unreadable: Counter[str]
    """Cells of a count column that hold no count."""
    ids: Ids | None
    imputed: Counter[bool]
    """Reads with lower-case bases in V or J, by whether they are used."""
    fused: int
    """Records with more than one chain."""


def read_sample(
    source: RecordSource,
    reference: Reference,
    options: ReadOptions,
    threads: int = 1,
    progress: Callable[[int], None] = lambda _: None,
) -> Sample:
    """Align every record to the reference. `progress` is given the number done so far."""
    name = source_name(source)
    origins = Origins(name, options.subject)
    by_file: Counter[int] = Counter()

    def noted(chunk: RecordChunk) -> RecordChunk:
        by_file.update(chunk.files)
        return _slim(origins.note(chunk))

    chunks = map(noted, source.chunks(CHUNK))
    stores: dict[str, ReadStore] = {}
    fates = bytearray()
    unreadable: Counter[str] = Counter()
    imputed: Counter[bool] = Counter()
    fused = 0
    ids: list[tuple[int, Ids]] = []
    for part in ordered_map(_read_chunk, (Aligner(reference), options), chunks, threads):
        for locus, reads in part.reads.items():
            reads = reads._replace(record=reads.record + np.uint32(len(fates)))
            stores.setdefault(locus, ReadStore(reads)).add(reads)
        if part.ids:
            ids.append((len(fates), part.ids))
        fates += part.fates.tobytes()
        unreadable += part.unreadable
        imputed += part.imputed
        fused += part.fused
        progress(len(fates))
    pooling = origins.conclude()
    aligned = {locus: stores[locus].finish() for locus in LOCI if locus in stores}
    strays = stray_loci({locus: len(reads.record) for locus, reads in aligned.items()})
    repertoires = {
        locus: Repertoire(locus, reference, reads, threads)
        for locus, reads in aligned.items()
        if locus not in strays
    }
    for locus, repertoire in repertoires.items():
        repertoire.partner = repertoires.get(LOCUS[locus].clone_locus or "")
    files = tuple((source.names[index], count) for index, count in by_file.items())
    sample = Sample(name, repertoires, np.frombuffer(fates, np.uint8), [], options, files)
    if imputed:
        if not repertoires:
            raise no_result(source, sample.fates, f"no read is usable: {_lower_case(imputed)}")
        sample.warnings.append(f"{_lower_case(imputed)}.")
    close_share = close_reads(repertoires.values()) / max(len(fates), 1)
    if mismatch := check_species(origins.examples, reference, close_share):
        if mismatch.fatal and not options.from_relative:
            raise no_result(source, sample.fates, mismatch.text)
        sample.warnings.append(mismatch.warning)
    if not repertoires:
        raise no_result(source, sample.fates)
    sample.warnings += [*reference.warnings, *source.warnings, *pooling, *strays.values()]
    if fused >= _FUSED_SHARE * len(fates):
        sample.warnings.append(
            f"{fused:,} records hold more than one chain, as an scFv does. Each chain is used, "
            "and has its own row in the rearrangements."
        )
    if ids:
        sample.warnings += give_ids(repertoires, ids, len(fates))
    sample.warnings += [
        f"{count:,} records have a {column} that is not a number; each was counted as 1."
        for column, count in sorted(unreadable.items())
    ]
    return sample


def _lower_case(imputed: Counter[bool]) -> str:
    lost = f", which left {imputed[False]:,} with too little of V" if imputed[False] else ""
    return (
        f"{imputed.total():,} reads have lower-case stretches in V or J, as when a program fills "
        f"in missing bases from a germline. Those bases were ignored{lost}. If they were really "
        "sequenced, run with --no-lower-case-mask"
    )


def _slim(chunk: RecordChunk) -> RecordChunk:
    """Only what inference uses is sent to a worker."""
    columns = {key: chunk.columns[key] for key in _USED_COLUMNS if key in chunk.columns}
    ids = chunk.ids if "_contig_" in "".join(chunk.ids) else []
    return RecordChunk(ids, chunk.sequences, columns, chunk.cased)


def _read_chunk(shared: tuple[Aligner, ReadOptions], given: RecordChunk) -> _Part:
    aligner, options = shared
    chunk, records = split_chains(aligner, given)
    count = len(chunk.sequences)
    alignment = aligner.align(chunk.sequences)
    fates = fates_of(alignment)
    if options.subject:
        subjects = chunk.columns.get("subject_id", [""] * count)
        fates[[text.strip() != options.subject for text in subjects]] = Fate.OTHER_SUBJECT
    unreadable: Counter[str] = Counter()
    copies, support = (
        _counts(chunk, column, unreadable) for column in ("duplicate_count", "consensus_count")
    )
    cases = None if options.no_lower_case_mask or not chunk.cased else case_buffer(chunk, alignment)
    imputed: Counter[bool] = Counter()
    poor = PoorBases(chunk, alignment, options.min_quality)
    by_locus = {}
    for locus in alignment.loci:
        at = locus.reads
        if options.productive_only:
            lost = unproductive(alignment.buffer, locus) & (fates[at] == Fate.USED)
            fates[at[lost]] = Fate.UNPRODUCTIVE
        used: Mask = fates[at] == Fate.USED
        if not used.any():
            continue
        constant = constant_genes(aligner.reference.species, locus.locus)
        reads = aligned_reads(locus, alignment.buffer)._replace(
            record=records[at].astype(np.uint32),
            c_call=constant.call(alignment.buffer, locus),
            copies=copies[at],
            support=np.minimum(support[at], 65_535).astype(np.uint16),
        )
        if cases:
            filled = mask_lower_case(reads, locus, cases) & used
            used &= ~filled | (reads.stop - reads.start >= MIN_OWN_BASES)
            fates[at[filled & ~used]] = Fate.NO_V_GENE
            imputed.update(used[filled].tolist())
        faint = poor.blank(reads, locus) & used
        fates[at[faint]] = Fate.LOW_QUALITY
        used &= ~faint
        sequenced = upper_case_before_v(locus, cases)
        place_first_pieces(reads, locus, poor.good, aligner, used & sequenced)
        mask_ends(reads, locus, options)
        if used.any():
            by_locus[locus.locus] = reads if used.all() else Reads._make(a[used] for a in reads)
    fused = int((np.bincount(records) > 1).sum())
    return _Part(
        record_fates(fates, records), by_locus, unreadable, read_ids(given), imputed, fused
    )


def _counts(chunk: RecordChunk, column: str, unreadable: Counter[str]) -> Ints:
    cells = chunk.columns.get(column)
    if cells is None:
        return np.ones(len(chunk.sequences), np.uint32)
    values = {}
    for text, times in Counter(cells).items():
        try:
            values[text] = min(max(int(float(text.strip() or 1)), 1), 2**32 - 1)
        except (ValueError, OverflowError):
            values[text] = 1
            unreadable[column] += times
    return np.fromiter(map(values.__getitem__, cells), np.uint32, len(cells))
