"""A profile from the files of finished runs."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from gls_airr.errors import GlsAirrError, InputError
from gls_airr.formats.sources import display_name
from gls_airr.germline import Reference
from gls_airr.inference.distant.rounds import adapted
from gls_airr.inference.genotype_tables import foreign_allele, read_genotype
from gls_airr.inference.profile.learning import MIN_LOAD, Subject, learn_profile, subject_sites
from gls_airr.inference.profile.sites import Profile
from gls_airr.inference.sample import read_sample
from gls_airr.inference.settings import Settings
from gls_airr.pairs.source import open_reads


class Result(NamedTuple):
    """One subject's files."""

    reads: Path
    genotype: Path

    @classmethod
    def in_folder(cls, folder: Path) -> "Result":
        result = cls(folder / "rearrangements.tsv.gz", folder / "genotype.tsv")
        if lacking := [path.name for path in result if not path.is_file()]:
            cause = f"is not a folder with {' and '.join(lacking)}"
            raise InputError(display_name(folder), f"{cause}; give one that infer-germline wrote")
        return result


def profile_of_results(
    results: Sequence[Result],
    reference: Reference,
    settings: Settings,
    threads: int = 1,
    progress: Callable[[str], None] = lambda _: None,
) -> Profile:
    seen: set[Path] = set()
    for result in results:
        if result.reads.resolve() in seen:
            raise InputError(display_name(result.reads), "is given twice; a subject counts once")
        seen.add(result.reads.resolve())
    # The small files first, so that a fault in one is found before any read is aligned.
    genotypes = [read_genotype(r.genotype, lambda f: foreign_allele(f, reference)) for r in results]

    def subjects() -> Iterator[Subject]:
        for number, (result, called) in enumerate(zip(results, genotypes, strict=True), 1):
            progress(f"Counting: subject {number:,} of {len(results):,}")
            with open_reads([result.reads], reference, threads) as source:
                sample = read_sample(source, reference, settings.reads, threads)
                sample = adapted(sample, source, threads=threads)
            alleles = [finding.allele for finding in called]
            if not {allele.locus for allele in alleles} & set(sample.repertoires):
                cause = f"has no allele of the loci in {sample.name}; is it that subject's?"
                raise InputError(display_name(result.genotype), cause)
            yield subject_sites(sample, alleles, settings)

    profile = learn_profile(subjects(), "learned")
    if not profile.sites:
        raise GlsAirrError(
            f"no clone has {MIN_LOAD} or more mutations, so there is nothing to learn; "
            "give the results of memory or class-switched cells"
        )
    return profile
