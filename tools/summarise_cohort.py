"""summarise-cohort: several subjects' results in, the cohort's tables and report out."""

from __future__ import annotations

import argparse
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from . import cli, steps
from .labels import add_labels, labels_for
from .progress import Progress

if TYPE_CHECKING:
    from gls_airr.cohort.cohort import Cohort


def build_parser() -> argparse.ArgumentParser:
    parser = cli.new_parser(
        "summarise-cohort",
        "Check whose each sample is, and show who carries which allele, from finished results.",
        "summarise-cohort results/* --out-dir cohort",
    )
    parser.add_argument(
        "results",
        type=Path,
        nargs="+",
        metavar="RESULT",
        help="a folder that infer-germline wrote, for each subject; or a folder of those",
    )
    add_outputs(parser, "count a genotype even if a swapped or mixed sample is in it")
    add_labels(parser, "subject", "the folder's name")
    cli.add_reference_options(parser)
    steps.add_organism(parser)
    return parser


def add_outputs(parser: argparse.ArgumentParser, keep_flagged: str) -> None:
    parser.add_argument(
        "--out-dir", type=Path, required=True, metavar="DIR", help="folder for the results"
    )
    parser.add_argument(
        "--cohort-name", default="", metavar="TEXT", help="for the report and the exports"
    )
    parser.add_argument("--keep-flagged", action="store_true", help=keep_flagged)


def show(cohort: Cohort, warnings: Sequence[str], out_dir: Path) -> None:
    from gls_airr.reporting.wording import counted, printable

    flagged = sum(row.verdict.flagged for row in cohort.samples)
    print(
        f"{len(cohort.results):,} of {counted(len(cohort.subjects), 'subject')} genotyped; "
        f"{flagged:,} of {counted(len(cohort.samples), 'sample')} flagged."
    )
    for warning in warnings:
        print(f"Warning: {printable(warning)}")
    print(f"The files are in {out_dir}; start with {out_dir / 'report.html'}")


def _run(args: argparse.Namespace) -> None:
    from gls_airr.cohort.results import result_folders
    from gls_airr.cohort.summarising import summarise_cohort

    folders = list(result_folders(args.results))
    labels = labels_for(folders, args.label, "subject", lambda path: path.resolve().name)
    with Progress() as progress:
        cohort, warnings = summarise_cohort(
            dict(zip(labels, folders, strict=True)),
            args.out_dir,
            steps.reference(args),
            args.cohort_name,
            args.keep_flagged,
            steps.inputs(args),
            progress.show,
        )
    show(cohort, warnings, args.out_dir)


def main(argv: Sequence[str] | None = None) -> int:
    return cli.run(build_parser(), _run, argv)
