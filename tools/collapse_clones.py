"""collapse-clones: keep the reads whose mutations are independent."""

import argparse
from collections.abc import Sequence

from gls_airr.inference.settings import CloneOptions

from . import cli, steps
from .options import add_options, read_options


def build_parser() -> argparse.ArgumentParser:
    parser = cli.new_parser(
        "collapse-clones",
        "From each clone, keep the least mutated reads that share no mutated position.",
        "collapse-clones rearrangements.tsv.gz --v-set pruned.fasta --out independent.tsv.gz",
    )
    steps.add_sample(parser)
    steps.add_file(parser, "--v-set", "V FASTA from prune-reference")
    steps.add_file(parser, "--out", "AIRR TSV to write; compressed if its name ends in .gz")
    add_options(parser, CloneOptions)
    return parser


def _run(args: argparse.Namespace) -> None:
    import numpy as np

    from gls_airr.alignment.annotate import write_rearrangements
    from gls_airr.formats.staging import staged_files
    from gls_airr.inference.clones import find_clones
    from gls_airr.inference.paper.collapsing_clones import collapse_clones

    options = read_options(args, CloneOptions)
    reference = steps.reference(args)
    with (
        staged_files([args.out], steps.inputs(args)) as (out,),
        steps.reads(args, reference) as source,
    ):
        alleles = steps.v_set(args, reference)
        sample = steps.sample_from(source, args, reference)
        keep = np.zeros(len(sample.fates), bool)
        for locus, repertoire in sample.repertoires.items():
            clones = find_clones(repertoire, options)
            independent = collapse_clones(repertoire, steps.of_locus(alleles, locus), clones)
            keep[repertoire.reads.record[independent]] = True
        compress = args.out.suffix == ".gz"
        write_rearrangements(
            source, reference, out, compress=compress, keep=keep, threads=args.threads
        )
    left_out = sum(map(len, sample.repertoires.values())) - keep.sum()
    steps.finish(
        f"Kept {keep.sum():,} independent reads; {left_out:,} share mutations with one of them, "
        "or fit no allele of the set.",
        sample,
    )


def main(argv: Sequence[str] | None = None) -> int:
    return cli.run(build_parser(), _run, argv)
