"""A distinct name for each of several inputs."""

import argparse
from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path

from gls_airr.errors import UsageError


def add_labels(parser: argparse.ArgumentParser, noun: str, default: str) -> None:
    parser.add_argument(
        "--label",
        action="append",
        default=[],
        metavar="TEXT",
        help=f"the name of a {noun}; give one for each, in their order (default: {default})",
    )


def labels_for(
    paths: Sequence[Path], given: Sequence[str], noun: str, default: Callable[[Path], str]
) -> list[str]:
    if given and len(given) != len(paths):
        raise UsageError(f"give one --label for each of the {len(paths)} {noun}s, not {len(given)}")
    labels = [" ".join(label.split()) for label in given]
    if not all(labels):
        raise UsageError("a --label is empty")
    if not labels:
        labels = list(map(default, paths))
        # The results of a cohort may have one name, in a folder for each subject.
        folders = [path.absolute().parent.name for path in paths]
        if len(set(labels)) < len(labels):
            distinct = len(set(folders)) == len(folders)
            labels = folders if distinct else list(map("{}/{}".format, folders, labels))
    seen: Counter[str] = Counter()
    for i, label in enumerate(labels):
        while seen[labels[i]]:
            seen[label] += 1
            labels[i] = f"{label} ({seen[label]})"
        seen[labels[i]] = 1
    return labels
