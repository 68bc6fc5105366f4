"""infer-cohort: a sample sheet in, every subject's results and the cohort's out."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from gls_airr.errors import GlsAirrError
from gls_airr.inference.settings import ReadOptions

from . import cli, steps
from .infer_germline import add_method, method_arguments
from .options import add_options
from .progress import Progress
from .summarise_cohort import add_outputs, show


def build_parser() -> argparse.ArgumentParser:
    parser = cli.new_parser(
        "infer-cohort",
        "Check whose each sample is, infer every subject's alleles, and compare the subjects.\n"
        "A second run redoes only what is missing or changed.",
        "infer-cohort samples.tsv --out-dir cohort --threads 4",
    )
    parser.add_argument(
        "sheet",
        type=Path,
        metavar="SHEET",
        help="a table with subject_id, sample_id, file and optionally file_2; "
        "nf-core/airrflow's sheet; or one AIRR table with a subject_id column",
    )
    add_outputs(parser, "use swapped and mixed samples too")
    cli.add_reference_options(parser)
    steps.add_threads(parser)
    parser.add_argument(
        "--no-rearrangements",
        action="store_true",
        help="leave out each subject's table of annotated reads, which saves time and disk",
    )
    add_options(parser, ReadOptions, "which reads are used")
    add_method(parser)
    return parser


def _run(args: argparse.Namespace) -> None:
    from gls_airr.cohort.inferring import infer_cohort

    method = {**method_arguments(args), "rearrangements": not args.no_rearrangements}
    with Progress() as progress:
        outcome = infer_cohort(
            args.sheet,
            args.out_dir,
            steps.reference(args),
            method,
            args.cohort_name,
            args.keep_flagged,
            args.threads,
            progress.show,
        )
    if outcome.reused:
        print(f"Subjects kept from an earlier run: {outcome.reused:,}.")
    show(outcome.cohort, outcome.warnings, args.out_dir)
    if outcome.failures:
        listed = "".join(f"\n  {failure}" for failure in outcome.failures)
        raise GlsAirrError(f"everything else is written, but these failed:{listed}")


def main(argv: Sequence[str] | None = None) -> int:
    left = "the finished subjects are kept; run the same command to go on"
    return cli.run(build_parser(), _run, argv, left)
