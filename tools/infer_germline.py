"""infer-germline: reads in, genotype and report out."""

import argparse
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from gls_airr.inference import settings

from . import cli, steps
from .options import add_options, read_options
from .progress import Progress

_GROUPS = {
    "refinement": (settings.RefineOptions, "refine-genotype"),
    "prune": (settings.PruneOptions, "prune-reference"),
    "clones": (settings.CloneOptions, "collapse-clones"),
    "bins": (settings.BinOptions, "build-bins"),
    "calls": (settings.CallOptions, "call-alleles"),
    "templates": (settings.TemplateOptions, "remove-templates"),
    "clusters": (settings.ClusterOptions, "cluster-alleles"),
}


def build_parser() -> argparse.ArgumentParser:
    parser = cli.new_parser(
        "infer-germline",
        "Find the germline V, D and J alleles, known and novel, that one subject carries,\n"
        "and the chromosome that each lies on.",
        "infer-germline reads.fasta.gz --out-dir results",
    )
    steps.add_sample(parser, "READS")
    parser.add_argument(
        "--out-dir", type=Path, required=True, metavar="DIR", help="folder for the results"
    )
    parser.add_argument(
        "--sample-name",
        default="",
        metavar="TEXT",
        help="the subject's name in the report (default: the file's name)",
    )
    parser.add_argument(
        "--no-rearrangements",
        action="store_true",
        help="leave out the table of annotated reads, which saves time and disk",
    )
    add_method(parser)
    return parser


def add_method(parser: argparse.ArgumentParser) -> None:
    """The options that are the same for every subject of a cohort."""
    steps.add_profile(parser)
    steps.add_catalogue(parser)
    steps.add_organism(parser)
    parser.add_argument(
        "--no-refine",
        action="store_true",
        help="use only the published method of Ralph and Matsen (2019)",
    )
    parser.add_argument(
        "--cluster", action="store_true", help="also look for alleles far from the reference"
    )
    parser.add_argument(
        "--immcantation",
        action="store_true",
        help="write the alignments as Change-O and TIgGER need them",
    )
    for options, tool in _GROUPS.values():
        add_options(parser, options, f"thresholds of {tool}")


def method_arguments(args: argparse.Namespace) -> dict[str, Any]:
    """The keywords of `infer_germline` that `add_method` and the reference's options give."""
    groups: dict[str, Any] = {name: read_options(args, kind) for name, (kind, _) in _GROUPS.items()}
    chosen = settings.Settings(
        reads=read_options(args, settings.ReadOptions),
        cluster=args.cluster,
        refine=not args.no_refine,
        **groups,
    )
    names = ("species", "reference", "immcantation", "profile", "catalogue", "organism")
    return {"settings": chosen, **{name: getattr(args, name) for name in names}}


def _run(args: argparse.Namespace) -> None:
    from gls_airr.pipeline import infer_germline

    with Progress() as progress:
        genotype = infer_germline(
            args.reads,
            args.out_dir,
            sample_name=args.sample_name,
            threads=args.threads,
            progress=progress.show,
            rearrangements=not args.no_rearrangements,
            **method_arguments(args),
        )
    print(genotype.summary["account"])
    print(steps.findings_text(genotype))
    for warning in genotype.summary["warnings"]:
        print(f"Warning: {warning}")
    print(f"The files are in {args.out_dir}; start with {args.out_dir / 'report.html'}")


def main(argv: Sequence[str] | None = None) -> int:
    return cli.run(build_parser(), _run, argv)
