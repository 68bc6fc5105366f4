"""compare-sets: where allele sets agree, with each other or with the truth."""

import argparse
import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from gls_airr.comparison.settings import ComparisonSettings
from gls_airr.errors import UsageError

from . import cli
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
    parser.add_argument(
        "--label",
        action="append",
        default=[],
        metavar="TEXT",
        help="the name of a set; give one for each, in their order (default: from the file names)",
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


def _labels(paths: Sequence[Path], given: Sequence[str]) -> list[str]:
    if given and len(given) != len(paths):
        raise UsageError(f"give one --label for each of the {len(paths)} sets, not {len(given)}")
    labels = [" ".join(label.split()) for label in given]
    if not all(labels):
        raise UsageError("a --label is empty")
    if not labels:
        labels = [_EXTENSIONS.sub("", path.name) for path in paths]
        # The results of a cohort have one file name, in a folder for each subject.
        folders = [path.absolute().parent.name for path in paths]
        if len(set(labels)) < len(labels):
            distinct = len(set(folders)) == len(folders)
            labels = folders if distinct else list(map("{}/{}".format, folders, labels))
    seen: Counter[str] = Counter()
    for i, label in enumerate(labels):
        seen[label] += 1
        labels[i] = label if seen[label] == 1 else f"{label} ({seen[label]})"
    return labels


def _compare(args: argparse.Namespace) -> None:
    settings = read_options(args, ComparisonSettings)
    labels = _labels(args.sets, args.label)
    tables = [path for path in (args.true_table, args.inferred_table) if path]
    if len(tables) == 1:
        raise UsageError("--true-table and --inferred-table go together")

    from gls_airr.comparison.files import read_naive_distances, write_comparison
    from gls_airr.comparison.matching import compare
    from gls_airr.comparison.sets import SetReader
    from gls_airr.reference.loading import load_reference

    reader = SetReader(load_reference(args.species, args.reference), settings)
    sets = list(map(reader.from_file, labels, args.sets))
    truth = reader.from_file("truth", args.truth) if args.truth else None
    distances = read_naive_distances(*tables) if tables else None
    inputs = [*args.sets, *args.reference, *tables, *filter(None, [args.truth])]
    write_comparison(args.out_dir, compare(sets, reader.known, truth), distances, inputs)


def main(argv: Sequence[str] | None = None) -> int:
    return cli.run(build_parser(), _compare, argv)
