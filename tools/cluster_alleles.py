"""cluster-alleles: find alleles with indels or far from the reference."""

import argparse
from collections.abc import Sequence

from gls_airr.inference.settings import CloneOptions, ClusterOptions

from . import cli, steps
from .options import add_options, read_options


def build_parser() -> argparse.ArgumentParser:
    parser = cli.new_parser(
        "cluster-alleles",
        "Cluster lightly mutated reads, and add each consensus that has an indel or is far from\n"
        "the set. Meant for species whose reference is incomplete.",
        "cluster-alleles rearrangements.tsv.gz --v-set paper_set.fasta \\\n"
        "    --out clustered.fasta --calls clusters.tsv",
    )
    steps.add_sample(parser)
    steps.add_file(parser, "--v-set", "V FASTA from remove-templates")
    steps.add_file(parser, "--out", "V FASTA to write: the set and the alleles found")
    steps.add_file(parser, "--calls", "calls TSV to write: a row for each new consensus")
    add_options(parser, ClusterOptions)
    add_options(parser, CloneOptions, "thresholds of collapse-clones")
    return parser


def _run(args: argparse.Namespace) -> None:
    from gls_airr.formats.staging import staged_files
    from gls_airr.inference.clones import find_clones
    from gls_airr.inference.genotype_tables import write_alleles
    from gls_airr.inference.paper.clustering import cluster_alleles
    from gls_airr.inference.paper.new_alleles import with_calls
    from gls_airr.inference.paper.tables import write_calls

    options, clone_options = read_options(args, ClusterOptions), read_options(args, CloneOptions)
    with staged_files([args.out, args.calls], steps.inputs(args)) as (out, table):
        reference = steps.reference(args)
        alleles = steps.v_set(args, reference)
        sample = steps.sample(args, reference)
        calls = []
        for locus, repertoire in sample.repertoires.items():
            clones = find_clones(repertoire, clone_options)
            calls += cluster_alleles(repertoire, steps.of_locus(alleles, locus), clones, options)
        called = with_calls(alleles, calls)
        write_alleles(out, called)
        write_calls(table, calls)
    steps.finish(f"Alleles added: {len(called) - len(alleles)}.", sample)


def main(argv: Sequence[str] | None = None) -> int:
    return cli.run(build_parser(), _run, argv)
