"""The bundled starts of the constant genes."""

from functools import cache
from pathlib import Path
from typing import NamedTuple

FOLDER = Path(__file__).with_name("bundled")
# A file for each licence.
FROM_READS, FROM_IMGT = "constant-reads.txt", "constant-imgt.txt"
START_BASES = 60
CLASS_LETTERS = 4


class Start(NamedTuple):
    animal: str
    """A species, with or without its strain."""
    gene: str
    sequence: str
    """START_BASES from the end of J on."""

    @property
    def isotype(self) -> str:
        """The class: IGHG for IGHG2B, and TRBC for TRBC1."""
        return self.gene[:CLASS_LETTERS]


@cache
def _bundled() -> list[Start]:
    texts = ((FOLDER / name).read_text("ascii") for name in (FROM_READS, FROM_IMGT))
    rows = (line for text in texts for line in text.splitlines() if not line.startswith("#"))
    return [Start(*row.split("\t")) for row in rows]


def constant_starts(species: str, locus: str) -> list[Start]:
    """For a class that the species lacks, other species stand in, and name no subclass."""
    starts = [start for start in _bundled() if start.gene.startswith(locus)]
    own = [start for start in starts if start.animal in (species, species.partition("-")[0])]
    covered = {start.isotype for start in own}
    return own + [s._replace(gene=s.isotype) for s in starts if s.isotype not in covered]
