"""What every peer starts from."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from gls_airr.germline import Allele, Reference


@dataclass(frozen=True)
class HeavyChains:
    reads: Sequence[str]
    reference: Reference

    def alleles(self, segment: str) -> tuple[Allele, ...]:
        return self.reference.select(segment, "IGH")

    def reads_fasta(self) -> str:
        return fasta((f"read{number}", read) for number, read in enumerate(self.reads, 1))

    def germline_fasta(self, segment: str) -> str:
        return fasta((allele.name, allele.sequence) for allele in self.alleles(segment))


def fasta(records: Iterable[tuple[str, str]]) -> str:
    return "".join(f">{name}\n{sequence}\n" for name, sequence in records)
