"""How a file is made from its sources. Its checksum then says whether that went right."""

import shutil
import subprocess
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from .manifest import Entry

_SWITCHED = {b"IGHG", b"IGHA", b"IGHE"}
_R_TABLE = """
x <- as.data.frame(x)
for (name in names(x)) if (is.logical(x[[name]])) x[[name]] <- ifelse(x[[name]], "T", "F")
write.table(x, sep = "\\t", quote = FALSE, na = "", row.names = FALSE)
"""
_R_FASTA = 'writeLines(paste0(">", names(x), "\\n", x))'


class Unavailable(Exception):
    """Why a file cannot be had."""


def _records(fasta: bytes) -> Iterator[tuple[bytes, bytes]]:
    for record in fasta.split(b">")[1:]:
        header, _, sequence = record.partition(b"\n")
        yield header, b">%s\n%s\n" % (header, sequence.replace(b"\n", b""))


def _copy(entry: Entry, sources: Sequence[bytes]) -> bytes:
    """Some files are only the start of their source."""
    return sources[0][: entry.size]


def _heavy_chains(_: Entry, sources: Sequence[bytes]) -> bytes:
    records = _records(sources[0])
    return b"".join(record for header, record in records if header.startswith(b"heavy_chain"))


def _switched_cells(_: Entry, sources: Sequence[bytes]) -> bytes:
    """Every contig of the cells whose heavy chains of known class are all IgG, IgA or IgE."""
    contigs, classes = [], defaultdict(set)
    for header, record in _records(b"".join(sources)):
        cell = header.partition(b"_contig")[0]
        classes[cell].update(header.split()[1:])
        contigs.append((cell, record))
    return b"".join(text for cell, text in contigs if classes[cell] and classes[cell] <= _SWITCHED)


def _from_r(writer: str) -> Callable[[Entry, Sequence[bytes]], bytes]:
    def convert(_: Entry, sources: Sequence[bytes]) -> bytes:
        if not shutil.which("Rscript"):
            raise Unavailable("R is needed to read its source")
        with TemporaryDirectory() as folder:
            Path(folder, "source.rda").write_bytes(sources[0])
            Path(folder, "convert.R").write_text(f'x <- get(load("source.rda"))\n{writer}')
            done = subprocess.run(
                ["Rscript", "convert.R"], cwd=folder, capture_output=True, check=False
            )
        if done.returncode:
            raise Unavailable("R could not read its source")
        return done.stdout

    return convert


RECIPES = {
    "copy": _copy,
    "heavy chains": _heavy_chains,
    "switched cells": _switched_cells,
    "R table": _from_r(_R_TABLE),
    "R sequences": _from_r(_R_FASTA),
}
