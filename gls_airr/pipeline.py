"""The whole method: reads in, and a genotype or a folder of results out."""

import logging
from collections.abc import Callable, Iterable, Sequence
from dataclasses import fields, is_dataclass
from functools import partial
from pathlib import Path
from typing import NamedTuple

from threadpoolctl import threadpool_limits

from gls_airr.alignment.annotate import write_rearrangements
from gls_airr.formats.records import RecordSource
from gls_airr.formats.staging import staged_directory
from gls_airr.germline import Reference
from gls_airr.inference.d_alleles.genotyping import personal_d_set
from gls_airr.inference.distant.rounds import adapted
from gls_airr.inference.fingerprints.files import check_files
from gls_airr.inference.genotype_tables import write_alleles, write_candidates, write_genotype
from gls_airr.inference.haplotype.feedback import phase_warnings
from gls_airr.inference.haplotype.phasing import infer_haplotypes
from gls_airr.inference.haplotype.placements import Haplotype, haplotype_rows
from gls_airr.inference.masks.library import as_judged
from gls_airr.inference.method import genotype_sample
from gls_airr.inference.personal_set import personal_reference
from gls_airr.inference.profile.files import NO_PROFILE, choose_profile
from gls_airr.inference.refine.genotyping import Model
from gls_airr.inference.sample import Sample, read_sample
from gls_airr.inference.settings import Settings
from gls_airr.inference.summary import write_summary
from gls_airr.inputs import FileName, FileNames, Reads, opened, paths_of
from gls_airr.options import check_ranges
from gls_airr.progress import Stage
from gls_airr.reference.loading import load_reference
from gls_airr.reporting.report import REPORT_FILES, default_sample_name, write_report
from gls_airr.reporting.sections.haplotype import HAPLOTYPE_FILES, write_haplotype_files
from gls_airr.result import Result
from gls_airr.workers import alongside

_FILES = (
    *("v_alleles.fasta", "v_alleles_gapped.fasta", "d_alleles.fasta", "j_alleles.fasta"),
    *("genotype.tsv", "candidates.tsv", "rearrangements.tsv.gz", "summary.json"),
    *HAPLOTYPE_FILES,
    *REPORT_FILES,
)

_log = logging.getLogger(__name__)


class _Run(NamedTuple):
    sample: Sample
    result: Result
    haplotypes: Sequence[Haplotype]


def infer_genotype(
    reads: Reads,
    *,
    species: str = "human",
    reference: FileNames = (),
    profile: FileName | None = None,
    catalogue: FileNames = (),
    settings: Settings | None = None,
    threads: int = 1,
    progress: Callable[[str], None] = lambda _: None,
) -> Result:
    """Infer one subject's genotype, and write no file.

    Args:
        reads: one path, several, or a pandas DataFrame with a `sequence` column.
        species: the bundled germline set, as for --species.
        reference: FASTA or GermlineSet files, which replace the bundled segments that they hold.
        profile: a file from `learn-profile`, or "none". By default, the species' own.
        catalogue: FASTA files of alleles seen elsewhere, in which novel alleles are looked up.
        settings: which reads and steps are used, and their thresholds.
        threads: processor cores to use.
        progress: called with a line of text as the work goes on.

    Raises:
        GlsAirrError: the input is at fault. Its text is the message for the user.
    """
    settings = _checked(settings)
    known = load_reference(species, paths_of(reference), paths_of(catalogue))
    model = Model(choose_profile(profile, species))
    with threadpool_limits(1), opened(reads, known, threads, progress) as source:
        return _infer(source, known, model, settings, threads, progress).result


def infer_germline(
    reads: FileNames,
    out_dir: FileName,
    *,
    species: str = "human",
    reference: FileNames = (),
    settings: Settings | None = None,
    sample_name: str = "",
    threads: int = 1,
    progress: Callable[[str], None] = lambda _: None,
    immcantation: bool = False,
    profile: FileName | None = None,
    warnings: Iterable[str] = (),
    rearrangements: bool = True,
    catalogue: FileNames = (),
    organism: str = "",
    mates: Sequence[Sequence[int]] = (),
) -> Result:
    """Infer one subject's genotype, and write what `infer-germline` writes.

    It takes the arguments of `infer_genotype`, with `reads` as paths, and these.

    Args:
        out_dir: the folder for the results.
        sample_name: for the report. By default, the file's.
        immcantation: write the rearrangements as Change-O and TIgGER need them.
        warnings: the caller's own, which come first in the summary and the report.
        rearrangements: whether to write the table of annotated reads.
        organism: the species' scientific name, for the exports.
        mates: the indexes in `reads` of files that must be R1 and R2. Others are recognised.
    """
    paths, references, catalogues = map(paths_of, (reads, reference, catalogue))
    settings = _checked(settings)
    profiles = [] if profile is None or profile == NO_PROFILE else [Path(profile)]
    inputs = [*paths, *references, *profiles, *catalogues]
    with threadpool_limits(1), staged_directory(Path(out_dir), _FILES, inputs) as out:
        known = load_reference(species, references, catalogues, organism)
        model = Model(choose_profile(profile, species))
        with opened(paths, known, threads, progress, mates) as source:
            run = _infer(source, known, model, settings, threads, progress, warnings)
            progress("Writing the report")
            name = sample_name or default_sample_name(paths)
            result, fates, places = run.result, run.sample.fates, run.sample.places
            cores = threads if rearrangements else 1
            with alongside(partial(_write_results, out, run, known, name), cores):
                # The reads' rows make room for the text of those that have copies.
                del run
                if rearrangements:
                    write_rearrangements(
                        source,
                        personal_reference(known, result),
                        out / "rearrangements.tsv.gz",
                        compress=True,
                        fates=fates,
                        places=places,
                        threads=threads,
                        progress=Stage(progress, "Annotating", "records").begin(),
                        immcantation=immcantation,
                    )
    return result


def _infer(
    source: RecordSource,
    known: Reference,
    model: Model,
    settings: Settings,
    threads: int,
    progress: Callable[[str], None],
    warnings: Iterable[str] = (),
) -> _Run:
    aligning = Stage(progress, "Aligning", "records", estimated=True).begin()
    sample = read_sample(source, known, settings.reads, threads, aligning)
    if settings.refine:
        sample = adapted(sample, source, model.profile, threads, progress)
    sample.warnings[:0] = warnings
    inferring = Stage(progress, "Inferring the alleles").begin()
    fingerprints = check_files(sample, settings.clones)
    genotype = genotype_sample(
        sample, known, settings, model=model, d_alleles=True, progress=inferring
    )
    genotype.summary["samples"] = fingerprints
    progress("Phasing")
    summary = genotype.summary
    haplotypes = infer_haplotypes(as_judged(sample, summary["options"]), genotype, settings.clones)
    summary["warnings"] += phase_warnings(haplotypes)
    _log.info("%s: %s", sample.name, summary["account"])
    for warning in summary["warnings"]:
        _log.warning("%s", warning)
    rows = haplotype_rows(haplotypes)
    return _Run(
        sample, Result(genotype.called, genotype.candidates, summary, known, rows), haplotypes
    )


def _write_results(out: Path, run: _Run, known: Reference, name: str) -> None:
    sample, genotype, haplotypes = run
    write_alleles(out / "v_alleles.fasta", genotype.alleles("V"))
    write_alleles(out / "v_alleles_gapped.fasta", genotype.alleles("V"), gapped=True)
    write_alleles(out / "d_alleles.fasta", personal_d_set(known, genotype))
    write_alleles(out / "j_alleles.fasta", genotype.alleles("J"))
    write_genotype(out / "genotype.tsv", genotype.called)
    write_candidates(out / "candidates.tsv", genotype.candidates)
    write_summary(out / "summary.json", genotype.summary)
    write_haplotype_files(out, haplotypes, name)
    write_report(out, sample, known, genotype, name, haplotypes)


def _checked(settings: Settings | None) -> Settings:
    settings = settings or Settings()
    for item in fields(settings):
        if is_dataclass(options := getattr(settings, item.name)):
            check_ranges(options)
    return settings
