"""TIgGER, on IgBLAST's table."""

import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path

from gls_airr.germline import Allele

from . import igblast
from .inputs import HeavyChains, fasta
from .installing import program
from .runs import Recipe, Run

_VERSION = "1.0.1"
_COLUMNS = ("sequence_id", "v_call", "j_call", "junction", "junction_length")
# By default only unmutated reads vote for an allele, and memory cells have next to none.
_PROGRAM = """\
suppressMessages(library(tigger))
germline <- readIgFasta("V.fasta")
db <- read.delim("table.tsv", stringsAsFactors = FALSE)
novel <- findNovelAlleles(db, germline, nproc = 1)
infer <- function(file, ...) {
  genotype <- inferGenotype(db, germline_db = germline, novel = novel, ...)
  alleles <- genotypeFasta(genotype, germline, novel)
  writeFasta(alleles, file)
  alleles
}
all_reads <- infer("all_reads.fasta", find_unmutated = FALSE)
db <- reassignAlleles(db, infer("inferred.fasta"))
"""


def install(_: Path) -> dict[str, str]:
    """Debian's package is for the whole machine, so it is only checked."""
    ask = [program("Rscript", "r-cran-tigger"), "-e", 'cat(format(packageVersion("tigger")))']
    if subprocess.run(ask, capture_output=True, text=True, check=False).stdout != _VERSION:
        sys.exit(f"TIgGER {_VERSION} is needed: install Debian 12's r-cran-tigger")
    return {}


def gapped(row: Mapping[str, str], v: Allele) -> str:
    """The alignment with its V at IMGT's positions, which leave no place for an inserted base."""
    aligned = row["v_sequence_alignment"]
    pairs = zip(aligned, row["v_germline_alignment"], strict=True)
    bases = (base for base, germline in pairs if germline != "-")
    placed = dict(zip(v.positions[int(row["v_germline_start"]) - 1 :], bases, strict=False))
    numbered = "".join(placed.get(position, ".") for position in range(1, max(placed) + 1))
    return numbered + row["sequence_alignment"][len(aligned) :]


def recipe(sample: HeavyChains, aligned: Run) -> Recipe:
    alleles = {allele.name: allele for allele in sample.alleles("V")}
    lines = [(*_COLUMNS, "sequence_alignment")]
    lines += (
        (*(row[column] for column in _COLUMNS), gapped(row, alleles[row["v_call"].split(",")[0]]))
        for row in igblast.rows(aligned)
        if all(row[column] for column in _COLUMNS)
    )
    inputs = {
        "tigger.R": _PROGRAM,
        "V.fasta": fasta((name, allele.gapped) for name, allele in alleles.items()),
        "table.tsv": "".join("\t".join(line) + "\n" for line in lines),
    }
    return Recipe("TIgGER", _VERSION, "Rscript tigger.R\n", inputs, install)
