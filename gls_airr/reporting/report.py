"""The report and the standard exports of one genotype."""

import re
from collections.abc import Sequence
from itertools import takewhile
from pathlib import Path

from gls_airr.germline import Reference
from gls_airr.inference.genotype import Genotype
from gls_airr.inference.haplotype.phasing import infer_haplotypes
from gls_airr.inference.haplotype.placements import Haplotype
from gls_airr.inference.masks.library import as_judged
from gls_airr.inference.sample import Sample
from gls_airr.loci import LOCUS
from gls_airr.reporting.drawing.document import Document
from gls_airr.reporting.drawing.html_page import write_html
from gls_airr.reporting.drawing.pdf_pages import write_pdf
from gls_airr.reporting.evidence.census import Census, clone_options, take_censuses
from gls_airr.reporting.evidence.profile_use import profile_use
from gls_airr.reporting.evidence.sensitivity import Sensitivity
from gls_airr.reporting.exports.airr import write_genotype_set, write_germline_set
from gls_airr.reporting.exports.ogrdb import write_ogrdb_genotype
from gls_airr.reporting.sections.allele import AlleleEvidence, rejected_section
from gls_airr.reporting.sections.genotype import genotype_section
from gls_airr.reporting.sections.haplotype import haplotype_section
from gls_airr.reporting.sections.methods import methods_section
from gls_airr.reporting.sections.overview import overview_section
from gls_airr.reporting.sections.sample import sample_section
from gls_airr.reporting.sections.table import table_section
from gls_airr.reporting.wording import listed, printable
from gls_airr.version import __version__

REPORT_FILES = (
    *("report.html", "report.pdf"),
    *("genotype.airr.json", "germline_set.airr.json", "ogrdb_genotype.csv"),
)

_UNNAMED = "sample"
_EXTENSIONS = re.compile(
    r"(\.(airr|tsv|csv|tab|txt|dat|fasta|fa|fna|fas|fastq|fq|sam|bam|gb|gbk|json|parquet|xlsx))*"
    r"(\.(tar|zip|txz|tgz))?(\.(gz|bz2|xz|zst))?$",
    re.IGNORECASE,
)


def default_sample_name(paths: Sequence[Path]) -> str:
    """The file's name less its extensions, or the words that all the files begin with."""
    files = [path for path in paths if str(path) != "-" and path.parts[:2] != ("/", "dev")]
    names = list(dict.fromkeys(_EXTENSIONS.sub("", path.name) for path in files))
    if len(names) < 2:
        return "".join(names) or _UNNAMED
    words = zip(*(re.findall(r"[-_. ]*[^-_. ]+", name) for name in names), strict=False)
    shared = [same[0] for same in takewhile(lambda same: len(set(same)) == 1, words)]
    return "".join(shared) or f"{names[0]} and {len(names) - 1} more"


def write_report(
    directory: Path,
    sample: Sample,
    reference: Reference,
    genotype: Genotype,
    sample_name: str,
    haplotypes: Sequence[Haplotype] | None = None,
) -> None:
    """Write each of REPORT_FILES. The haplotypes are inferred here unless they are given."""
    name = printable(sample_name).strip() or _UNNAMED
    sample = as_judged(sample, genotype.summary.get("options", {}))
    censuses = take_censuses(sample, genotype)
    if haplotypes is None:
        haplotypes = infer_haplotypes(sample, genotype, clone_options(genotype.summary))
    document = _compose(sample, reference, genotype, censuses, haplotypes, name)
    write_html(directory / "report.html", document)
    write_pdf(directory / "report.pdf", document)
    write_genotype_set(directory / "genotype.airr.json", genotype, reference, name, haplotypes)
    write_germline_set(directory / "germline_set.airr.json", genotype, reference, name)
    write_ogrdb_genotype(directory / "ogrdb_genotype.csv", censuses.values())


def _compose(
    sample: Sample,
    reference: Reference,
    genotype: Genotype,
    censuses: dict[str, Census],
    haplotypes: Sequence[Haplotype],
    name: str,
) -> Document:
    evidence = AlleleEvidence(genotype, censuses, haplotypes)
    profile = profile_use(genotype.summary)
    sensitivities = {
        locus: Sensitivity(census, bool(profile and profile.served(locus)))
        for locus, census in censuses.items()
    }
    sections = [
        overview_section(genotype, censuses, evidence, sensitivities),
        genotype_section(genotype, reference, censuses),
        haplotype_section(haplotypes),
        evidence.section(),
        rejected_section(genotype),
        table_section(censuses, evidence, sensitivities),
        sample_section(sample.fates, censuses, sensitivities),
        methods_section(genotype, reference, censuses),
    ]
    receptors = listed(list(dict.fromkeys(LOCUS[locus].receptor for locus in censuses)))
    title = f"{receptors[0].upper()}{receptors[1:]} germline genotype"
    return Document(title, name, f"gls-airr {__version__}", sections)
