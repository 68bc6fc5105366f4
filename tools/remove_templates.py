"""remove-templates: drop alleles that only stood in for a new one."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from gls_airr.inference.settings import TemplateOptions

from . import cli, steps
from .options import add_options, read_options


def build_parser() -> argparse.ArgumentParser:
    parser = cli.new_parser(
        "remove-templates",
        "Drop each allele whose reads all turned out to belong to an allele called from it.",
        "remove-templates calls.tsv --v-set called.fasta --out paper_set.fasta",
    )
    parser.add_argument("calls", type=Path, metavar="CALLS", help="calls TSV from call-alleles")
    cli.add_reference_options(parser)
    steps.add_file(parser, "--v-set", "V FASTA from call-alleles")
    steps.add_file(parser, "--out", "V FASTA to write")
    add_options(parser, TemplateOptions)
    return parser


def _run(args: argparse.Namespace) -> None:
    from gls_airr.formats.staging import staged_files
    from gls_airr.inference.genotype_tables import write_alleles
    from gls_airr.inference.paper.tables import read_calls
    from gls_airr.inference.paper.template_removal import remove_templates

    options = read_options(args, TemplateOptions)
    with staged_files([args.out], [args.calls, *steps.inputs(args)]) as (out,):
        alleles = steps.v_set(args, steps.reference(args))
        kept = remove_templates(alleles, read_calls(args.calls, alleles), options)
        write_alleles(out, kept)
    steps.finish(f"Templates removed: {len(alleles) - len(kept)}; alleles left: {len(kept)}.")


def main(argv: Sequence[str] | None = None) -> int:
    return cli.run(build_parser(), _run, argv)
