"""split-reads: cut one sample into parts, to be annotated as separate jobs."""

from __future__ import annotations

import argparse
from collections.abc import Iterator, Sequence
from itertools import groupby
from operator import itemgetter
from pathlib import Path
from typing import TYPE_CHECKING

from gls_airr.errors import InputError, UsageError

from . import cli, steps

if TYPE_CHECKING:
    from gls_airr.formats.records import RecordSource

MAX_PARTS = 999
_CHUNK = 16_384
# All are named, so that the parts of an earlier and finer split are removed.
_NAMES = [f"part_{number:03}.tsv.gz" for number in range(1, MAX_PARTS + 1)]


def build_parser() -> argparse.ArgumentParser:
    parser = cli.new_parser(
        "split-reads",
        "Cut one sample into tables of equal size, for assign-genes to annotate as separate jobs.\n"
        "Ids, columns and the order of the records are kept. Mates are joined first, and only\n"
        "for them is the reference used.",
        "split-reads reads.fasta.gz --parts 8 --out-dir parts",
    )
    steps.add_reads(parser, "READS")
    parser.add_argument(
        "--parts",
        type=cli.positive_integer,
        default=4,
        metavar="N",
        help=f"number of parts, at most {MAX_PARTS} (default: %(default)s)",
    )
    parser.add_argument(
        "--out-dir", type=Path, required=True, metavar="DIR", help=f"folder for {_NAMES[0]}, ..."
    )
    return parser


def _pieces(source: RecordSource, total: int, parts: int) -> Iterator[tuple[int, bytes]]:
    """Runs of rows, each with the index of the part that it belongs to."""
    from gls_airr.formats.tables import escape_cells, format_rows

    done = 0
    for chunk in source.chunks(_CHUNK):
        columns = [escape_cells(c) for c in (chunk.ids, chunk.written, *chunk.columns.values())]
        for part in range(parts):
            start = max(total * part // parts - done, 0)
            stop = min(total * (part + 1) // parts - done, len(chunk))
            if start < stop:
                yield part, format_rows([cells[start:stop] for cells in columns])
        done += len(chunk)


def _run(args: argparse.Namespace) -> None:
    from gls_airr.formats.compression import gzip_member
    from gls_airr.formats.staging import staged_directory
    from gls_airr.formats.tables import escape_cells, format_rows
    from gls_airr.pairs.source import open_reads

    if args.parts > MAX_PARTS:
        raise UsageError(f"--parts must be at most {MAX_PARTS}, not {args.parts}")
    with (
        staged_directory(args.out_dir, _NAMES, steps.inputs(args)) as folder,
        open_reads(args.reads, steps.reference(args), args.threads) as source,
    ):
        total = sum(map(len, source.chunks(_CHUNK)))
        if not total:
            raise InputError(", ".join(map(str, args.reads)), "has no records")
        parts = min(args.parts, total)
        names = escape_cells(["sequence_id", "sequence", *source.columns])
        header = gzip_member(format_rows([[name] for name in names]))
        for part, pieces in groupby(_pieces(source, total, parts), itemgetter(0)):
            with (folder / _NAMES[part]).open("wb") as file:
                file.write(header)
                file.writelines(gzip_member(rows) for _, rows in pieces)
    warnings = [f"Warning: {text}" for text in source.warnings]
    steps.finish("\n".join([*warnings, f"Split {total:,} records into {parts} parts."]))


def main(argv: Sequence[str] | None = None) -> int:
    return cli.run(build_parser(), _run, argv)
