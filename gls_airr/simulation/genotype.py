"""What a simulated subject carries."""

from dataclasses import dataclass

from gls_airr.germline import Allele


@dataclass(frozen=True)
class TrueAllele:
    allele: Allele
    prevalence: float
    """Its expected share of the clones of its locus."""
    template: Allele | None = None
    copies: tuple[tuple[int, float], ...] = ()
    """In a subject with chromosomes: each copy's chromosome, and its share of that one's clones."""

    @property
    def novel(self) -> bool:
        return self.template is not None

    def share_of(self, chromosome: int) -> float:
        """Of the clones of a chromosome, or of all if it is 0."""
        if not chromosome:
            return self.prevalence
        return sum(share for side, share in self.copies if side == chromosome)


@dataclass(frozen=True)
class Genotype:
    v: tuple[TrueAllele, ...]
    d: tuple[TrueAllele, ...]
    j: tuple[TrueAllele, ...]

    @property
    def diploid(self) -> bool:
        return bool(self.v[0].copies)
