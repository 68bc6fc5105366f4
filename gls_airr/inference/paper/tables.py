"""The bins and calls tables, which pass between the single tools."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from gls_airr.alignment.frames import V_WIDTH, first_column
from gls_airr.bases import BASES
from gls_airr.formats.tables import Row, read_table, write_table
from gls_airr.germline import Allele
from gls_airr.inference.naming import substituted
from gls_airr.inference.paper.multiple_hypotheses import Site
from gls_airr.inference.paper.mutation_accumulation import Bins
from gls_airr.inference.paper.new_alleles import Call

BIN_COLUMNS = ("allele", "position", "germline", "mutations", *BASES)
_FIGURES = Site._fields[2:]
CALL_COLUMNS = (
    *("call", "allele", "template", "snps", "accepted", "reason"),
    *("position", "germline", "base", *_FIGURES, "sequence"),
)
_MAX_BIN = 60


def write_bins(path: Path, bins: Sequence[Bins]) -> None:
    rows = [
        (each.allele.name, position, each.allele.gapped[position - 1], load, *bases)
        for each in bins
        for position, by_load in zip(each.positions, each.counts.tolist(), strict=True)
        for load, bases in enumerate(by_load)
    ]
    write_table(path, BIN_COLUMNS, rows)


def read_bins(path: Path, alleles: Sequence[Allele]) -> list[Bins]:
    named = {allele.name: allele for allele in alleles}
    cells: dict[str, dict[tuple[int, int], list[int]]] = defaultdict(dict)
    columns: dict[tuple[str, ...], int] = {}
    for row in read_table(path, BIN_COLUMNS):
        name = row.text("allele")
        site = name, row.text("position"), row.text("germline")
        if site not in columns:
            columns[site] = _column(row, _member(row, "allele", named))
        load, counts = row.integer("mutations"), [row.integer(base) for base in BASES]
        if not 0 <= load <= _MAX_BIN or not 0 <= min(counts) <= max(counts) < 2**40:
            raise row.error(f"mutations must be from 0 to {_MAX_BIN}, and the counts 0 or more")
        if cells[name].setdefault((columns[site], load), counts) is not counts:
            raise row.error("this allele, position and number of mutations came before")
    return [_bins(allele, cells[name]) for name, allele in named.items() if name in cells]


def _bins(allele: Allele, cells: Mapping[tuple[int, int], list[int]]) -> Bins:
    column, load = np.array(list(cells)).T
    columns, index = np.unique(column, return_inverse=True)
    counts = np.zeros((len(columns), load.max() + 1, len(BASES)), np.int64)
    counts[index, load] = list(cells.values())
    return Bins(allele, columns, counts)


def write_calls(path: Path, calls: Sequence[Call]) -> None:
    rows = []
    for number, call in enumerate(calls, 1):
        template = call.template
        lead = (
            number,
            call.allele.name,
            template.name,
            call.snps,
            not call.objection,
            call.objection,
        )
        details: list[tuple[object, ...]] = []
        for site in call.sites:
            index = site.column - first_column(template)
            change = template.positions[index], template.sequence[index], BASES[site.base]
            details.append((*change, *(float(f"{figure:.6g}") for figure in site[2:])))
        for detail in details or [(None,) * (3 + len(_FIGURES))]:
            rows.append((*lead, *detail, call.allele.sequence))
    write_table(path, CALL_COLUMNS, rows)


def read_calls(path: Path, alleles: Sequence[Allele]) -> list[Call]:
    """The calls that have fits, as changes to their templates in `alleles`."""
    named = {allele.name: allele for allele in alleles}
    grouped = defaultdict(list)
    for row in read_table(path, CALL_COLUMNS):
        if row.text("position"):
            grouped[row.text("call"), row.text("template")].append(row)
    calls = []
    for rows in grouped.values():
        first = rows[0]
        template = _member(first, "template", named)
        sites = tuple(_site(row, template) for row in rows)
        allele = substituted(template, {site.column: site.base for site in sites})
        objection = "" if first.flag("accepted") else first.text("reason") or "not accepted"
        calls.append(Call(allele, template, first.integer("snps"), sites, objection))
    return calls


def _site(row: Row, template: Allele) -> Site:
    base = row.text("base").upper()
    if base not in tuple(BASES):
        raise row.error(f"base must be A, C, G or T, not {base!r}")
    return Site(_column(row, template), BASES.index(base), *map(row.number, _FIGURES))


def _member(row: Row, column: str, named: Mapping[str, Allele]) -> Allele:
    if row.text(column) not in named:
        raise row.error(
            f"{row.text(column)!r} is not in the V set; give the set that made this table"
        )
    return named[row.text(column)]


def _column(row: Row, allele: Allele) -> int:
    position, base = row.integer("position"), row.text("germline").upper()
    if position in allele.positions and allele.gapped[position - 1] == base:
        column = first_column(allele) + allele.positions.index(position)
        if column < V_WIDTH:
            return column
    raise row.error(f"{allele.name} has no {base} at position {position}")
