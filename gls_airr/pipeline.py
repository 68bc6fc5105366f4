"""The whole method: files of reads in, a folder of results out."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import fields, is_dataclass, replace
from os import PathLike
from pathlib import Path

from threadpoolctl import threadpool_limits

from gls_airr.alignment.annotate import write_rearrangements
from gls_airr.errors import UsageError
from gls_airr.formats.records import RecordSource
from gls_airr.formats.staging import staged_directory
from gls_airr.germline import Reference, Ties
from gls_airr.inference.d_alleles.genotyping import add_d_alleles, personal_d_set
from gls_airr.inference.fingerprints.files import check_files
from gls_airr.inference.genotype import Finding, Genotype
from gls_airr.inference.genotype_tables import write_alleles, write_candidates, write_genotype
from gls_airr.inference.haplotype.feedback import phase_warnings
from gls_airr.inference.haplotype.phasing import infer_haplotypes
from gls_airr.inference.masks.library import as_judged
from gls_airr.inference.method import genotype_sample
from gls_airr.inference.profile.files import NO_PROFILE, choose_profile
from gls_airr.inference.refine.genotyping import Model
from gls_airr.inference.sample import read_sample
from gls_airr.inference.settings import Settings
from gls_airr.inference.summary import write_summary
from gls_airr.loci import D
from gls_airr.options import check_ranges
from gls_airr.reference.loading import load_reference
from gls_airr.reporting.haplotype_section import HAPLOTYPE_FILES, write_haplotype_files
from gls_airr.reporting.report import REPORT_FILES, default_sample_name, write_report

FileName = str | PathLike[str]

_FILES = (
    *("v_alleles.fasta", "v_alleles_gapped.fasta", "d_alleles.fasta", "j_alleles.fasta"),
    *("genotype.tsv", "candidates.tsv", "rearrangements.tsv.gz", "summary.json"),
    *HAPLOTYPE_FILES,
    *REPORT_FILES,
)


def infer_germline(
    reads: FileName | Iterable[FileName],
    out_dir: FileName,
    *,
    species: str = "human",
    reference: FileName | Iterable[FileName] = (),
    settings: Settings | None = None,
    sample_name: str = "",
    threads: int = 1,
    progress: Callable[[str], None] = lambda _: None,
    immcantation: bool = False,
    profile: FileName | None = None,
    warnings: Iterable[str] = (),
    rearrangements: bool = True,
) -> Genotype:
    """Infer one subject's genotype, and write what `infer-germline` writes.

    With `immcantation`, the rearrangements are written as Change-O and TIgGER need them. Without
    `rearrangements`, they are not written at all.
    `profile` is a file from `learn-profile`, or "none"; by default the species' own is used.
    `warnings` are the caller's own, and come first in the summary and the report.
    Raises GlsAirrError, with the message for the user, if the input is at fault.
    """
    paths, reference_paths = _paths(reads), _paths(reference)
    settings = settings or Settings()
    _check(settings, paths, threads)
    profile_paths = [] if profile is None or profile == NO_PROFILE else [Path(profile)]
    with (
        threadpool_limits(1),
        staged_directory(Path(out_dir), _FILES, [*paths, *reference_paths, *profile_paths]) as out,
        RecordSource(paths) as source,
    ):
        known = load_reference(species, reference_paths)
        model = Model(choose_profile(profile, species))
        sample = read_sample(
            source, known, settings.reads, threads, lambda n: progress(f"Aligning: {n:,} records")
        )
        sample.warnings[:0] = warnings
        progress("Inferring the alleles")
        fingerprints = check_files(sample, settings.clones)
        genotype = genotype_sample(sample, known, settings, model=model)
        genotype.summary["samples"] = fingerprints
        genotype = add_d_alleles(genotype, sample, known, settings)
        progress("Phasing")
        judged = as_judged(sample, genotype.summary["options"])
        haplotypes = infer_haplotypes(judged, genotype, settings.clones)
        genotype.summary["warnings"] += phase_warnings(haplotypes)
        write_alleles(out / "v_alleles.fasta", genotype.alleles("V"))
        write_alleles(out / "v_alleles_gapped.fasta", genotype.alleles("V"), gapped=True)
        write_alleles(out / "d_alleles.fasta", personal_d_set(known, genotype))
        write_alleles(out / "j_alleles.fasta", genotype.alleles("J"))
        write_genotype(out / "genotype.tsv", genotype.called)
        write_candidates(out / "candidates.tsv", genotype.candidates)
        write_summary(out / "summary.json", genotype.summary)
        progress("Writing the report")
        name = sample_name or default_sample_name(paths)
        write_haplotype_files(out, haplotypes, name)
        write_report(out, sample, known, genotype, name, haplotypes)
        if not rearrangements:
            return genotype
        progress("Annotating")
        write_rearrangements(
            source,
            personal_reference(known, genotype),
            out / "rearrangements.tsv.gz",
            compress=True,
            fates=sample.fates,
            threads=threads,
            progress=lambda n: progress(f"Annotating: {n:,} of {len(sample.fates):,} records"),
            immcantation=immcantation,
        )
    return genotype


def personal_reference(known: Reference, genotype: Genotype) -> Reference:
    """The called alleles, commonest first so that they win ties, and the rest where none is."""
    called = sorted(genotype.called, key=lambda finding: -finding.evidence.clones)
    replaced = {(finding.allele.locus, finding.allele.segment) for finding in called}
    others = [a for a in known.alleles if (a.locus, a.segment) not in replaced]
    d_set = personal_d_set(known, genotype)
    loci = {finding.allele.locus for finding in called}
    others = [a for a in others if a.kind is not D or a.locus not in loci]
    alleles = tuple(dict.fromkeys([*(finding.allele for finding in called), *others, *d_set]))
    return replace(known, alleles=alleles, ties={**known.ties, **_ties(known, called)})


def _ties(known: Reference, called: Sequence[Finding]) -> Ties:
    aliases = {allele.name: allele.aliases for allele in (*known.alleles, *known.nonfunctional)}
    return {
        f.allele.name: tuple(n for name in f.ambiguous_with for n in (name, *aliases.get(name, ())))
        for f in called
        if f.ambiguous_with
    }


def _paths(names: FileName | Iterable[FileName]) -> list[Path]:
    return [Path(names)] if isinstance(names, str | PathLike) else [Path(name) for name in names]


def _check(settings: Settings, paths: Sequence[Path], threads: int) -> None:
    if not paths or threads < 1:
        raise UsageError("give at least one file of reads, and at least one thread")
    for item in fields(settings):
        if is_dataclass(options := getattr(settings, item.name)):
            check_ranges(options)
