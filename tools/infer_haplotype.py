"""infer-haplotype: which chromosome each allele lies on, and which genes are deleted."""

import argparse
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path

from gls_airr.errors import UsageError
from gls_airr.inference.settings import CloneOptions, Settings

from . import cli, steps
from .options import add_options, read_options


def build_parser() -> argparse.ArgumentParser:
    parser = cli.new_parser(
        "infer-haplotype",
        "Place each V, D and J allele of a genotype on its chromosome, and find deleted and\n"
        "duplicated genes. Every heterozygous gene serves as an anchor.",
        "infer-haplotype rearrangements.tsv.gz --genotype genotype.tsv \\\n"
        "    --candidates candidates.tsv --out-dir haplotype",
    )
    steps.add_sample(parser)
    steps.add_file(parser, "--genotype", "genotype TSV from refine-genotype or infer-germline")
    steps.add_file(
        parser,
        "--candidates",
        "its candidates TSV, so that a possible allele is not taken for a deletion",
        needed=False,
    )
    parser.add_argument(
        "--out-dir", type=Path, required=True, metavar="DIR", help="folder for the results"
    )
    parser.add_argument(
        "--sample-name", default="", metavar="TEXT", help="for the picture (default: the file's)"
    )
    parser.add_argument(
        "--anchor",
        action="append",
        default=[],
        metavar="GENE",
        help="use only this D or J gene as an anchor; may be repeated (default: all that serve)",
    )
    add_options(parser, CloneOptions, "thresholds of collapse-clones")
    return parser


def _run(args: argparse.Namespace) -> None:
    from gls_airr.formats.staging import staged_directory
    from gls_airr.formats.text import quoted
    from gls_airr.inference.d_alleles.genotyping import add_d_alleles
    from gls_airr.inference.haplotype.feedback import phase_warnings
    from gls_airr.inference.haplotype.phasing import infer_haplotypes
    from gls_airr.inference.masks.library import as_judged
    from gls_airr.loci import D
    from gls_airr.reporting.report import default_sample_name
    from gls_airr.reporting.saved_run import read_run
    from gls_airr.reporting.sections import haplotype as shown

    options = read_options(args, CloneOptions)
    inputs = [*steps.inputs(args), *filter(None, (args.genotype, args.candidates))]
    with staged_directory(args.out_dir, shown.HAPLOTYPE_FILES, inputs) as out:
        reference = steps.reference(args)
        partners = {allele.gene for allele in reference.alleles if not allele.kind.numbered}
        if unknown := [gene for gene in args.anchor if gene not in partners]:
            raise UsageError(f"--anchor {quoted(unknown[0])} is not a D or J gene of the reference")
        run = read_run(args.genotype, args.candidates, None, reference)
        sample = steps.own_sample(args, reference)
        genotype = run.genotype(sample, reference)
        if not any(f.allele.kind is D for f in (*genotype.called, *genotype.candidates)):
            # The first release wrote no D alleles.
            genotype = add_d_alleles(genotype, sample, reference, Settings(clones=options))
        judged = as_judged(sample, {"clones": asdict(options)})
        haplotypes = infer_haplotypes(judged, genotype, options, args.anchor or None)
        name = args.sample_name or default_sample_name(args.reads)
        shown.write_haplotype_files(out, haplotypes, name)
    sample.warnings += phase_warnings(haplotypes)
    steps.finish("\n".join(map(shown.in_brief, haplotypes)), sample)


def main(argv: Sequence[str] | None = None) -> int:
    return cli.run(build_parser(), _run, argv)
