"""What the tools that take reads share: their arguments, and reading the sample."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from gls_airr.germline import of_locus as of_locus
from gls_airr.inference.settings import ReadOptions

from . import cli
from .options import add_options, read_options
from .progress import Progress

if TYPE_CHECKING:
    from gls_airr.formats.records import RecordSource
    from gls_airr.germline import Allele, Reference
    from gls_airr.inference.genotype import Genotype
    from gls_airr.inference.profile.sites import Profile
    from gls_airr.inference.sample import Sample


def add_reads(parser: argparse.ArgumentParser, metavar: str = "AIRR") -> None:
    parser.add_argument(
        "reads",
        type=Path,
        nargs="+",
        metavar=metavar,
        help="one subject's reads, as FASTA, FASTQ, R1 and R2, an AIRR table or a Cell Ranger "
        "folder, compressed or not; - is standard input",
    )
    cli.add_reference_options(parser)
    add_threads(parser)


def add_threads(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--threads",
        type=cli.positive_integer,
        default=1,
        metavar="N",
        help="processor cores to use (default: %(default)s)",
    )


def add_sample(parser: argparse.ArgumentParser, metavar: str = "AIRR") -> None:
    add_reads(parser, metavar)
    add_options(parser, ReadOptions, "which reads are used")


def add_profile(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--profile",
        metavar="FILE|none",
        help="mutation profile from learn-profile, or none (default: the species' bundled one)",
    )


def add_catalogue(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--catalogue",
        type=Path,
        action="append",
        default=[],
        metavar="FILE",
        help="FASTA of alleles seen elsewhere, in which novel alleles are looked up; "
        "may be repeated",
    )


def add_organism(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--organism",
        default="",
        metavar="NAME",
        help='the species for the exports, such as "Lama glama" or "Lama glama NCBITAXON:9844" '
        "(default: the reference's)",
    )


def add_file(parser: argparse.ArgumentParser, flag: str, meaning: str, needed: bool = True) -> None:
    parser.add_argument(flag, type=Path, required=needed, metavar="FILE", help=meaning)


def inputs(args: argparse.Namespace) -> list[Path]:
    """Every file that a tool reads, none of which it may write over."""
    v_set = [args.v_set] if getattr(args, "v_set", None) else []
    profile = [Path(args.profile)] if getattr(args, "profile", None) not in (None, "none") else []
    listed = [
        path for name in ("reads", "reference", "catalogue") for path in getattr(args, name, ())
    ]
    return [*listed, *v_set, *profile]


def reference(args: argparse.Namespace) -> Reference:
    from gls_airr.reference.loading import load_reference

    catalogues, organism = getattr(args, "catalogue", ()), getattr(args, "organism", "")
    return load_reference(args.species, args.reference, catalogues, organism)


def v_set(args: argparse.Namespace, known: Reference) -> tuple[Allele, ...]:
    from gls_airr.reference.loading import read_v_set

    return read_v_set(args.v_set, known)


def sample_from(source: RecordSource, args: argparse.Namespace, known: Reference) -> Sample:
    from gls_airr.inference.sample import read_sample

    with Progress() as progress:
        options = read_options(args, ReadOptions)
        return read_sample(source, known, options, args.threads, progress.counter("Aligning"))


def own_sample(
    args: argparse.Namespace, known: Reference, profile: Profile | None = None
) -> Sample:
    """Aligned to the subject's own genes, where the reference is far from them."""
    from gls_airr.inference.distant.rounds import adapted

    with reads(args, known) as source, Progress() as progress:
        first = sample_from(source, args, known)
        return adapted(first, source, profile, args.threads, progress.show)


def reads(args: argparse.Namespace, known: Reference) -> RecordSource:
    from gls_airr.pairs.source import open_reads

    with Progress() as progress:
        joining = progress.counter("Joining", "pairs")
        return open_reads(args.reads, known, args.threads, progress=joining)


def sample(args: argparse.Namespace, known: Reference) -> Sample:
    with reads(args, known) as source:
        return sample_from(source, args, known)


def finish(summary: str, read: Sample | None = None) -> None:
    """Say what was done on standard error, which leaves standard output free for data."""
    if read:
        from gls_airr.alignment.fates import account

        print(account(read.fates), file=sys.stderr)
        for warning in read.warnings:
            print(f"Warning: {warning}", file=sys.stderr)
    print(summary, file=sys.stderr)


def findings_text(genotype: Genotype) -> str:
    from gls_airr.inference.genotype import allele_counts

    lines = []
    for locus in dict.fromkeys(finding.allele.locus for finding in genotype.called):
        own = [finding for finding in genotype.called if finding.allele.locus == locus]
        lines.append(f"{locus}: {allele_counts(own)}.")
    novel = [finding for finding in genotype.called if finding.novel]
    lines += [
        f"Novel: {f.allele.name} ({f.evidence.clones:,} clones, confidence {f.confidence:.2f})"
        + f", seen before as {', '.join(f.known_as)}" * bool(f.known_as)
        for f in novel
    ] or ["No novel allele."]
    if possible := sum(finding.status == "possible" for finding in genotype.candidates):
        lines.append(f"Possible but unproven, and left out of the set: {possible}.")
    return "\n".join(lines)
