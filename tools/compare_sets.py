"""compare-sets: where allele sets agree, with each other or with the truth."""

import argparse
import re
from collections.abc import Sequence
from pathlib import Path

from gls_airr.comparison.settings import ComparisonSettings
from gls_airr.errors import UsageError

from . import cli
from .labels import add_labels, labels_for
from .options import add_options, read_options

_EXTENSIONS = re.compile(r"(?<=.)(\.(fasta|fa|fna|fas))?(\.(gz|bz2|xz|zst))?$", re.IGNORECASE)


def build_parser() -> argparse.ArgumentParser:
    parser = cli.new_parser(
        "compare-sets",
        "Compare sets of V alleles by sequence, with each other or with the truth.",
        "compare-sets results/v_alleles.fasta --truth simulated/truth_v.fasta --out-dir compared",
    )
    parser.add_argument("sets", type=Path, nargs="+", metavar="SET", help="FASTA of V alleles")
    parser.add_argument(
        "--out-dir", type=Path, required=True, metavar="DIR", help="folder for the outputs"
    )
    parser.add_argument(
        "--truth", type=Path, metavar="FASTA", help="the true alleles, to score each set against"
    )
    add_labels(parser, "set", "from the file names")
    parser.add_argument(
        "--usage",
        type=Path,
        action="append",
        default=[],
        metavar="TSV",
        help="a set's genotype.tsv or AIRR table, for the distance weighted by usage; "
        "give one for each, in their order",
    )
    parser.add_argument(
        "--true-table", type=Path, metavar="TSV", help="true AIRR table, for the naive distance"
    )
    parser.add_argument(
        "--inferred-table", type=Path, metavar="TSV", help="inferred AIRR table of the same reads"
    )
    cli.add_reference_options(parser)
    add_options(parser, ComparisonSettings, "matching")
    return parser


def _compare(args: argparse.Namespace) -> None:
    settings = read_options(args, ComparisonSettings)
    labels = labels_for(args.sets, args.label, "set", lambda path: _EXTENSIONS.sub("", path.name))
    if args.usage and len(args.usage) != len(labels):
        raise UsageError(f"give one --usage for each of {len(labels)} sets, not {len(args.usage)}")
    tables = [path for path in (args.true_table, args.inferred_table) if path]
    if len(tables) == 1:
        raise UsageError("--true-table and --inferred-table go together")

    from gls_airr.comparison.files import read_naive_distances, write_comparison
    from gls_airr.comparison.matching import compare
    from gls_airr.comparison.sets import SetReader
    from gls_airr.comparison.usage import UsageDistances, weights_of
    from gls_airr.reference.loading import load_reference

    reader = SetReader(load_reference(args.species, args.reference), settings)
    sets = list(map(reader.from_file, labels, args.sets))
    truth = reader.from_file("truth", args.truth) if args.truth else None
    distances = read_naive_distances(*tables) if tables else None
    inputs = [*args.sets, *args.reference, *tables, *args.usage, *filter(None, [args.truth])]
    comparison = compare(sets, reader.known, truth)
    usage = UsageDistances(comparison, weights_of(comparison, args.usage)) if args.usage else None
    write_comparison(args.out_dir, comparison, distances, inputs, usage)


def main(argv: Sequence[str] | None = None) -> int:
    return cli.run(build_parser(), _compare, argv)
