"""Lay out the public samples of benchmarks/data/manifest.tsv, and check each one's checksum."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from gls_airr.errors import GlsAirrError

from .layout import GITHUB, lay_out
from .location import DATA, LACKING, VARIABLE
from .manifest import read_manifest


def main(argv: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.data", description=__doc__)
    parser.add_argument(
        "--from",
        dest="copy",
        type=Path,
        metavar="FOLDER",
        help="take the files from this copy, and download nothing",
    )
    parser.add_argument(
        "--to",
        type=Path,
        default=DATA,
        metavar="FOLDER",
        help=f"where to put them (default: ${VARIABLE}, now {DATA})",
    )
    parser.add_argument("--mirror", default=GITHUB, metavar="URL", help=f"in place of {GITHUB}")
    args = parser.parse_args(argv)
    if args.copy and not args.copy.is_dir():
        parser.error(f"--from: {args.copy} is not a folder")
    if not args.mirror.startswith(("http://", "https://")):
        parser.error(f"--mirror: {args.mirror} is not a web address")
    entries = read_manifest()
    try:
        lacking = lay_out(entries, args.to, args.copy, args.mirror.rstrip("/"))
    except (OSError, GlsAirrError) as error:
        sys.exit(f"cannot lay out the samples: {error}")
    print(f"{len(entries) - len(lacking)} of {len(entries)} files are in {args.to}")
    if lacking:
        sys.exit(f"{args.to / LACKING} lists the others, each with the reason")


if __name__ == "__main__":
    main()
