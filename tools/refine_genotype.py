"""refine-genotype: weigh every allele on all clones, and give its confidence."""

import argparse
from collections.abc import Sequence

from gls_airr.inference.settings import CloneOptions, ReadOptions, RefineOptions, Settings

from . import cli, steps
from .options import add_options, read_options


def build_parser() -> argparse.ArgumentParser:
    parser = cli.new_parser(
        "refine-genotype",
        "Starting from a V set, add, drop and swap V and J alleles on the evidence of all clones,\n"
        "infer the D alleles, and give each allele its confidence.",
        "refine-genotype rearrangements.tsv.gz --v-set paper_set.fasta --out v_alleles.fasta \\\n"
        "    --genotype genotype.tsv --candidates candidates.tsv",
    )
    steps.add_sample(parser)
    steps.add_file(parser, "--v-set", "V FASTA from remove-templates or cluster-alleles")
    steps.add_file(parser, "--out", "V FASTA to write")
    steps.add_file(parser, "--genotype", "genotype TSV to write")
    steps.add_file(parser, "--candidates", "candidates TSV to write")
    steps.add_file(parser, "--gapped-out", "IMGT-gapped V FASTA to write", needed=False)
    steps.add_file(parser, "--d-out", "D FASTA to write", needed=False)
    steps.add_file(parser, "--j-out", "J FASTA to write", needed=False)
    steps.add_file(parser, "--summary", "summary JSON to write, for report-genotype", needed=False)
    steps.add_profile(parser)
    steps.add_catalogue(parser)
    add_options(parser, RefineOptions)
    add_options(parser, CloneOptions, "thresholds of collapse-clones")
    return parser


def _run(args: argparse.Namespace) -> None:
    from gls_airr.formats.staging import staged_files
    from gls_airr.inference.d_alleles.genotyping import personal_d_set
    from gls_airr.inference.genotype_tables import write_alleles, write_candidates, write_genotype
    from gls_airr.inference.method import genotype_sample
    from gls_airr.inference.profile.files import choose_profile
    from gls_airr.inference.refine.genotyping import Model
    from gls_airr.inference.summary import write_summary

    settings = Settings(
        reads=read_options(args, ReadOptions),
        clones=read_options(args, CloneOptions),
        refinement=read_options(args, RefineOptions),
    )
    wanted = ("out", "genotype", "candidates", "gapped_out", "d_out", "j_out", "summary")
    targets = {name: getattr(args, name) for name in wanted if getattr(args, name)}
    reference = steps.reference(args)
    with staged_files(list(targets.values()), steps.inputs(args)) as staged:
        paths = dict(zip(targets, staged, strict=True))
        start = steps.v_set(args, reference)
        model = Model(choose_profile(args.profile, reference.species))
        sample = steps.own_sample(args, reference, model.profile)
        genotype = genotype_sample(sample, reference, settings, start, model, d_alleles=True)
        write_alleles(paths["out"], genotype.alleles("V"))
        write_genotype(paths["genotype"], genotype.called)
        write_candidates(paths["candidates"], genotype.candidates)
        if "gapped_out" in paths:
            write_alleles(paths["gapped_out"], genotype.alleles("V"), gapped=True)
        if "d_out" in paths:
            write_alleles(paths["d_out"], personal_d_set(reference, genotype))
        if "j_out" in paths:
            write_alleles(paths["j_out"], genotype.alleles("J"))
        if "summary" in paths:
            write_summary(paths["summary"], genotype.summary)
    steps.finish(steps.findings_text(genotype), sample)


def main(argv: Sequence[str] | None = None) -> int:
    return cli.run(build_parser(), _run, argv)
