"""A subject's reads, with one record for each pair of mates."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, closing
from functools import cache

from gls_airr.alignment.aligner import Aligner
from gls_airr.alignment.copies import Kept, Originals, Shared, digests_of
from gls_airr.bases import Ints
from gls_airr.formats.compression import gzip_member
from gls_airr.formats.mates import Pairs, pairs_in
from gls_airr.formats.read_files import ReadFile, share_read
from gls_airr.formats.records import RecordSource
from gls_airr.formats.sources import Source, Spool, StrPath
from gls_airr.germline import Reference
from gls_airr.pairs.joining import Outcome, are_mates, join
from gls_airr.pairs.recognition import find_mates
from gls_airr.progress import Advance, projected, unheeded
from gls_airr.workers import ordered_map

_BATCH = 4096
_WORDS = {
    Outcome.OVERLAP: "overlap",
    Outcome.GAP: "were placed on the germline with a gap",
    Outcome.UNPLACED: "keep one mate, as they do not overlap and one lies outside V",
    Outcome.CONFLICT: "keep one mate, as the two do not fit one molecule",
}

# A joined read's FASTQ record without its first line, and its Outcome.
_Read = tuple[str, int]
_Task = tuple[Pairs, Shared[_Read]]


def open_reads(
    paths: Iterable[StrPath],
    reference: Reference,
    threads: int = 1,
    mates: Sequence[Sequence[int]] = (),
    progress: Advance = unheeded,
) -> RecordSource:
    """Mates are joined now, into a temporary file, so that every later pass is quick.

    `mates` has the indexes in `paths` of files that must be pairs; others are recognised.
    A joined record counts as one of its R1's file.
    """
    aligner = cache(lambda: Aligner(reference))

    def arrange(given: list[ReadFile], stack: ExitStack) -> dict[int, ReadFile]:
        files = dict(enumerate(given))
        for group in find_mates(given, mates, lambda pairs: are_mates(aligner(), pairs)):
            ends = [files.pop(index) for index in group]
            name = " and ".join(file.name for file in ends)
            outcomes: Counter[int] = Counter()
            blocks = joined_fastq(ends, aligner(), outcomes, threads, progress)
            spool = stack.enter_context(closing(Spool(name, blocks)))
            joined = files[group[0]] = ReadFile(Source(name, spool.blocks, spool.size))
            joined.warnings += [warning for file in ends for warning in file.warnings]
            if outcomes[Outcome.UNPLACED] or outcomes[Outcome.CONFLICT]:
                joined.warnings.append(f"{name}: {account(outcomes)}")
        return dict(sorted(files.items()))

    return RecordSource(paths, arrange)


def joined_fastq(
    files: Sequence[ReadFile],
    aligner: Aligner,
    outcomes: Counter[int],
    threads: int = 1,
    progress: Advance = unheeded,
    compress: bool = True,
) -> Iterator[bytes]:
    """The pairs of R1 and R2, or of one interleaved file. They are counted in `outcomes`."""
    originals, kept = Originals(), Kept[_Read]()

    def task(pairs: Pairs) -> _Task:
        texts = (cells for mates in pairs for cells in (mates.sequences, mates.qualities))
        digests = digests_of(list(zip(*texts, strict=True)))
        wanted = kept.wanted(originals.copies(digests), hopeful=True)
        return pairs, Shared(digests, kept.known(digests), wanted)

    tasks = map(task, pairs_in(files, _BATCH))
    for text, counts, reads in ordered_map(_fastq, (aligner, compress), tasks, threads):
        outcomes += counts
        kept.add(reads)
        progress(outcomes.total(), projected(originals.count, share_read(files)))
        yield text


def account(outcomes: Counter[int]) -> str:
    parts = (f"{outcomes[kind]:,} {words}" for kind, words in _WORDS.items() if outcomes[kind])
    return f"Of {outcomes.total():,} pairs, {'; '.join(parts)}."


def _fastq(job: tuple[Aligner, bool], task: _Task) -> tuple[bytes, Counter[int], dict[int, _Read]]:
    (aligner, compress), ((first, second), shared) = job, task

    def work(rows: Ints) -> Iterator[_Read]:
        reads, outcomes = join(aligner, (first.take(rows.tolist()), second.take(rows.tolist())))
        texts = map("{}\n+\n{}\n".format, reads.sequences(), reads.qualities())
        return zip(texts, outcomes.tolist(), strict=True)

    joined, new = shared.results(work)
    text = "".join(map("@{}\n{}".format, first.ids, (read[0] for read in joined))).encode()
    return gzip_member(text) if compress else text, Counter(read[1] for read in joined), new
