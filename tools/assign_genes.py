"""assign-genes: annotate reads with V, D and J calls."""

import argparse
from collections.abc import Sequence

from . import cli, steps
from .progress import Progress


def build_parser() -> argparse.ArgumentParser:
    parser = cli.new_parser(
        "assign-genes",
        "Annotate reads with their locus, V, D and J calls, alignments and junction, as AIRR TSV.\n"
        "Give a personal set as --reference to annotate against it.",
        "assign-genes reads.fasta.gz --out rearrangements.tsv.gz",
    )
    steps.add_reads(parser, "READS")
    steps.add_file(parser, "--out", "AIRR TSV to write; compressed if its name ends in .gz")
    parser.add_argument(
        "--immcantation",
        action="store_true",
        help="write the alignments as Change-O and TIgGER need them",
    )
    return parser


def _run(args: argparse.Namespace) -> None:
    from gls_airr.alignment.annotate import CHUNK, write_rearrangements
    from gls_airr.alignment.fates import Fate, account, no_result
    from gls_airr.formats.staging import staged_files
    from gls_airr.inference.origins import examples_of
    from gls_airr.inference.species import check_species

    reference = steps.reference(args)
    with (
        staged_files([args.out], steps.inputs(args)) as (out,),
        steps.reads(args, reference) as source,
        Progress() as progress,
    ):
        fates = write_rearrangements(
            source,
            reference,
            out,
            compress=args.out.suffix == ".gz",
            immcantation=args.immcantation,
            threads=args.threads,
            progress=progress.counter("Annotating"),
        )
        first = next((chunk.sequences for chunk in source.chunks(CHUNK)), [])
        mismatch = check_species(examples_of(first), reference)
        if not (fates == Fate.USED).any():
            raise no_result(source, fates, mismatch.text if mismatch else "")
    warnings = [*([mismatch.warning] if mismatch else []), *reference.warnings, *source.warnings]
    steps.finish("\n".join([account(fates), *(f"Warning: {text}" for text in warnings)]))


def main(argv: Sequence[str] | None = None) -> int:
    return cli.run(build_parser(), _run, argv)
