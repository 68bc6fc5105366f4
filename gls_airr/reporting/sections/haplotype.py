"""The haplotypes, as a section of the report and as files of their own."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from gls_airr.inference.haplotype.linkage import SURE
from gls_airr.inference.haplotype.placements import (
    CHROMOSOMES,
    DELETED,
    Haplotype,
    write_haplotypes,
)
from gls_airr.reporting.drawing.document import (
    Block,
    Document,
    Facts,
    Heading,
    Paragraph,
    Plots,
    Section,
)
from gls_airr.reporting.drawing.haplotype_picture import KEY, haplotype_picture
from gls_airr.reporting.drawing.pdf_pages import write_pdf
from gls_airr.reporting.wording import counted, listed, percent, printable
from gls_airr.version import __version__

HAPLOTYPE_FILES = ("haplotype.tsv", "haplotype.pdf")

_HOW_TO_READ = (
    "V, D and J of a rearrangement come from one chromosome, so a gene with two alleles, an "
    "anchor, sorts the others. Anchors are in bold. 28:1 means that 28 of the allele's clones have "
    f"an anchor of chromosome 1, and 1 of chromosome 2. Each placement has a probability of {SURE} "
    "or more. A gene that is not expressed may be deleted, or have a silent allele. The "
    "chromosomes' numbers are arbitrary, and differ between loci."
)


def write_haplotype_files(directory: Path, haplotypes: Sequence[Haplotype], name: str) -> None:
    """Write each of HAPLOTYPE_FILES."""
    write_haplotypes(directory / "haplotype.tsv", haplotypes)
    sections = [haplotype_section(haplotypes)]
    document = Document("Haplotypes", printable(name).strip(), f"gls-airr {__version__}", sections)
    write_pdf(directory / "haplotype.pdf", document)


def haplotype_section(haplotypes: Sequence[Haplotype]) -> Section:
    blocks = [block for haplotype in haplotypes for block in _locus(haplotype)]
    if any(haplotype.anchors for haplotype in haplotypes):
        blocks.append(Paragraph(_HOW_TO_READ, "note"))
    return Section("Chromosomes", "haplotypes", blocks)


def in_brief(haplotype: Haplotype) -> str:
    if not haplotype.anchors:
        return f"{haplotype.locus} is not phased: {haplotype.why_unphased}."
    alleles = [p for p in haplotype.placements if p.finding]
    placed = len({p.finding for p in alleles if p.chromosome})
    deleted = len({p.gene for p in haplotype.placements if p.status == DELETED})
    gone = f"; {counted(deleted, 'gene')} deleted from one or both chromosomes" * bool(deleted)
    return (
        f"{haplotype.locus}: {placed} of {counted(len({p.finding for p in alleles}), 'allele')} "
        f"phased{gone}."
    )


def _locus(haplotype: Haplotype) -> Iterator[Block]:
    yield Heading(haplotype.locus, f"haplotype-{haplotype.locus}")
    order = (
        " Genes run from J outward."
        if haplotype.ordered
        else " The order of its genes is not known."
    )
    text = in_brief(haplotype).removeprefix(f"{haplotype.locus}: ")
    yield Paragraph(text + order * bool(haplotype.anchors))
    if haplotype.anchors:
        yield KEY
        yield Plots(haplotype_picture(haplotype))
    if facts := [(label, text) for label, text in _facts(haplotype) if text]:
        yield Facts(facts)


def _facts(haplotype: Haplotype) -> Iterator[tuple[str, str]]:
    anchors = [f"{anchor.name} ({percent(anchor.error)})" for anchor in haplotype.anchors]
    yield "Anchors (error rates)", listed(anchors)
    first, second = (
        [p.gene for p in haplotype.placements if p.status == DELETED and p.chromosome == side]
        for side in CHROMOSOMES
    )
    yield "Deleted from 1", ", ".join(gene for gene in first if gene not in second)
    yield "Deleted from 2", ", ".join(gene for gene in second if gene not in first)
    yield "Deleted from both", ", ".join(gene for gene in first if gene in second)
    doubled = (f"{p.gene} on {p.chromosome}" for p in haplotype.placements if p.duplicated)
    yield "Duplicated", ", ".join(dict.fromkeys(doubled))
    twins = (" or ".join((p.gene, *p.twins)) for p in haplotype.placements if p.twins)
    yield "Twins, not told apart", "; ".join(dict.fromkeys(twins))
