"""build-bins: count mutations by position and mutation load."""

import argparse
from collections.abc import Sequence

from gls_airr.inference.settings import BinOptions

from . import cli, steps
from .options import add_options, read_options


def build_parser() -> argparse.ArgumentParser:
    parser = cli.new_parser(
        "build-bins",
        "For each allele and position, count the bases in reads with each number of mutations:\n"
        "the numbers behind the mutation accumulation plots.",
        "build-bins independent.tsv.gz --v-set pruned.fasta --out bins.tsv",
    )
    steps.add_sample(parser)
    steps.add_file(parser, "--v-set", "V FASTA from prune-reference")
    steps.add_file(parser, "--out", "bins TSV to write")
    add_options(parser, BinOptions)
    return parser


def _run(args: argparse.Namespace) -> None:
    import numpy as np

    from gls_airr.formats.staging import staged_files
    from gls_airr.inference.paper.mutation_accumulation import build_bins
    from gls_airr.inference.paper.tables import write_bins

    options = read_options(args, BinOptions)
    with staged_files([args.out], steps.inputs(args)) as (out,):
        reference = steps.reference(args)
        alleles = steps.v_set(args, reference)
        sample = steps.sample(args, reference)
        bins = []
        for locus, repertoire in sample.repertoires.items():
            every_read = np.ones(len(repertoire), bool)
            bins += build_bins(repertoire, steps.of_locus(alleles, locus), every_read, options)
        write_bins(out, bins)
    binned = sum(int(each.totals.sum(axis=1).max()) for each in bins)
    steps.finish(
        f"Reads binned: {binned:,}; the others are too short or too mutated.",
        sample,
    )


def main(argv: Sequence[str] | None = None) -> int:
    return cli.run(build_parser(), _run, argv)
