"""What a Python program gets back: the genotype, with its tables as DataFrames."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from io import BytesIO
from pathlib import Path
from typing import TYPE_CHECKING

from threadpoolctl import threadpool_limits

from gls_airr.alignment.annotate import write_rearrangements
from gls_airr.formats.tables import Row, read_table
from gls_airr.germline import Reference
from gls_airr.inference.genotype import Genotype
from gls_airr.inference.genotype_tables import (
    CANDIDATE_COLUMNS,
    GENOTYPE_COLUMNS,
    candidate_rows,
    genotype_rows,
)
from gls_airr.inference.haplotype import placements
from gls_airr.inference.personal_set import personal_reference
from gls_airr.inputs import FileName, FileNames, Reads, opened, paths_of
from gls_airr.reference.loading import load_reference
from gls_airr.reporting.saved_run import read_run, read_summary

if TYPE_CHECKING:
    from pandas import DataFrame

# The columns of the three tables that are not text.
_TYPES = {
    **dict.fromkeys(("novel", "paper_method", "duplicated"), "boolean"),
    **dict.fromkeys(("confidence", "share"), "number"),
    **dict.fromkeys(("reads", "clones", "unmutated", "junctions", "partners"), "integer"),
    **dict.fromkeys(("first_position", "last_position", "anchor"), "integer"),
    **dict.fromkeys(("chromosome", "clones_1", "clones_2"), "integer"),
}


@dataclass(frozen=True)
class Result(Genotype):
    """A `Genotype` that knows its haplotype and its reference."""

    _reference: Reference = field(repr=False, compare=False)
    _haplotype_rows: Sequence[Sequence[object]] = field(repr=False, compare=False)

    def to_frame(self) -> DataFrame:
        """A row for each called allele, with the columns of genotype.tsv."""
        return _frame(GENOTYPE_COLUMNS, genotype_rows(self.called))

    def candidates_frame(self) -> DataFrame:
        """A row for each candidate that stayed out, with the columns of candidates.tsv."""
        return _frame(CANDIDATE_COLUMNS, candidate_rows(self.candidates))

    def haplotype_frame(self) -> DataFrame:
        """A row for each allele or absence on each chromosome, as in haplotype.tsv."""
        return _frame(placements.COLUMNS, self._haplotype_rows)

    def annotate(self, reads: Reads, *, threads: int = 1, immcantation: bool = False) -> DataFrame:
        """An AIRR table of these reads, with calls from this subject's alleles.

        Args:
            reads: one path, several, or a DataFrame with a `sequence` column.
            threads: processor cores to use.
            immcantation: write the alignments as Change-O and TIgGER need them.
        """
        from gls_airr.formats.data_frames import rearrangement_frame

        personal, table = personal_reference(self._reference, self), BytesIO()
        with threadpool_limits(1), opened(reads, self._reference, threads) as source:
            write_rearrangements(
                source, personal, table, compress=False, threads=threads, immcantation=immcantation
            )
        return rearrangement_frame(table.getvalue())


def load_result(folder: FileName, *, reference: FileNames = ()) -> Result:
    """The result that `infer-germline` wrote to a folder, in this or any earlier release.

    Args:
        folder: it needs genotype.tsv and summary.json. Other tables may be absent.
        reference: the files that the run was given as its reference, if any.
    """
    genotype, candidates, haplotype, summary_file = (
        Path(folder, name)
        for name in ("genotype.tsv", "candidates.tsv", "haplotype.tsv", "summary.json")
    )
    summary = read_summary(summary_file)
    known = load_reference(summary["reference"]["species"], paths_of(reference))
    run = read_run(genotype, candidates if candidates.exists() else None, None, known)
    rows = read_table(haplotype, placements.COLUMNS) if haplotype.exists() else []
    values = [[_value(row, column) for column in placements.COLUMNS] for row in rows]
    return Result(run.called, run.candidates, summary, known, values)


def _value(row: Row, column: str) -> object:
    if column not in _TYPES:
        return row.text(column)
    read = {"boolean": row.flag, "integer": row.integer, "number": row.number}[_TYPES[column]]
    return read(column) if row.has(column) else None


def _frame(columns: Sequence[str], rows: Sequence[Sequence[object]]) -> DataFrame:
    # pandas takes a while to load, and the commands do not need it.
    from gls_airr.formats.data_frames import typed_frame

    return typed_frame(columns, rows, _TYPES)
