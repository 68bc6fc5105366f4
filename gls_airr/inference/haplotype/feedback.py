"""What a haplotype says of a novel allele."""

from collections.abc import Iterable
from typing import NamedTuple

from gls_airr.inference.findings import Finding
from gls_airr.inference.haplotype.placements import CHROMOSOMES, Haplotype


class Feedback(NamedTuple):
    brief: str
    text: str
    suspect: bool = False


def feedback(haplotype: Haplotype, finding: Finding) -> Feedback:
    """A real allele takes the place of its gene's others. An artefact goes where they go."""
    sides = haplotype.chromosomes(finding)
    first, second = haplotype.of(finding)[0].clones
    clones = f"clones with an anchor: {first:,} from chromosome 1 and {second:,} from chromosome 2"
    if not sides:
        return Feedback("unphased", f"unphased ({haplotype.why_unphased or clones})")
    beside = [
        {
            p.finding.allele.name
            for p in haplotype.placements
            if p.finding and p.finding != finding and (p.gene, p.chromosome) == (gene, side)
        }
        for gene, side in ((finding.allele.gene, side) for side in sides)
    ]
    both = sides == CHROMOSOMES
    where = "both chromosomes" if both else f"chromosome {sides[0]}"
    if all(beside):
        others = ", ".join(sorted(set().union(*beside)))
        text = (
            f"shares {where} with {others} ({clones}). Either the gene is duplicated, or this "
            "is an artefact"
        )
        return Feedback("shared", text, True)
    if both:
        return Feedback("both", f"lies on both chromosomes ({clones})")
    return Feedback(f"{sides[0]} only", f"lies on {where} only, as a real allele would ({clones})")


def phase_warnings(haplotypes: Iterable[Haplotype]) -> list[str]:
    return [
        f"{haplotype.locus}: {finding.allele.name} does not behave like an allele: it {said.text}."
        for haplotype in haplotypes
        for finding in dict.fromkeys(p.finding for p in haplotype.placements)
        if finding and finding.novel and (said := feedback(haplotype, finding)).suspect
    ]
