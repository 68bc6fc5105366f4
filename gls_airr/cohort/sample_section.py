"""The cohort report's account of the samples: whose they are, and how good."""

from collections.abc import Iterator

from gls_airr.cohort.cohort import Cohort, SampleRow
from gls_airr.cohort.grids import Row, grid, key, most_labelled
from gls_airr.cohort.tables import loci_of
from gls_airr.cohort.wording import folded
from gls_airr.inference.fingerprints.verdicts import DIFFERENT, MATCH, OK
from gls_airr.reporting.drawing.document import Block, Paragraph, Plots, Section
from gls_airr.reporting.drawing.shapes import INK, KNOWN, NOVEL, PAGE_WIDTH, PAPER, RULE, UNPROVEN
from gls_airr.reporting.wording import percent, sentence

_KEY = key(
    {
        KNOWN: "one person, as labelled",
        RULE: "two people, as labelled",
        NOVEL: "one subject, but the alleles differ",
        UNPROVEN: "two subjects, but the alleles agree",
        PAPER: "cannot tell",
    }
)


def identity_section(cohort: Cohort) -> Section:
    blocks: list[Block] = [
        Paragraph(
            "A person's V alleles are a fingerprint. Each sample is compared with every other, "
            "and searched for the alleles of a second person. A subject's only sample can be "
            "checked for a mixture, but not for its label.",
            "note",
        )
    ]
    doubted = sorted(
        (row for row in cohort.samples if row.verdict.reason), key=lambda r: not r.verdict.flagged
    )
    rows = [
        (
            row.label,
            row.verdict.identity,
            row.verdict.best_match,
            "yes" if row.used else "no",
            sentence(row.verdict.reason),
        )
        for row in doubted
    ]
    columns = ("Sample", "Identity", "Best match", "In the genotype", "Why")
    blocks += folded(columns, rows, (), "remark") if rows else [Paragraph("Every sample is ok.")]
    return Section("Identity", "identity", [*blocks, *_matrix(cohort)])


def _matrix(cohort: Cohort) -> Iterator[Block]:
    samples, room = cohort.samples, most_labelled(PAGE_WIDTH)
    urgent = [row for row in samples if row.verdict.flagged]
    names = [n for r in urgent for n in (r.subject, r.verdict.best_match, r.verdict.guest)]
    names += [row.subject for row in samples if row.verdict.identity != OK]
    everyone = [row.subject for row in samples]
    wanted = everyone if len(samples) <= room else names + everyone
    rank = {name: i for i, name in enumerate(dict.fromkeys(wanted))}
    shown = sorted(range(len(samples)), key=lambda i: rank[samples[i].subject])[:room]
    if len(samples) > room:
        yield Paragraph(
            f"This shows {room} of the {len(samples):,} samples, those in doubt and their matches "
            "first. identity.tsv has them all.",
            "note",
        )
    rows = [
        Row(
            samples[i].label,
            [_colour(samples[i], samples[j], cohort.same[i, j]) for j in shown],
            NOVEL if samples[i].verdict.flagged else INK,
        )
        for i in shown
    ]
    yield _KEY
    yield Plots([grid(rows, [row.label for row in rows], PAGE_WIDTH, "Samples against samples")])


def _colour(first: SampleRow, second: SampleRow, odds: float) -> str:
    if first.subject == second.subject:
        return KNOWN if odds > MATCH else NOVEL if odds < -DIFFERENT else ""
    return UNPROVEN if odds > 2 * MATCH else RULE if odds < -DIFFERENT else ""


def quality_section(cohort: Cohort) -> Section:
    loci = loci_of(cohort)
    columns = ["Sample", "Identity", "Records", "Used"]
    columns += [f"{locus} {figure}" for locus in loci for figure in ("clones", "mutations")]
    rows = []
    for row in cohort.samples:
        sample = row.fingerprint
        used = percent(sample.used / sample.records) if sample.records else ""
        cells = [row.label, row.verdict.identity, f"{sample.records:,}", used]
        for own in map(sample.loci.get, loci):
            cells += [f"{own.clones:,}", f"{own.median_mutations:g}"] if own else ["", ""]
        rows.append(cells)
    note = "Mutations are the median for a clone's V. Clones with few give the surest alleles."
    tables = folded(columns, rows, range(2, len(columns)), "sample")
    return Section("Samples", "samples", [Paragraph(note, "note"), *tables])
