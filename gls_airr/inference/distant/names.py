"""Names for novel alleles whose changes are too many to list."""

from collections.abc import Iterable
from dataclasses import replace

from gls_airr.germline import Allele
from gls_airr.inference.findings import Finding
from gls_airr.inference.naming import DISTANT, Variant
from gls_airr.reference.likely_genes import sequence_name

# The longest id that makeblastdb takes.
LONGEST_NAME = 50
_DISTANT_J = 5


def short_names(variants: Iterable[Variant | Finding]) -> list[Allele]:
    """Each allele, named from its sequence if its changes are too many for a name.

    Of two that differ only at their trimmed ends, the first gets the usual name.
    """
    alleles, taken = [], dict[str, str]()
    for variant in variants:
        allele, changes = variant.allele, len(variant.changes)
        far = changes >= (DISTANT if allele.kind.numbered else _DISTANT_J)
        if far or (changes and len(allele.name) > LONGEST_NAME):
            name = sequence_name(allele)
            if taken.setdefault(name, allele.sequence) != allele.sequence:
                name = sequence_name(allele, whole=True)
            allele = replace(allele, name=name, group="" if far else allele.gene)
        alleles.append(allele)
    return alleles
