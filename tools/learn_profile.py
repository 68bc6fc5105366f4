"""learn-profile: how often each change occurs in the clones of several subjects."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from gls_airr.errors import UsageError
from gls_airr.inference.settings import CloneOptions, ReadOptions

from . import cli, steps
from .options import add_options, read_options
from .progress import Progress

# With fewer, an allele that was missed in one subject cannot be told from a hot spot.
_FEW_SUBJECTS = 5


def build_parser() -> argparse.ArgumentParser:
    parser = cli.new_parser(
        "learn-profile",
        "Learn a mutation profile, for --profile, from the results of several subjects.",
        "learn-profile results/subject1 results/subject2 results/subject3 --out profile.tsv",
    )
    parser.add_argument(
        "results", type=Path, nargs="*", metavar="DIR", help="a folder that infer-germline wrote"
    )
    parser.add_argument(
        "--result",
        type=Path,
        nargs=2,
        action="append",
        default=[],
        metavar=("AIRR", "GENOTYPE"),
        help="one subject's reads and genotype TSV, in place of a folder; may be repeated",
    )
    steps.add_file(parser, "--out", "profile TSV to write")
    cli.add_reference_options(parser)
    steps.add_threads(parser)
    add_options(parser, ReadOptions, "which reads are used")
    add_options(parser, CloneOptions, "thresholds of collapse-clones")
    return parser


def _run(args: argparse.Namespace) -> None:
    from gls_airr.formats.staging import staged_files
    from gls_airr.inference.profile.files import write_profile
    from gls_airr.inference.profile.results import Result, profile_of_results
    from gls_airr.inference.settings import Settings

    results = [*map(Result.in_folder, args.results), *(Result(*pair) for pair in args.result)]
    if not results:
        raise UsageError("give the results of at least one subject")
    settings = Settings(read_options(args, ReadOptions), clones=read_options(args, CloneOptions))
    inputs = [*(path for result in results for path in result), *args.reference]
    with staged_files([args.out], inputs) as (out,), Progress() as progress:
        reference = steps.reference(args)
        profile = profile_of_results(results, reference, settings, args.threads, progress.show)
        write_profile(out, profile)
    lines = [
        f"{locus}{segment}: {len(sites.gene):,} sites of {len(set(sites.gene)):,} genes, "
        f"from up to {sites.people.max():,} subjects."
        for (locus, segment), sites in profile.sites.items()
    ]
    if len(results) < _FEW_SUBJECTS:
        lines.append(f"Warning: a profile from under {_FEW_SUBJECTS} subjects helps little.")
    steps.finish("\n".join(lines))


def main(argv: Sequence[str] | None = None) -> int:
    return cli.run(build_parser(), _run, argv)
