"""prune-reference: keep the fewest V alleles that the reads surely hold."""

import argparse
from collections.abc import Sequence

from gls_airr.inference.settings import PruneOptions

from . import cli, steps
from .options import add_options, read_options


def build_parser() -> argparse.ArgumentParser:
    parser = cli.new_parser(
        "prune-reference",
        "Keep the most common allele of each group of similar V alleles.\n"
        "The later steps bring the others back if the reads show them.",
        "prune-reference rearrangements.tsv.gz --out pruned.fasta",
    )
    steps.add_sample(parser)
    steps.add_file(parser, "--out", "V FASTA to write")
    add_options(parser, PruneOptions)
    return parser


def _run(args: argparse.Namespace) -> None:
    from gls_airr.formats.staging import staged_files
    from gls_airr.inference.genotype_tables import write_alleles
    from gls_airr.inference.paper.initial_removal import prune_reference

    options = read_options(args, PruneOptions)
    with staged_files([args.out], steps.inputs(args)) as (out,):
        sample = steps.sample(args, steps.reference(args))
        kept = [a for each in sample.repertoires.values() for a in prune_reference(each, options)]
        write_alleles(out, kept)
    steps.finish(f"V alleles kept: {len(kept)}.", sample)


def main(argv: Sequence[str] | None = None) -> int:
    return cli.run(build_parser(), _run, argv)
