"""report-genotype: the evidence for a genotype, for a person, and the standard exports."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from . import cli, steps


def build_parser() -> argparse.ArgumentParser:
    parser = cli.new_parser(
        "report-genotype",
        "Show the evidence for a genotype as HTML and PDF, and export it as an AIRR GenotypeSet,\n"
        "an AIRR GermlineSet and OGRDB's genotype CSV.",
        "report-genotype rearrangements.tsv.gz --genotype genotype.tsv \\\n"
        "    --candidates candidates.tsv --summary summary.json --out-dir report",
    )
    steps.add_sample(parser)
    steps.add_file(parser, "--genotype", "genotype TSV from refine-genotype")
    steps.add_file(parser, "--candidates", "candidates TSV from refine-genotype")
    steps.add_file(
        parser,
        "--summary",
        "summary JSON from refine-genotype, for its options and warnings",
        needed=False,
    )
    parser.add_argument(
        "--out-dir", type=Path, required=True, metavar="DIR", help="folder for the results"
    )
    parser.add_argument(
        "--sample-name", default="", metavar="TEXT", help="for the report (default: the file's)"
    )
    steps.add_organism(parser)
    return parser


def _run(args: argparse.Namespace) -> None:
    from gls_airr.formats.staging import staged_directory
    from gls_airr.reporting.report import REPORT_FILES, default_sample_name, write_report
    from gls_airr.reporting.saved_run import read_run

    tables = [path for path in (args.genotype, args.candidates, args.summary) if path]
    with staged_directory(args.out_dir, REPORT_FILES, [*steps.inputs(args), *tables]) as out:
        reference = steps.reference(args)
        run = read_run(args.genotype, args.candidates, args.summary, reference)
        sample = steps.own_sample(args, reference)
        name = args.sample_name or default_sample_name(args.reads)
        write_report(out, sample, reference, run.genotype(sample, reference), name)
    steps.finish(f"The report is {args.out_dir / 'report.html'}", sample)


def main(argv: Sequence[str] | None = None) -> int:
    return cli.run(build_parser(), _run, argv)
