"""How rare a novel allele could be, and still be called from this sample."""

from collections import Counter
from functools import cache

import numpy as np

from gls_airr.bases import Ints
from gls_airr.inference.refine.power import smallest_share
from gls_airr.loci import LOCUS
from gls_airr.reporting.evidence.census import Census
from gls_airr.reporting.wording import percent

# This many evenly spaced loads stand for any number.
_MOST_LOADS = 50_000


def _smallest_shares(loads: Ints, counts: list[int], profiled: bool) -> list[float]:
    """For rising clone counts. The share falls in steps, so many need no test of their own."""

    @cache
    def share(clones: int) -> float:
        return smallest_share(loads, clones, profiled) if clones and len(loads) else np.inf

    def shares(part: list[int]) -> list[float]:
        if len(part) <= 2:
            return [share(clones) for clones in part]
        if share(part[0]) == share(part[-1]):
            return [share(part[0])] * len(part)
        middle = len(part) // 2
        return shares(part[: middle + 1]) + shares(part[middle:])[1:]

    return shares(counts)


class Sensitivity:
    def __init__(self, census: Census, profiled: bool = True) -> None:
        """`profiled` says whether the rate of each site was known from a mutation profile."""
        self.gene_clones: Counter[str] = Counter()
        self._telling = "lightly mutated clones" if LOCUS[census.locus].mutates else "clones"
        for finding in census.findings("V"):
            self.gene_clones[finding.allele.gene] += finding.evidence.clones
        loads = np.sort(census.loads)[:: len(census.loads) // _MOST_LOADS + 1]
        counts = sorted(set(self.gene_clones.values()))
        self.shares = dict(zip(counts, _smallest_shares(loads, counts, profiled), strict=True))

    def of_gene(self, gene: str) -> str:
        if gene not in self.gene_clones:
            return ""
        share = self.shares[self.gene_clones[gene]]
        return percent(share) if share <= 1 else "none"

    def in_words(self) -> str:
        counts = sorted(self.gene_clones.values())
        blind = sum(self.shares[clones] > 1 for clones in counts)
        if blind == len(counts):
            return f"No gene has enough {self._telling} to show a novel allele of one SNP."
        median, largest = counts[len(counts) // 2], counts[-1]
        kind, clones = (
            ("a typical", median) if self.shares[median] <= 1 else ("the largest", largest)
        )
        text = (
            f"A novel allele of one SNP would be called if it had {percent(self.shares[clones])} "
            f"or more of the clones of {kind} gene ({clones:,} clones)."
        )
        return text + f" In {blind} of {len(counts)} genes, none could be called." * bool(blind)
