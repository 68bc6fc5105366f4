"""join-pairs: one read from each pair of mates."""

import argparse
from collections import Counter
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path

from . import cli, steps
from .progress import Progress


def build_parser() -> argparse.ArgumentParser:
    parser = cli.new_parser(
        "join-pairs",
        "Join each pair of mates into one read. Where they overlap, the qualities settle their\n"
        "differences. Where they do not, the germline places them, with Ns for the gap.\n"
        "The other tools do this by themselves when they are given mates.",
        "join-pairs R1.fastq.gz R2.fastq.gz --out joined.fastq.gz",
    )
    parser.add_argument(
        "first",
        type=Path,
        metavar="R1",
        help="the first mates, or both interleaved: FASTQ or FASTA, plain or compressed; "
        "- is stdin",
    )
    parser.add_argument(
        "second", type=Path, nargs="?", metavar="R2", help="the second mates, in the same order"
    )
    steps.add_file(parser, "--out", "FASTQ to write; compressed if its name ends in .gz")
    cli.add_reference_options(parser)
    steps.add_threads(parser)
    return parser


def _run(args: argparse.Namespace) -> None:
    from gls_airr.alignment.aligner import Aligner
    from gls_airr.formats.containers import reads_in
    from gls_airr.formats.read_files import ReadFile
    from gls_airr.formats.staging import staged_files
    from gls_airr.pairs.source import account, joined_fastq

    paths = [path for path in (args.first, args.second) if path]
    outcomes: Counter[int] = Counter()
    with (
        staged_files([args.out], [*paths, *steps.inputs(args)]) as (out,),
        ExitStack() as stack,
        Progress() as progress,
        out.open("wb") as output,
    ):
        files = [ReadFile(stack.enter_context(reads_in(path))) for path in paths]
        aligner, counter = Aligner(steps.reference(args)), progress.counter("Joining", "pairs")
        compress = args.out.suffix == ".gz"
        output.writelines(joined_fastq(files, aligner, outcomes, args.threads, counter, compress))
    warnings = [f"Warning: {text}" for file in files for text in file.warnings]
    steps.finish("\n".join([*warnings, account(outcomes)]))


def main(argv: Sequence[str] | None = None) -> int:
    return cli.run(build_parser(), _run, argv)
