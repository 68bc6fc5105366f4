"""The cohort's report, and the writing of all the cohort's files."""

import os
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from urllib.parse import quote

from gls_airr.cohort.alleles import CohortAllele, cohort_alleles
from gls_airr.cohort.cohort import FAILED, LEFT_OUT, Cohort, Subject
from gls_airr.cohort.exports import EXPORTS, write_exports
from gls_airr.cohort.genotype_section import genotype_section, novel_section
from gls_airr.cohort.sample_section import identity_section, quality_section
from gls_airr.cohort.tables import TABLES, write_tables
from gls_airr.cohort.wording import folded, linked, some_of
from gls_airr.inference.fingerprints.verdicts import MIXTURE, SWAP, UNKNOWN
from gls_airr.reporting.drawing.document import Document, Facts, Figures, Paragraph, Section
from gls_airr.reporting.drawing.html_page import write_html
from gls_airr.reporting.wording import counted, plural, printable, sentence
from gls_airr.version import __version__

COHORT_FILES = (*TABLES, *EXPORTS, "report.html")


def write_cohort(folder: Path, final: Path, cohort: Cohort, name: str) -> list[str]:
    """Write each of COHORT_FILES, with links that will work from `final`. Returns the warnings."""
    name = printable(name).strip() or "cohort"
    alleles = cohort_alleles(cohort.results)
    warnings = list(_warnings(cohort, alleles))
    write_tables(folder, cohort, alleles)
    write_exports(folder, cohort, alleles, name)
    pages = {subject.name: _page(subject, final) for subject in cohort.subjects}
    sections = [
        _overview(cohort, alleles, warnings),
        identity_section(cohort),
        novel_section(alleles, pages),
        genotype_section(cohort, alleles),
        quality_section(cohort),
        _subjects(cohort, pages),
    ]
    document = Document("Germline genotypes of a cohort", name, f"gls-airr {__version__}", sections)
    write_html(folder / "report.html", document)
    return warnings


def _warnings(cohort: Cohort, alleles: Sequence[CohortAllele]) -> Iterator[str]:
    yield from cohort.warnings
    for identity, kind in ((SWAP, "Not from the subject on the label"), (MIXTURE, "Mixed")):
        for used, fate in ((False, "Left out of the subject's"), (True, "Still in the subject's")):
            rows = [r for r in cohort.samples if (r.verdict.identity, r.used) == (identity, used)]
            if rows:
                yield f"{kind}: {some_of([row.label for row in rows])}. {fate} genotype."
    for status, fate in ((FAILED, "Failed"), (LEFT_OUT, "Left out of the cohort's alleles")):
        if names := [subject.name for subject in cohort.subjects if subject.status == status]:
            yield f"{fate}: {some_of(names)}. The table of subjects says why."
    if unsure := [row.label for row in cohort.samples if row.verdict.identity == UNKNOWN]:
        yield f"Could not be checked: {some_of(unsure)}. The table of identities says why."
    if suspects := [each.name for each in alleles if each.suspect]:
        yield (
            f"Novel, yet in nearly everyone: {some_of(suspects)}. A primer or another artefact of "
            "the library looks like this, and so does a common allele that the reference lacks."
        )


def _overview(cohort: Cohort, alleles: Sequence[CohortAllele], warnings: Sequence[str]) -> Section:
    novel = [each for each in alleles if each.finding.novel]
    flagged = sum(row.verdict.flagged for row in cohort.samples)
    figures = [
        (f"{len(cohort.results):,} of {len(cohort.subjects):,}", "subjects genotyped"),
        (f"{flagged:,} of {len(cohort.samples):,}", "samples flagged"),
        (f"{len(alleles):,}", plural(len(alleles), "allele")),
        (f"{len(novel):,}", f"novel {plural(len(novel), 'allele')}"),
        (f"{sum(len(each.carriers) > 1 for each in novel):,}", "of them in several subjects"),
    ]
    facts = Facts([("Reference", "; ".join(cohort.reference.sources))])
    blocks = [Paragraph(warning, "warning") for warning in warnings]
    return Section("Summary", "summary", [Figures(figures), *blocks, facts])


def _subjects(cohort: Cohort, pages: Mapping[str, str]) -> Section:
    pooled = Counter(row.subject for row in cohort.samples if row.used)
    rows = []
    for subject in cohort.subjects:
        figures, note = ["", "", ""], sentence(subject.note)
        if result := subject.result:
            called, warnings = result.genotype.called, result.genotype.summary["warnings"]
            counts = sum(result.clones.values()), len(called), sum(f.novel for f in called)
            figures = [f"{count:,}" for count in counts]
            note += f" Its report has {counted(len(warnings), 'warning')}." * bool(warnings)
        cells = subject.status, f"{pooled[subject.name]:,}", *figures, note.strip()
        rows.append((linked(subject.name, pages[subject.name]), *cells))
    rows.sort(key=lambda row: row[1] not in (FAILED, LEFT_OUT))
    columns = ("Subject", "Status", "Samples used", "Clones", "Alleles", "Novel", "Note")
    return Section("Subjects", "subjects", folded(columns, rows, range(2, 6), "subject"))


def _page(subject: Subject, final: Path) -> str:
    """The address of the subject's report as seen from `final`, or empty if it has none."""
    if subject.folder is None or not (page := subject.folder.resolve() / "report.html").is_file():
        return ""
    try:
        return quote(os.fsencode(Path(os.path.relpath(page, final.resolve())).as_posix()))
    except ValueError:
        # Windows has no relative path to another drive.
        return page.as_uri()
