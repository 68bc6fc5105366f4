"""What can be chosen about a comparison."""

from dataclasses import dataclass

from gls_airr.options import option


@dataclass(frozen=True)
class ComparisonSettings:
    ignore_5prime: int = option(
        0, "ignore IMGT positions up to this one, such as those under a primer", low=0, high=150
    )
    ignore_3prime: int = option(
        0, "ignore this many bases back from the end of the cysteine codon", low=0, high=60
    )
