"""summarise-cohort: folders of finished results in, the cohort's files out."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from threadpoolctl import threadpool_limits

from gls_airr.cohort.cohort import INFERRED, LEFT_OUT, Cohort, SampleRow, Subject
from gls_airr.cohort.report import COHORT_FILES, write_cohort
from gls_airr.cohort.results import Result, result_reader, saved_fingerprints
from gls_airr.cohort.wording import some_of
from gls_airr.errors import InputError, UsageError
from gls_airr.formats.staging import staged_directory
from gls_airr.germline import Reference
from gls_airr.inference.fingerprints.verdicts import is_inbred, judge_samples
from gls_airr.progress import Stage


def summarise_cohort(
    folders: Mapping[str, Path],
    out_dir: Path,
    reference: Reference,
    name: str = "",
    keep_flagged: bool = False,
    inputs: Sequence[Path] = (),
    progress: Callable[[str], None] = lambda _: None,
) -> tuple[Cohort, list[str]]:
    """`folders` are by subject. Returns the cohort and its warnings."""
    seen: set[Path] = set()
    for folder in folders.values():
        if folder.resolve() in seen:
            raise InputError(folder, "is given twice; a subject counts once")
        seen.add(folder.resolve())
    if out_dir.resolve() in seen:
        raise UsageError(f"the output {out_dir} would overwrite a subject's results")
    with threadpool_limits(1), staged_directory(out_dir, COHORT_FILES, inputs) as staged:
        read = result_reader(reference)
        results: dict[str, Result] = {}
        reading = Stage(progress, "Reading", "subjects")
        for subject, folder in folders.items():
            reading(len(results), len(folders))
            results[subject] = read(folder)
        progress("Comparing the samples")
        owners, prints = zip(
            *((s, one) for s in folders for one in saved_fingerprints(folders[s], results[s])),
            strict=True,
        )
        verdicts, evidence = judge_samples(prints, owners, is_inbred(reference))
        samples = [SampleRow(*row, True) for row in zip(owners, prints, verdicts, strict=True)]
        subjects = []
        for subject, folder in folders.items():
            own = (row for row in samples if row.subject == subject)
            flagged = some_of([row.fingerprint.name for row in own if row.verdict.flagged])
            note = f"its genotype holds the flagged {flagged}; infer it again without that"
            if flagged and not keep_flagged:
                subjects.append(Subject(subject, LEFT_OUT, note, folder))
            else:
                subjects.append(
                    Subject(subject, INFERRED, flagged and note, folder, results[subject])
                )
        cohort = Cohort(subjects, samples, evidence.same, reference)
        progress("Writing the report")
        return cohort, write_cohort(staged, out_dir, cohort, name)
