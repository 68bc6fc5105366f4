"""A draw of the alleles that a simulated subject carries, and of how often each is used."""

from collections import defaultdict
from collections.abc import Sequence
from typing import TypeVar

from numpy.random import Generator

from gls_airr.bases import BASES
from gls_airr.errors import GlsAirrError, UsageError
from gls_airr.germline import Allele, Reference, Statement, name_order
from gls_airr.loci import SEGMENTS
from gls_airr.simulation import novel_alleles
from gls_airr.simulation.chromosomes import on_chromosomes, rearranging
from gls_airr.simulation.genotype import Genotype, TrueAllele
from gls_airr.simulation.novel_alleles import NovelAllele, identity
from gls_airr.simulation.randomness import stream
from gls_airr.simulation.settings import CHROMOSOMES, SimulationSettings

T = TypeVar("T")


def draw_genotype(reference: Reference, settings: SimulationSettings) -> Genotype:
    v_names = {
        name
        for locus in settings.locus_names
        for allele in reference.select("V", locus)
        for name in _names(allele)
    }
    if unknown := sorted(settings.allowed_v_names - v_names):
        raise UsageError(f"--v-names: the reference has no {unknown[0]} in {settings.loci}")
    usable = {
        gene
        for locus in settings.locus_names
        for segment in SEGMENTS
        for gene in (_usable_genes(reference, locus, segment, settings) if settings.diploid else ())
    }
    for flag, copies in ("--deletions", settings.deleted), ("--duplications", settings.duplicated):
        if unknown := [gene for gene, _ in copies if gene not in usable]:
            raise UsageError(
                f"{flag}: {unknown[0]} is no gene of {settings.loci} that can be drawn"
            )
    v, d, j = (
        tuple(
            allele
            for locus in settings.locus_names
            for allele in _draw_segment(reference, locus, segment, settings)
        )
        for segment in SEGMENTS
    )
    return Genotype(v, d, j)


def _names(allele: Allele) -> set[str]:
    return {allele.name, allele.gene, *allele.aliases}


def _draw_segment(
    reference: Reference, locus: str, segment: str, settings: SimulationSettings
) -> list[TrueAllele]:
    genes = _usable_genes(reference, locus, segment, settings)
    if not genes:
        if not SEGMENTS[segment].anchored:
            return []
        raise GlsAirrError(f"the reference has no complete {locus}{segment} allele to draw from")
    gene_count, alleles_per_gene = {
        "V": (settings.v_genes, settings.v_alleles_per_gene),
        "D": (settings.d_genes, settings.d_alleles_per_gene),
        "J": (settings.j_genes, settings.j_alleles_per_gene),
    }[segment]
    rng = stream(settings.seed, "genotype", locus, segment)
    # Novel alleles come first, so that they depend on their own seed alone.
    novel = _draw_novel(reference, genes, gene_count, settings)
    templates = list(dict.fromkeys(item.template for item in novel))
    named = [gene for gene, _ in (*settings.deleted, *settings.duplicated) if gene in genes]
    needed = [*(_shuffled(rng, genes[gene])[0] for gene in named), *templates]
    known = _draw_known(rng, genes, needed, gene_count, alleles_per_gene)
    novel = [item for item in novel if rng.random() < settings.novel_carriage]

    highest = 1 / settings.min_prevalence_ratio
    weights = {allele: rng.uniform(1, highest) for allele in known}
    for item in novel:
        drawn = rng.uniform(1, highest)
        weights[item.allele] = settings.novel_ratio * weights[item.template] or drawn
    replaced = list(dict.fromkeys(item.template for item in novel))
    for template in {"kept": [], "absent": replaced, "mixed": replaced[::2]}[settings.templates]:
        del weights[template]
    total = sum(weights.values())
    template_of = {item.allele: item.template for item in novel}
    alleles = [
        TrueAllele(allele, weights[allele] / total, template_of.get(allele))
        for allele in sorted(weights, key=lambda allele: name_order(allele.name))
    ]
    return on_chromosomes(rng, alleles, genes, settings) if settings.diploid else alleles


def _usable_genes(
    reference: Reference, locus: str, segment: str, settings: SimulationSettings
) -> dict[str, list[Allele]]:
    """Each gene's complete alleles, but for those that reads could not tell from an earlier one."""
    allowed = settings.allowed_v_names if SEGMENTS[segment].numbered else frozenset()
    distinct: dict[str, Allele] = {}
    for allele in rearranging(reference, locus, segment, settings.locus_names):
        if reference.statements.get(allele.sequence, Statement()).functional is False:
            continue
        complete = not allele.gapped.startswith(".") and set(allele.sequence) <= set(BASES)
        anchored = not allele.kind.anchored or 0 <= allele.anchor <= len(allele.sequence) - 3
        in_frame = not allele.kind.numbered or allele.anchor % 3 == 0
        if complete and anchored and in_frame and (not allowed or allowed & _names(allele)):
            distinct.setdefault(identity(allele), allele)
    genes = defaultdict(list)
    for allele in distinct.values():
        genes[allele.gene].append(allele)
    return dict(genes)


def _draw_novel(
    reference: Reference,
    genes: dict[str, list[Allele]],
    gene_count: int,
    settings: SimulationSettings,
) -> list[NovelAllele]:
    example = next(iter(genes.values()))[0]
    locus, segment = example.locus, example.segment
    changes = {
        "V": [novel_alleles.snps(count, settings.snp_sites) for count in settings.v_snp_counts]
        + [novel_alleles.indel(length) for length in settings.indel_lengths]
        + [novel_alleles.end_snp(place) for place in settings.v_end_places],
        "D": [novel_alleles.snps(count) for count in settings.d_snp_counts],
        "J": [novel_alleles.snps(count) for count in settings.j_snp_counts]
        + [novel_alleles.end_snp(place) for place in settings.j_start_places],
    }[segment]
    seed = settings.seed if settings.novel_seed < 0 else settings.novel_seed
    rng = stream(seed, "novel", locus, segment)
    count = 1 if settings.same_template and example.kind.numbered else gene_count
    gone = {gene for gene in genes if all((gene, side) in settings.deleted for side in CHROMOSOMES)}
    templates = [_shuffled(rng, alleles)[0] for alleles in _shuffled(rng, [*genes.values()])]
    templates = [template for template in templates if template.gene not in gone] or templates
    known = (*reference.select(segment), *reference.unaligned)
    return list(novel_alleles.make_novel_alleles(rng, changes, templates[:count], known))


def _draw_known(
    rng: Generator,
    genes: dict[str, list[Allele]],
    needed: Sequence[Allele],
    gene_count: int,
    alleles_per_gene: float,
) -> list[Allele]:
    first = {allele.gene: allele for allele in needed}
    for gene in _shuffled(rng, list(genes)):
        if len(first) < gene_count:
            first.setdefault(gene, _shuffled(rng, genes[gene])[0])
    second = [
        _shuffled(rng, others)[0]
        for gene, chosen in first.items()
        if (others := [allele for allele in genes[gene] if allele != chosen])
    ]
    wanted = (alleles_per_gene - 1) * len(first)
    heterozygous = rng.binomial(len(second), min(1, wanted / len(second))) if second else 0
    return [*first.values(), *_shuffled(rng, second)[:heterozygous]]


def _shuffled(rng: Generator, items: Sequence[T]) -> list[T]:
    return [items[i] for i in rng.permutation(len(items))]
