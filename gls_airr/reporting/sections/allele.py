"""The evidence for each novel or possible allele, and the candidates that were turned down."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from gls_airr.alignment.frames import Frame
from gls_airr.bases import Ints
from gls_airr.inference.ends.stretches import End
from gls_airr.inference.evidence import SiteEvidence
from gls_airr.inference.findings import CALLED, POSSIBLE, REJECTED, Finding
from gls_airr.inference.genotype import Genotype
from gls_airr.inference.haplotype.feedback import Feedback, feedback
from gls_airr.inference.haplotype.placements import Haplotype
from gls_airr.inference.naming import describe
from gls_airr.inference.refine.filters import MEANINGS
from gls_airr.inference.refine.parameters import Parameters
from gls_airr.inference.repertoire import blocks
from gls_airr.loci import LOCUS
from gls_airr.reporting.drawing.allele_charts import (
    FIT_KEY,
    SPREAD_KEY,
    SpreadCharts,
    accumulation_chart,
)
from gls_airr.reporting.drawing.document import (
    Bases,
    Block,
    Facts,
    Figures,
    Heading,
    Link,
    Paragraph,
    Plots,
    Section,
    Table,
)
from gls_airr.reporting.evidence.accumulation import accumulations
from gls_airr.reporting.evidence.census import Census
from gls_airr.reporting.evidence.changes import codon_change, hot_spot, region
from gls_airr.reporting.evidence.contrast import Contrast, contrast
from gls_airr.reporting.sections.sites import in_brief, site_blocks
from gls_airr.reporting.wording import counted, listed, percent, plural, probability, sentence

MOST_PLOTTED = 30
MOST_POSSIBLE_PLOTTED = 15
MOST_POSITIONS = 24
MOST_CANDIDATES = 50
_FEW_CANDIDATES = 10
# A plot of fewer clones shows nothing that the table does not.
_MIN_PLOTTED_CLONES = 3

_HOW_TO_READ = (
    "Two things tell an allele from hypermutation. Its changes are commoner in this subject than "
    "mutation makes them in other people. And it is there before any mutation, so the share of "
    "clones that have the whole allele is level, right to the left edge of its plot. A hot spot "
    "climbs from zero instead. Ralph and Matsen's plot follows for each changed position: there "
    "the allele's own changes count as mutations, so a real allele gives a step at their number, "
    "which is blurred if few clones are lightly mutated. Misfit is a fit's mean squared error, in "
    "standard errors; about 1 is a good fit. A real allele also has many junction lengths and J "
    "genes, like the rest of the sample."
)
_WITHOUT_MUTATION = (
    "T cell receptors do not mutate, so a real allele has exact copies with many junctions and J "
    "genes. A sequencing error is rare beside its parent, and a PCR error belongs to one clone."
)


class AlleleEvidence:
    """Chooses the alleles that get plots, so that other sections can link to them."""

    def __init__(
        self, genotype: Genotype, censuses: Mapping[str, Census], haplotypes: Sequence[Haplotype]
    ) -> None:
        self.haplotypes = {haplotype.locus: haplotype for haplotype in haplotypes}
        self._censuses = censuses
        self._spreads: dict[str, SpreadCharts] = {}
        self.novel = [finding for finding in genotype.called if finding.novel]
        self.possible = sorted(
            (finding for finding in genotype.candidates if finding.status == POSSIBLE),
            key=lambda finding: (not finding.novel, -round(finding.confidence, 4)),
        )
        self._anchors: dict[Finding, str] = {}
        self._blocks: list[Block] = []
        # If they cannot all be shown, the least certain need the reader's eye most.
        doubtful = set(sorted(self.novel, key=lambda f: round(f.confidence, 4))[:MOST_PLOTTED])
        self._add([finding for finding in self.novel if finding in doubtful], MOST_PLOTTED)
        supported = [f for f in self.possible if f.evidence.clones >= _MIN_PLOTTED_CLONES]
        self._add(supported, MOST_POSSIBLE_PLOTTED)

    def _add(self, findings: Sequence[Finding], most: int) -> None:
        most += len(self._anchors)
        for finding in findings:
            census = self._censuses.get(finding.allele.locus)
            if len(self._anchors) < most and census and (found := contrast(finding, census)):
                self._anchors[finding] = f"allele-{len(self._anchors) + 1}"
                self._blocks += self._evidence(found, census)

    def phase(self, finding: Finding) -> Feedback | None:
        """What the haplotype says of a called allele, if its locus is phased."""
        haplotype = self.haplotypes.get(finding.allele.locus)
        if haplotype and haplotype.anchors and haplotype.of(finding):
            return feedback(haplotype, finding)
        return None

    def link(self, finding: Finding) -> str | Link:
        name = finding.allele.name
        return Link(name, self._anchors[finding]) if finding in self._anchors else name

    def section(self) -> Section:
        mutating = {LOCUS[finding.allele.locus].mutates for finding in self._anchors}
        notes = (_HOW_TO_READ, True), (_WITHOUT_MUTATION, False)
        opening: list[Block] = [Paragraph(text, "note") for text, key in notes if key in mutating]
        if not self.novel and not self.possible:
            opening.append(Paragraph("No novel or possible allele was detected."))
        rest = [f for f in (*self.novel, *self.possible) if f not in self._anchors]
        closing: list[Block] = []
        if rest:
            why = (
                f"These have fewer than {_MIN_PLOTTED_CLONES} clones, or no similar allele to be "
                f"plotted against, or come after the first {MOST_PLOTTED} novel and "
                f"{MOST_POSSIBLE_PLOTTED} possible alleles."
            )
            closing = [Heading("Without plots"), Paragraph(why, "note")]
            closing += _candidate_table(rest, "Verdict")
        return Section("Novel and possible alleles", "alleles", [*opening, *self._blocks, *closing])

    def _evidence(self, found: Contrast, census: Census) -> Iterator[Block]:
        finding, allele = found.finding, found.finding.allele
        called = finding.status == CALLED
        yield Heading(allele.name, self._anchors[finding], "novel" if called else "possible")
        yield _figures(finding)
        said = self.phase(finding)
        placed = [("Chromosome", sentence(said.text))] if said else []
        yield Facts([*_facts(found, census), *placed])
        if allele.kind.anchored:
            yield _change_table(found)
            trimmed = _trimmed(found)
            yield from (
                Paragraph(_against_trimming(s)) for s in finding.sites if s.change in trimmed
            )
            inner = [change for change in found.changes if change.name not in trimmed]
            if inner and LOCUS[census.locus].mutates:
                yield from site_blocks([s for s in finding.sites if s.change not in trimmed])
                yield from _accumulation(replace(found, changes=inner), census)
            yield from self._spread(found, census)
        yield Heading("Sequence, with its changes marked", minor=True)
        marked = {c.new_index + i for c in found.changes for i in range(len(c.new) or 1)}
        yield Bases(allele.sequence, marked)

    def _spread(self, found: Contrast, census: Census) -> Iterator[Block]:
        if len(found.own):
            if census.locus not in self._spreads:
                self._spreads[census.locus] = SpreadCharts(census)
            yield Heading("Spread over rearrangements", minor=True)
            yield SPREAD_KEY
            spread = self._spreads[census.locus]
            yield Plots(spread.of(found.own, _loads(found, census), found.finding.allele.segment))


def _accumulation(found: Contrast, census: Census) -> Iterator[Block]:
    plots = accumulations(found, census, MOST_POSITIONS)
    shown = [accumulation_chart(plot) for plot in plots if plot.totals.any()]
    if shown:
        yield Heading("Mutation accumulation", minor=True)
        yield FIT_KEY
        yield Plots(shown)
    if unseen := [plot.title for plot in plots if not plot.totals.any()]:
        yield Paragraph(f"No clone in the plotted range covers {listed(unseen)}.", "note")
    if len(found.changes) > MOST_POSITIONS:
        yield Paragraph(f"The first {MOST_POSITIONS} changes are plotted.", "note")


def _trimmed(found: Contrast) -> set[str]:
    """The changes that lie where recombination trims."""
    places = End.of(found.finding.allele, Parameters()).places
    return {change.name for change in found.changes if change.new_index in places}


def _against_trimming(site: SiteEvidence) -> str:
    return (
        f"{site.change} lies where recombination trims. Of the clones that have the allele's bases "
        f"up to there, {percent(site.fraction)} have the change. Trimming and added bases usually "
        f"give {percent(site.usual)} in this sample, and seldom over {percent(site.usual_high)}."
    )


def _loads(found: Contrast, census: Census) -> Ints:
    own, allele = found.own, found.finding.allele
    if not allele.kind.measures_load:
        return census.mutations[own]
    return np.concatenate([census.mismatches(block, [allele])[0] for block in blocks(own)])


def _figures(finding: Finding) -> Figures:
    evidence = finding.evidence
    copies = counted(evidence.reads, "read")
    counts = [
        (evidence.unmutated, "exact copy"),
        (evidence.junctions, "junction"),
        (evidence.partners, f"{finding.allele.kind.partner} gene"),
    ]
    return Figures(
        [
            (probability(finding.confidence), "confidence"),
            (f"{evidence.clones:,}", f"{plural(evidence.clones, 'clone')}, {copies}"),
            *((f"{count:,}", plural(count, noun)) for count, noun in counts),
            (percent(evidence.share), "of the gene"),
        ]
    )


def _verdict(finding: Finding) -> str:
    if finding.status == CALLED:
        return "called"
    unsaid = finding.compared_with not in (finding.template, "")
    return finding.reason + f" (closest to {finding.compared_with})" * unsaid


def paper_verdict(finding: Finding) -> str:
    """Whether the paper's method has the allele in its set."""
    return {True: "has it", False: "lacks it", None: ""}[finding.paper_method]


def _explained(name: str) -> str:
    return f"{name} ({MEANINGS[name]})" if name in MEANINGS else name


def _agreement(finding: Finding) -> str:
    agrees = finding.paper_method == (finding.status == CALLED)
    has = "has" if finding.paper_method else "does not have"
    return f"{'agrees' if agrees else 'disagrees'}: its set {has} this allele"


def _facts(found: Contrast, census: Census) -> Iterator[tuple[str, str]]:
    finding, template = found.finding, found.template
    if finding.status != CALLED:
        kind = "" if finding.novel else "It is a reference allele."
        yield "Left out of the set", f"{sentence(finding.reason)} {kind}".strip()
    if finding.filters or finding.status == CALLED:
        yield "Filters", "; ".join(map(_explained, finding.filters)) or "none raised"
    if finding.paper_method is not None:
        yield "The paper's method", _agreement(finding)
    carried = [f for f in census.called if f.allele.sequence == template.sequence]
    state = f"is in the set, with {counted(carried[0].evidence.clones, 'clone')}" if carried else ""
    yield (
        "Parent allele" if finding.novel else "Compared with",
        f"{template.name}, which {state or 'was not detected'}",
    )
    for rival in found.rivals:
        if rival.sequence != template.sequence:
            # A change that it shares with this allele is no evidence for it, whatever its plot.
            own = describe(finding.allele, Frame([rival])).changes
            yield "Also in the plots", f"{rival.name}, from which it differs by {listed(own)}"
    if finding.known_as:
        yield "Seen before as", listed(finding.known_as)
    if finding.ambiguous_with:
        yield "Cannot be told from", listed(finding.ambiguous_with)
    first, last = finding.evidence.first_position, finding.evidence.last_position
    if last:
        whole = first <= finding.allele.positions[0] and last >= finding.allele.positions[-1]
        rest = ", the whole allele" if whole else "; the rest is taken from the reference"
        yield "Seen in the reads", f"positions {first} to {last}{rest}"
    if finding.masked:
        yield "Unsure", f"positions {listed(finding.masked)}: not judged from the reads"
    split = census.haplotypes(found.own) if finding.allele.kind.numbered else None
    if split and finding.status != CALLED:
        pairs = zip(split.clones, split.markers, strict=True)
        yield "Haplotype", listed([f"{counted(n, 'clone')} with {j.name}" for n, j in pairs])


def _change_table(found: Contrast) -> Table:
    allele, template = found.finding.allele, found.template
    rows = [
        (
            change.name,
            region(change, template),
            *codon_change(change, template, allele),
            hot_spot(change, template) or ("no" if change.is_snp else ""),
        )
        for change in found.changes
    ]
    shown = slice(None if LOCUS[allele.locus].mutates else -1)
    columns = "Change", "Region", "Codon", "Amino acid", "Hot spot"
    return Table(columns[shown], [row[shown] for row in rows])


def _candidate_table(findings: Sequence[Finding], verdict: str, fold: str = "") -> Iterator[Block]:
    rows = [
        (
            finding.allele.name,
            f"{finding.evidence.clones:,}",
            f"{finding.evidence.unmutated:,}",
            in_brief(finding.sites),
            probability(finding.confidence),
            paper_verdict(finding),
            "; ".join(filter(None, [_verdict(finding), ", ".join(finding.filters)])),
        )
        for finding in findings[:MOST_CANDIDATES]
    ]
    numbers = "Clones", "Exact copies", "Fraction (usual)", "Confidence"
    columns = ("Allele", *numbers, "Paper's method", verdict)
    filled = [i for i in range(len(columns)) if any(row[i] for row in rows)]
    yield Table(
        [columns[i] for i in filled],
        [[row[i] for i in filled] for row in rows],
        [place for place, i in enumerate(filled) if columns[i] in numbers],
        fold,
    )
    if left := len(findings) - len(rows):
        files = sorted(
            {"genotype" if f.status == CALLED else "candidates" for f in findings[-left:]}
        )
        yield Paragraph(f"For the other {left:,}, see the {listed(files)} TSV.", "note")


def rejected_section(genotype: Genotype) -> Section:
    rejected = [finding for finding in genotype.candidates if finding.status == REJECTED]
    rejected.sort(key=lambda finding: -finding.evidence.clones)
    blocks: list[Block] = [Paragraph("No candidate was turned down.")]
    if rejected:
        verb = "was" if len(rejected) == 1 else "were"
        blocks = [
            Paragraph(f"{counted(len(rejected), 'candidate')} {verb} weighed and turned down.")
        ]
    if len(rejected) > _FEW_CANDIDATES:
        reasons = Counter(finding.reason for finding in rejected).most_common(_FEW_CANDIDATES)
        if others := len(rejected) - sum(count for _, count in reasons):
            reasons.append(("another reason", others))
        blocks.append(Table(("Why", "Candidates"), [(why, f"{n:,}") for why, n in reasons], {1}))
        title = f"The {MOST_CANDIDATES} candidates with most clones"
        title = title if len(rejected) > MOST_CANDIDATES else f"All {len(rejected)} candidates"
        blocks += _candidate_table(rejected, "Why", title)
    elif rejected:
        blocks += _candidate_table(rejected, "Why")
    return Section("Turned down", "rejected", blocks)
