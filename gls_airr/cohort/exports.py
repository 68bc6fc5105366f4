"""The cohort as AIRR files: a GenotypeSet for each subject, and a GermlineSet of all alleles."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from gls_airr.cohort.alleles import CohortAllele
from gls_airr.cohort.cohort import Cohort
from gls_airr.inference.genotype import Genotype
from gls_airr.reporting.exports.airr import genotype_set, germline_sets, write_records
from gls_airr.reporting.wording import counted

EXPORTS = ("genotype.airr.json", "germline_set.airr.json")


def write_exports(folder: Path, cohort: Cohort, alleles: Sequence[CohortAllele], name: str) -> None:
    names = {own.allele: each.finding.allele for each in alleles for own in each.carriers.values()}
    sets = []
    for subject, result in cohort.results.items():
        renamed = {f.allele: replace(f, allele=names[f.allele]) for f in result.genotype.called}
        haplotypes = [
            replace(
                haplotype,
                placements=tuple(
                    replace(p, finding=renamed[p.finding.allele]) if p.finding else p
                    for p in haplotype.placements
                ),
            )
            for haplotype in result.haplotypes
        ]
        genotype = replace(result.genotype, called=tuple(renamed.values()))
        sets.append(genotype_set(genotype, cohort.reference, subject, haplotypes))
    write_records(folder / EXPORTS[0], "GenotypeSet", sets)
    summary = next((result.genotype.summary for result in cohort.results.values()), {})
    pooled = Genotype(tuple(each.finding for each in alleles), (), summary)
    scope = counted(len(cohort.results), "subject")
    germlines = germline_sets(pooled, cohort.reference, name, scope)
    write_records(folder / EXPORTS[1], "GermlineSet", germlines)
