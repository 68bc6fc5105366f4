"""infer-cohort: fingerprint each sample, infer each subject from those that are its own, sum up."""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from threadpoolctl import threadpool_limits

from gls_airr.bases import Floats
from gls_airr.cohort.cohort import FAILED, INFERRED, LEFT_OUT, Cohort, SampleRow, Subject
from gls_airr.cohort.folders import folder_names
from gls_airr.cohort.report import COHORT_FILES, write_cohort
from gls_airr.cohort.results import result_reader
from gls_airr.cohort.resuming import Store, content_digest, key_of
from gls_airr.cohort.sheet import Entry, flattened, read_sheet
from gls_airr.cohort.splitting import split_table
from gls_airr.cohort.wording import some_of
from gls_airr.errors import GlsAirrError, InputError
from gls_airr.formats import unfinished
from gls_airr.formats.staging import staged_directory
from gls_airr.germline import Reference
from gls_airr.inference.fingerprints.fingerprint import Fingerprint, fingerprint, tally
from gls_airr.inference.fingerprints.verdicts import UNKNOWN, Verdict, is_inbred, judge_samples
from gls_airr.inference.profile.files import NO_PROFILE, choose_profile
from gls_airr.inference.sample import read_sample
from gls_airr.inference.settings import Settings
from gls_airr.pairs.source import open_reads
from gls_airr.pipeline import infer_germline
from gls_airr.progress import Advance, Stage
from gls_airr.workers import ordered_map

T = TypeVar("T")
R = TypeVar("R")


class Outcome(NamedTuple):
    cohort: Cohort
    warnings: list[str]
    failures: list[str]
    """Of samples and of subjects."""
    reused: int
    """The subjects that an earlier run had finished."""


class _Read(NamedTuple):
    key: str
    fingerprint: Fingerprint


class _Job(NamedTuple):
    subject: str
    folder: str
    key: str
    entries: list[Entry]
    warnings: list[str]


@dataclass(frozen=True)
class _Run:
    """What every worker needs."""

    store: Store
    reference: Reference
    method: Mapping[str, Any]
    method_key: str
    threads: int = 1

    @property
    def settings(self) -> Settings:
        settings: Settings = self.method["settings"]
        return settings


def infer_cohort(
    sheet: Path,
    out_dir: Path,
    reference: Reference,
    method: Mapping[str, Any],
    name: str = "",
    keep_flagged: bool = False,
    threads: int = 1,
    progress: Callable[[str], None] = lambda _: None,
) -> Outcome:
    """`method` has the keywords of `infer_germline` that are the same for every subject."""
    listed = read_sheet(sheet, reference.species)
    choose_profile(method["profile"], reference.species)
    settings: Settings = method["settings"]
    # Here the option chooses among the subjects, whose files need not name them.
    method = {**method, "settings": replace(settings, reads=replace(settings.reads, subject=""))}
    others = _method_files(method)
    method_key = key_of(
        {key: value for key, value in method.items() if key not in others},
        [(key, path.name, content_digest(path)) for key in others for path in others[key]],
    )
    inputs = [sheet, *(p for paths in others.values() for p in paths), *flattened(listed or ())[0]]
    with (
        threadpool_limits(1),
        _made(out_dir),
        staged_directory(out_dir, COHORT_FILES, inputs) as staged,
        unfinished.workspace(out_dir) as scratch,
    ):
        entries, warnings = (listed, []) if listed else split_table(sheet, scratch)
        folders = folder_names(entry.subject for entry in entries)
        if chosen := settings.reads.subject:
            if chosen not in folders:
                raise InputError(sheet, f"has no subject {chosen!r}, but {some_of([*folders])}")
            entries = [entry for entry in entries if entry.subject == chosen]
        run = _Run(Store(out_dir, scratch), reference, method, method_key)
        reads = _spread(_read, run, entries, threads, Stage(progress, "Checking", "samples"))
        if not chosen:
            run.store.forget_fingerprints(but={r.key for r in reads if isinstance(r, _Read)})
        samples, same = _judged(entries, reads, reference, keep_flagged)
        jobs = list(_jobs(entries, reads, samples, folders))
        todo = [
            job for job in jobs if job.entries and not run.store.has_subject(job.folder, job.key)
        ]
        # The largest go first, so that no core idles at the end.
        todo.sort(key=lambda job: -sum(r.fingerprint.used for r in _own(samples, job.subject)))
        errors = _spread(_infer, run, todo, threads, Stage(progress, "Inferring", "subjects"))
        failed = {job.subject: error for job, error in zip(todo, errors, strict=True) if error}
        progress("Writing the report")
        subjects = list(_subjects(run, jobs, samples, failed))
        samples = [row._replace(used=row.used and row.subject not in failed) for row in samples]
        cohort = Cohort(subjects, samples, same, reference, warnings)
        failures = [
            *(f"{s.label}: {r}" for s, r in zip(samples, reads, strict=True) if isinstance(r, str)),
            *(f"{subject}: {error}" for subject, error in sorted(failed.items())),
        ]
        reused = sum(bool(job.entries) for job in jobs) - len(todo)
        return Outcome(cohort, write_cohort(staged, out_dir, cohort, name), failures, reused)


@contextmanager
def _made(folder: Path) -> Iterator[None]:
    """A new folder is removed again if nothing comes to be in it."""
    new = not folder.exists()
    if new:
        folder.mkdir(parents=True)
    try:
        yield
    finally:
        if new:
            with suppress(OSError):
                folder.rmdir()


def _method_files(method: Mapping[str, Any]) -> dict[str, list[Path]]:
    files = {key: value for key, value in method.items() if isinstance(value, list)}
    if method["profile"] not in (None, NO_PROFILE):
        files["profile"] = [Path(method["profile"])]
    return files


def _spread(
    work: Callable[[_Run, T], R],
    run: _Run,
    items: Sequence[T],
    threads: int,
    progress: Advance,
) -> list[R | str]:
    """Each item's result, or the message of its failure."""
    # With far more cores than items, each item in turn gets them all.
    workers = 1 if 2 * len(items) <= threads else min(threads, len(items))
    shared = work, replace(run, threads=threads if workers == 1 else 1)
    results: list[R | str] = []
    progress(0, len(items))
    with suppress(GlsAirrError):
        for result in ordered_map(_guarded, shared, items, workers):
            results.append(result)
            progress(len(results), len(items))
    # A worker was killed, most likely for want of memory. The rest get the machine to themselves.
    for item in items[len(results) :]:
        try:
            results += ordered_map(_guarded, shared, [item], 2)
        except GlsAirrError as error:
            results.append(str(error))
        progress(len(results), len(items))
    return results


def _guarded(shared: tuple[Callable[[_Run, T], R], _Run], item: T) -> R | str:
    work, run = shared
    try:
        return work(run, item)
    except GlsAirrError as error:
        message = str(error)
    except MemoryError:
        message = "out of memory"
    except Exception as error:
        message = f"{type(error).__name__}: {error}"
    finally:
        unfinished.note_delivery(False)
    return message.replace(f"{run.store.scratch}{os.sep}", "")


def _read(run: _Run, entry: Entry) -> _Read:
    paths, mates = flattened([entry])
    # How the parts of a table are packed depends on the other subjects' rows.
    digests = [content_digest(path, unpack=run.store.scratch in path.parents) for path in paths]
    key = key_of(run.method_key, entry.sample, digests, [path.name for path in paths], mates)
    if (found := run.store.fingerprint(key)) is None:
        with open_reads(paths, run.reference, run.threads, mates) as source:
            sample = read_sample(source, run.reference, run.settings.reads, run.threads)
        found = fingerprint(entry.sample, sample.fates, tally(sample, run.settings.clones))
        run.store.keep_fingerprint(key, found)
    return _Read(key, found)


def _judged(
    entries: Sequence[Entry], reads: Sequence[_Read | str], reference: Reference, keep_flagged: bool
) -> tuple[list[SampleRow], Floats]:
    prints = [
        read.fingerprint if isinstance(read, _Read) else Fingerprint(entry.sample, 0, 0, {})
        for entry, read in zip(entries, reads, strict=True)
    ]
    verdicts, evidence = judge_samples(prints, [e.subject for e in entries], is_inbred(reference))
    rows = [
        SampleRow(entry.subject, one, verdict, keep_flagged or not verdict.flagged)
        if isinstance(read, _Read)
        else SampleRow(entry.subject, one, Verdict(UNKNOWN, "", f"it failed: {read}"), False)
        for entry, read, one, verdict in zip(entries, reads, prints, verdicts, strict=True)
    ]
    return rows, evidence.same


def _own(samples: Sequence[SampleRow], subject: str) -> list[SampleRow]:
    return [row for row in samples if row.subject == subject]


def _jobs(
    entries: Sequence[Entry],
    reads: Sequence[_Read | str],
    samples: Sequence[SampleRow],
    folders: Mapping[str, str],
) -> Iterator[_Job]:
    for subject in dict.fromkeys(entry.subject for entry in entries):
        own = [i for i, entry in enumerate(entries) if entry.subject == subject]
        used = [i for i in own if samples[i].used]
        warnings = [_remark(samples[i]) for i in own if i not in used or samples[i].verdict.flagged]
        key = key_of(subject, [reads[i][0] for i in used], warnings)
        yield _Job(subject, folders[subject], key, [entries[i] for i in used], warnings)


def _remark(row: SampleRow) -> str:
    """For the subject's own report."""
    fate = "is flagged, but was kept" if row.used else "was left out of this genotype"
    return f"The sample {row.fingerprint.name} {fate}: {row.verdict.reason.rstrip('.')}."


def _infer(run: _Run, job: _Job) -> str:
    if not run.store.has_subject(job.folder, job.key):
        paths, mates = flattened(job.entries)
        written = run.store.scratch / "new" / job.folder
        infer_germline(
            paths,
            written,
            sample_name=job.subject,
            warnings=job.warnings,
            mates=mates,
            threads=run.threads,
            **run.method,
        )
        run.store.keep_subject(job.folder, job.key, written)
    return ""


def _subjects(
    run: _Run, jobs: Sequence[_Job], samples: Sequence[SampleRow], failed: Mapping[str, str]
) -> Iterator[Subject]:
    read = result_reader(run.reference)
    for job in jobs:
        unused = [row for row in _own(samples, job.subject) if not row.used]
        if job.entries and job.subject not in failed:
            note = f"without {some_of([row.fingerprint.name for row in unused])}" * bool(unused)
            folder = run.store.folder(job.folder)
            yield Subject(job.subject, INFERRED, note, folder, read(folder))
            continue
        run.store.drop_subject(job.folder)
        if job.entries:
            yield Subject(job.subject, FAILED, failed[job.subject])
        elif any(row.verdict.flagged for row in unused):
            note = "no sample is left that is surely its own; --keep-flagged would use them"
            yield Subject(job.subject, LEFT_OUT, note)
        else:
            yield Subject(job.subject, FAILED, unused[0].verdict.reason)
