"""A subject's alleles as the reference that their reads are annotated against."""

from collections.abc import Sequence
from dataclasses import replace

from gls_airr.germline import Reference, Ties
from gls_airr.inference.d_alleles.genotyping import personal_d_set
from gls_airr.inference.findings import Finding
from gls_airr.inference.genotype import Genotype
from gls_airr.loci import D


def personal_reference(known: Reference, genotype: Genotype) -> Reference:
    """The called alleles, commonest first so that they win ties, and the rest where none is."""
    called = sorted(genotype.called, key=lambda finding: -finding.evidence.clones)
    replaced = {(finding.allele.locus, finding.allele.segment) for finding in called}
    others = [a for a in known.alleles if (a.locus, a.segment) not in replaced]
    d_set = personal_d_set(known, genotype)
    loci = {finding.allele.locus for finding in called}
    others = [a for a in others if a.kind is not D or a.locus not in loci]
    alleles = tuple(dict.fromkeys([*(finding.allele for finding in called), *others, *d_set]))
    return replace(known, alleles=alleles, ties={**known.ties, **_ties(known, called)})


def _ties(known: Reference, called: Sequence[Finding]) -> Ties:
    aliases = {allele.name: allele.aliases for allele in (*known.alleles, *known.unaligned)}
    return {
        f.allele.name: tuple(n for name in f.ambiguous_with for n in (name, *aliases.get(name, ())))
        for f in called
        if f.ambiguous_with
    }
