"""call-alleles: find further alleles in the mutation accumulation plots."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from gls_airr.inference.settings import CallOptions

from . import cli, steps
from .options import add_options, read_options


def build_parser() -> argparse.ArgumentParser:
    parser = cli.new_parser(
        "call-alleles",
        "Add the alleles, known or novel, whose SNPs show as a step in the mutation\n"
        "accumulation plots. This is the central step of Ralph and Matsen (2019).",
        "call-alleles bins.tsv --v-set pruned.fasta --out called.fasta --calls calls.tsv",
    )
    parser.add_argument("bins", type=Path, metavar="BINS", help="bins TSV from build-bins")
    cli.add_reference_options(parser)
    steps.add_file(parser, "--v-set", "the V FASTA that the bins were built with")
    steps.add_file(parser, "--out", "V FASTA to write: the set and the alleles called")
    steps.add_file(parser, "--calls", "calls TSV to write: each candidate's fit figures")
    add_options(parser, CallOptions)
    return parser


def _run(args: argparse.Namespace) -> None:
    from gls_airr.formats.staging import staged_files
    from gls_airr.inference.genotype_tables import write_alleles
    from gls_airr.inference.paper.new_alleles import call_alleles, with_calls
    from gls_airr.inference.paper.tables import read_bins, write_calls

    options = read_options(args, CallOptions)
    with staged_files([args.out, args.calls], [args.bins, *steps.inputs(args)]) as (out, table):
        reference = steps.reference(args)
        alleles = steps.v_set(args, reference)
        calls = call_alleles(read_bins(args.bins, alleles), reference, options)
        called = with_calls(alleles, calls)
        write_alleles(out, called)
        write_calls(table, calls)
    refused = sum(bool(call.objection) for call in calls)
    steps.finish(f"Alleles added: {len(called) - len(alleles)}; candidates refused: {refused}.")


def main(argv: Sequence[str] | None = None) -> int:
    return cli.run(build_parser(), _run, argv)
