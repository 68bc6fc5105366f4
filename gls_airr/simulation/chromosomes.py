"""A segment's alleles laid on two chromosomes, with deletions and duplications."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

from numpy.random import Generator

from gls_airr.errors import UsageError
from gls_airr.germline import Allele, Reference, name_order
from gls_airr.loci import LOCUS, SEGMENTS
from gls_airr.simulation.genotype import Genotype, TrueAllele
from gls_airr.simulation.settings import CHROMOSOMES, SimulationSettings

HAPLOTYPE_COLUMNS = ("locus", "gene", "segment", "chromosome", "status", "allele", "sequence")


def rearranging(
    reference: Reference, locus: str, segment: str, loci: Collection[str]
) -> list[Allele]:
    """Its own alleles, and genes such as TRAV14/DV4 unless their own locus is in `loci`."""
    own = {allele.name for allele in reference.select(segment) if allele.locus == locus}
    mark = f"/{locus[-1]}{segment}" if LOCUS[locus].shares_v_with not in loci else None
    return [
        a for a in reference.select(segment, locus) if a.name in own or (mark and mark in a.name)
    ]


def on_chromosomes(
    rng: Generator,
    alleles: Sequence[TrueAllele],
    known: Mapping[str, Sequence[Allele]],
    settings: SimulationSettings,
) -> list[TrueAllele]:
    """`known` has each gene's alleles, from which a duplication takes its own."""
    genes = defaultdict(list)
    for item in alleles:
        genes[item.allele.gene].append(item)
    laid = [
        copy for gene, own in genes.items() for copy in _copies(rng, own, known[gene], settings)
    ]
    totals = {side: sum(i.prevalence for i, own in laid if own == side) for side in CHROMOSOMES}
    if not all(totals.values()):
        example = alleles[0].allele
        raise UsageError(f"--deletions leaves a chromosome no {example.locus}{example.segment}")
    copies = defaultdict(list)
    for item, side in laid:
        copies[item.allele, item.template].append((side, item.prevalence / totals[side]))
    placed = [
        TrueAllele(allele, sum(share for _, share in own) / 2, template, tuple(sorted(own)))
        for (allele, template), own in copies.items()
    ]
    return sorted(placed, key=lambda item: name_order(item.allele.name))


def _copies(
    rng: Generator, own: list[TrueAllele], known: Sequence[Allele], settings: SimulationSettings
) -> list[tuple[TrueAllele, int]]:
    """One gene's. Novel alleles, and then their templates, are the first to get a place."""
    gene, templates = own[0].allele.gene, {item.template for item in own}
    own = sorted(own, key=lambda item: (not item.novel, item.allele not in templates))
    order = rng.permutation(CHROMOSOMES).tolist()
    sides = [side for side in order if (gene, side) not in settings.deleted]
    if not sides:
        return []
    if len(own) == 1:
        own = [replace(own[0], prevalence=own[0].prevalence / 2)] * 2
    count = max(len(sides), sum(item.novel for item in own))
    copies = [(item, sides[i % len(sides)]) for i, item in enumerate(own[:count])]
    for side in (side for side in sides if (gene, side) in settings.duplicated):
        beside = next(item for item, place in copies if place == side)
        carried = {item.allele for item, _ in copies}
        if spare := [allele for allele in known if allele not in carried]:
            beside = TrueAllele(spare[rng.integers(len(spare))], beside.prevalence)
        copies.append((beside, side))
    return copies


def true_haplotype(genotype: Genotype, reference: Reference) -> Iterator[tuple[object, ...]]:
    """A row for each copy, and for each gene of the reference that a chromosome lacks."""
    loci = dict.fromkeys(item.allele.locus for item in genotype.v)
    carried = defaultdict(list)
    for item in (*genotype.v, *genotype.d, *genotype.j):
        for side, _ in item.copies:
            carried[item.allele.gene, side].append(
                ("present", item.allele.name, item.allele.sequence)
            )
    for locus in loci:
        for segment in SEGMENTS:
            for gene in sorted(
                {a.gene for a in rearranging(reference, locus, segment, loci)}, key=name_order
            ):
                for side in CHROMOSOMES:
                    for copy in carried[gene, side] or [("deleted", "", "")]:
                        yield locus, gene, segment, side, *copy
