"""Catalogues of alleles that others have seen, and the look-up of an allele in them."""

from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate
from pathlib import Path

from gls_airr.errors import InputError
from gls_airr.formats.dna import dotted_dna, foreign_letter
from gls_airr.formats.sources import StrPath, display_name
from gls_airr.formats.text import quoted
from gls_airr.germline import Allele, Catalogue
from gls_airr.reference.entries import read_entries


def read_catalogue(path: StrPath) -> Catalogue:
    """Any FASTA or GermlineSet. Unlike a reference, it may repeat a name and hold any gene."""
    file, alleles = display_name(path), []
    for entry in read_entries(path):
        if not entry.name:
            raise InputError(file, "a record has no name", entry.line)
        if letter := foreign_letter(entry.sequence):
            cause = f"{quoted(entry.name)} has {letter!r}, which is not a nucleotide code"
            raise InputError(file, cause, entry.line)
        if bases := dotted_dna(entry.sequence).replace(".", ""):
            alleles += [(name, bases) for name in (entry.name, *entry.aliases)]
    if not alleles:
        raise InputError(file, "is empty; a catalogue needs at least one allele")
    return Catalogue(Path(file).name, tuple(alleles))


class CatalogueIndex:
    def __init__(self, catalogue: Catalogue) -> None:
        self.name, self._alleles = catalogue.name, catalogue.alleles
        self.records = set(self._alleles)
        self._text = "".join(f"{sequence} " for _, sequence in self._alleles)
        self._starts = [0, *accumulate(len(sequence) + 1 for _, sequence in self._alleles)]

    def names_of(self, allele: Allele, needed: int, judged: int) -> list[str]:
        """The records that have its first `needed` bases, and no other base in its first `judged`.

        A record may have a leader, or end sooner. Those that differ nowhere hide the others.
        """
        ends = [(name, end[: len(allele.sequence)]) for name, end in self._holders(allele, needed)]
        exact = [name for name, end in ends if allele.sequence.startswith(end)]
        near = [name for name, end in ends if allele.sequence.startswith(end[:judged])]
        return list(dict.fromkeys(exact or near))

    def _holders(self, allele: Allele, needed: int) -> Iterator[tuple[str, str]]:
        """Each record's name, and its sequence from where the allele begins."""
        probe, at = allele.sequence[:needed], -1
        while (at := self._text.find(probe, at + 1)) >= 0:
            index = bisect_right(self._starts, at) - 1
            name, sequence = self._alleles[index]
            # A D is short enough to lie within another by chance.
            if allele.kind.anchored or sequence == allele.sequence:
                yield name, sequence[at - self._starts[index] :]
