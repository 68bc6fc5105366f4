"""A profile as a table: a row for each gene, position and context."""

import gzip
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from io import StringIO
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from gls_airr.bases import BASES
from gls_airr.errors import InputError
from gls_airr.formats.sources import StrPath, display_name
from gls_airr.formats.tables import Row, read_table, write_table
from gls_airr.formats.text import quoted
from gls_airr.inference.profile.sites import CONTEXT, POSITIONS, Profile, Sites, germline_bases
from gls_airr.loci import LOCUS, SEGMENTS

FOLDER = Path(__file__).with_name("bundled")
NO_PROFILE = "none"
_NUMBERS = ("exposure", *(f"{kind}_{base}" for kind in ("to", "spread") for base in BASES))
COLUMNS = ("locus", "segment", "gene", "position", "context", "people", *_NUMBERS)
_CONTEXTS = {"".join(kmer): code for code, kmer in enumerate(product(BASES, repeat=CONTEXT))}
_LARGEST = 1e12


def choose_profile(choice: StrPath | None, species: str) -> Profile | None:
    """The one in a file, none, or by default the species' bundled one if it has one."""
    if choice is None:
        return bundled_profile(species)
    return None if choice == NO_PROFILE else read_profile(choice)


@cache
def bundled_profile(species: str) -> Profile | None:
    path = FOLDER / f"{species}.tsv.gz"
    if not path.exists():
        return None
    # Our own file needs none of read_profile's checks, which take ten times as long.
    kinds = ["U8", "U8", "U32", "i8", "U8", "i8", *["f8"] * len(_NUMBERS)]
    text = StringIO(gzip.decompress(path.read_bytes()).decode("ascii"))
    table = np.loadtxt(text, list(zip(COLUMNS, kinds, strict=True)), delimiter="\t", skiprows=1)
    sites = {}
    for locus, segment in product(LOCUS, SEGMENTS):
        if len(rows := table[(table["locus"] == locus) & (table["segment"] == segment)]):
            sites[locus, segment] = _sites([rows[column] for column in COLUMNS[2:]])
    return Profile(f"bundled {species}", sites)


def read_profile(path: StrPath) -> Profile:
    cells: dict[tuple[str, str], dict[tuple[Any, ...], tuple[Any, ...]]] = defaultdict(dict)
    for row in read_table(path, COLUMNS):
        values, own = _checked(row), cells[row.text("locus"), row.text("segment")]
        if values[:3] in own:
            raise row.error("this gene, position and context are listed more than once")
        own[values[:3]] = values
    if not cells:
        raise InputError(display_name(path), "holds no site; make a profile with learn-profile")
    sites = {key: _sites(list(zip(*own.values(), strict=True))) for key, own in cells.items()}
    return Profile(Path(path).name, sites)


def write_profile(path: StrPath, profile: Profile) -> None:
    write_table(path, COLUMNS, _rows(profile))


def _rows(profile: Profile) -> Iterator[list[object]]:
    contexts = list(_CONTEXTS)
    for key, sites in profile.sites.items():
        for gene, position, context, people, exposure, counts, spread in zip(
            *(column.tolist() for column in sites), strict=True
        ):
            yield [*key, gene, position, contexts[context], people, exposure, *counts, *spread]


def _checked(row: Row) -> tuple[Any, ...]:
    for column, choices in (("locus", LOCUS), ("segment", SEGMENTS)):
        if row.text(column) not in choices:
            raise row.error(
                f"{column} must be {' or '.join(choices)}, not {quoted(row.text(column))}"
            )
    gene, context = row.text("gene"), row.text("context").upper()
    position, people = row.integer("position"), row.integer("people")
    numbers = [row.number(column) for column in _NUMBERS]
    if not gene:
        raise row.error("gene is empty")
    if context not in _CONTEXTS:
        raise row.error(f"context must be {CONTEXT} of the bases ACGT, not {quoted(context)}")
    if not 0 <= position < POSITIONS:
        raise row.error(f"position must be from 0 to {POSITIONS - 1}, not {position}")
    for column, number in zip(("people", *_NUMBERS), (people, *numbers), strict=True):
        if not 0 <= number < _LARGEST:
            raise row.error(f"{column} must be from 0 to {_LARGEST:g}, not {row.text(column)}")
    if not numbers[0]:
        raise row.error("exposure must be above 0")
    return gene, position, context, people, *numbers


def _sites(columns: Sequence[Any]) -> Sites:
    gene, position, context, people, exposure, *numbers = map(np.asarray, columns)
    codes = np.array([_CONTEXTS[text] for text in context.tolist()])
    changes = germline_bases(codes)[:, None] != np.arange(4)
    counts, spread = (np.column_stack(part) * changes for part in (numbers[:4], numbers[4:]))
    return Sites(gene, position, codes, people, exposure, counts, spread)
