"""The cohort's tables."""

import math
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from gls_airr.cohort.alleles import CohortAllele, deletions
from gls_airr.cohort.cohort import Cohort, SampleRow
from gls_airr.formats.tables import write_table
from gls_airr.germline import LOCI, name_order
from gls_airr.loci import SEGMENTS
from gls_airr.reporting.wording import printable

MULTIQC = "gls_airr_mqc.tsv"
TABLES = (
    *("samples.tsv", "subjects.tsv", "identity.tsv"),
    *("alleles.tsv", "presence.tsv", "deletions.tsv", MULTIQC),
)
SUSPECT = "in nearly everyone"

_ALLELE_COLUMNS = (
    *("allele", "gene", "locus", "segment", "novel", "carriers", "judged", "frequency", "clones"),
    *(
        "confidence",
        "subjects",
        "possible_in",
        "ambiguous_in",
        "other_names",
        "warning",
        "sequence",
    ),
)
_MULTIQC_HEADER = """\
# id: gls_airr
# section_name: Germline genotypes
# description: Each sample's identity and clones, from gls-airr.
# plot_type: table
# pconfig:
#   no_violin: true
"""


def write_tables(folder: Path, cohort: Cohort, alleles: Sequence[CohortAllele]) -> None:
    loci = loci_of(cohort)
    _write(folder / "samples.tsv", [_sample(row, loci) for row in cohort.samples])
    _write(folder / "subjects.tsv", _subjects(cohort))
    labels = [row.label for row in cohort.samples]
    powers = np.rint(cohort.same / math.log(10)).astype(int)
    rows = ([label, *row.tolist()] for label, row in zip(labels, powers, strict=True))
    write_table(folder / "identity.tsv", ["sample", *labels], rows)
    write_table(folder / "alleles.tsv", _ALLELE_COLUMNS, map(_allele, alleles))
    subjects = list(cohort.results)
    write_table(
        folder / "presence.tsv",
        ["allele", *subjects],
        (
            [each.name, *(int(s in each.carriers) if s in each.judged else None for s in subjects)]
            for each in alleles
        ),
    )
    deleted = deletions(cohort.results)
    write_table(
        folder / "deletions.tsv",
        ["locus", "gene", "subject_id", "chromosomes"],
        (
            [*gene, *item]
            for gene in sorted(deleted, key=lambda gene: (gene[0], name_order(gene[1])))
            for item in deleted[gene].items()
        ),
    )
    _write_multiqc(folder / MULTIQC, cohort)


def loci_of(cohort: Cohort) -> list[str]:
    return [one for one in LOCI if any(one in row.fingerprint.loci for row in cohort.samples)]


def _write(path: Path, rows: Sequence[dict[str, object]]) -> None:
    write_table(path, list(rows[0]), (row.values() for row in rows))


def _sample(row: SampleRow, loci: Sequence[str]) -> dict[str, object]:
    verdict = row.verdict
    return {
        "subject_id": row.subject,
        "sample_id": row.fingerprint.name,
        "identity": verdict.identity,
        "best_match": verdict.best_match,
        "in_genotype": row.used,
        "mixed_share": verdict.guest_share or None,
        "mixed_with": verdict.guest,
        "reason": verdict.reason,
        **_quality(row, loci),
    }


def _quality(row: SampleRow, loci: Sequence[str]) -> dict[str, object]:
    sample = row.fingerprint
    figures: dict[str, object] = {"records": sample.records, "used": sample.used}
    for locus in loci:
        own = sample.loci.get(locus)
        figures[f"{locus}_clones"] = own.clones if own else 0
        figures[f"{locus}_median_mutations"] = own.median_mutations if own else None
    return figures


def _subjects(cohort: Cohort) -> list[dict[str, object]]:
    rows: list[dict[str, object]] = []
    for subject in cohort.subjects:
        genotype = subject.result and subject.result.genotype
        counts = {
            f"{name.lower()}_alleles": genotype and len(genotype.alleles(name)) for name in SEGMENTS
        }
        rows.append(
            {
                "subject_id": subject.name,
                "status": subject.status,
                "folder": subject.folder and subject.folder.name,
                **counts,
                "novel": genotype and sum(finding.novel for finding in genotype.called),
                "warnings": genotype and len(genotype.summary["warnings"]),
                "note": subject.note,
            }
        )
    return rows


def _allele(each: CohortAllele) -> list[object]:
    finding, allele = each.finding, each.finding.allele
    ambiguous = [subject for subject, own in each.carriers.items() if own.ambiguous_with]
    lists: Iterable[Iterable[str]] = each.carriers, each.possible, ambiguous, each.other_names
    return [
        *(allele.name, allele.gene, allele.locus, allele.segment, finding.novel),
        *(len(each.carriers), len(each.judged), round(each.frequency, 4)),
        *(finding.evidence.clones, finding.confidence),
        *map(",".join, lists),
        SUSPECT if each.suspect else "",
        allele.sequence,
    ]


def _write_multiqc(path: Path, cohort: Cohort) -> None:
    """As custom content, which MultiQC finds by the end of the file's name."""
    loci = loci_of(cohort)
    rows = [
        {
            "Sample": _plain(row.label),
            "identity": row.verdict.identity,
            "best_match": _plain(row.verdict.best_match),
            **_quality(row, loci),
        }
        for row in cohort.samples
    ]
    _write(path, rows)
    path.write_bytes(_MULTIQC_HEADER.encode() + path.read_bytes())


def _plain(text: str) -> str:
    """MultiQC takes a line that starts with # for a setting, and a cell for HTML."""
    return printable(text).translate(str.maketrans('#<>&"', "_____"))
