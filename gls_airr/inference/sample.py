"""One subject's reads, streamed from their files into a repertoire for each locus."""

from collections import Counter
from dataclasses import dataclass, field

from gls_airr.alignment.aligner import Aligner
from gls_airr.alignment.annotate import CHUNK
from gls_airr.alignment.fates import no_result, source_name
from gls_airr.alignment.places import SamplePlaces
from gls_airr.bases import Codes
from gls_airr.formats.records import RecordChunk, RecordSource
from gls_airr.germline import Reference
from gls_airr.inference.diagnostics import stray_loci
from gls_airr.inference.identities import give_ids
from gls_airr.inference.origins import Origins
from gls_airr.inference.reading import Gatherer, Task, read_chunk
from gls_airr.inference.repertoire import Repertoire
from gls_airr.inference.settings import ReadOptions
from gls_airr.inference.species import check_species, close_reads
from gls_airr.loci import LOCUS
from gls_airr.progress import Advance, projected, unheeded
from gls_airr.workers import ordered_map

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
    places: SamplePlaces | None = None
    """For the annotation of the same input."""


def read_sample(
    source: RecordSource,
    reference: Reference,
    options: ReadOptions,
    threads: int = 1,
    progress: Advance = unheeded,
) -> Sample:
    """Align every record to the reference. `progress` counts records."""
    name = source_name(source)
    origins = Origins(name, options.subject)
    by_file: Counter[int] = Counter()
    gatherer = Gatherer(options)

    def task(chunk: RecordChunk) -> Task:
        by_file.update(chunk.files)
        return gatherer.task(origins.note(chunk))

    tasks = map(task, source.chunks(CHUNK))
    for part in ordered_map(read_chunk, (Aligner(reference), options), tasks, threads):
        gatherer.add(part)
        progress(gatherer.done, projected(gatherer.sent, source.share_read))
    pooling = origins.conclude()
    aligned, outcomes = gatherer.reads(), gatherer.outcomes
    fates = outcomes["fate"].copy()
    filled, emptied, fused = (int(outcomes[key].sum()) for key in ("filled", "emptied", "fused"))
    strays = stray_loci({locus: len(reads.record) for locus, reads in aligned.items()})
    repertoires = {
        locus: Repertoire(locus, reference, reads, threads)
        for locus, reads in aligned.items()
        if locus not in strays
    }
    for locus, repertoire in repertoires.items():
        repertoire.partner = repertoires.get(LOCUS[locus].clone_locus or "")
    files = tuple((source.names[index], count) for index, count in by_file.items())
    sample = Sample(name, repertoires, fates, [], options, files, gatherer.places())
    if filled or emptied:
        imputed = _lower_case(filled, emptied)
        if not repertoires:
            raise no_result(source, sample.fates, f"no read is usable: {imputed}")
        sample.warnings.append(f"{imputed}.")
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
    if gatherer.ids:
        sample.warnings += give_ids(repertoires, gatherer.ids, len(fates))
    sample.warnings += [
        f"{count:,} records have a {column} that is not a number; each was counted as 1."
        for column, count in sorted(gatherer.unreadable.items())
    ]
    return sample


def _lower_case(filled: int, emptied: int) -> str:
    lost = f", which left {emptied:,} with too little of V" if emptied else ""
    return (
        f"{filled + emptied:,} reads have lower-case stretches in V or J, as when a program fills "
        f"in missing bases from a germline. Those bases were ignored{lost}. If they were really "
        "sequenced, run with --no-lower-case-mask"
    )
