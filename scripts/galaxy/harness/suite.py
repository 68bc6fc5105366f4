"""The wrappers and workflows in the tree, and how many tests each has."""

import re
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

from ..forms import FOLDER

RELEASED = FOLDER.parent / "tests/released/release_1"
"""Has the workflows of the first release."""


@dataclass(frozen=True)
class Subject:
    """A wrapper or a workflow."""

    name: str
    path: Path
    galaxy_id: str
    """What planemo's report calls it."""
    tests: int


def wrappers() -> list[Subject]:
    roots = {path: ElementTree.parse(path).getroot() for path in sorted(FOLDER.glob("*.xml"))}
    return [
        Subject(path.stem, path, root.attrib["id"], len(root.findall("tests/test")))
        for path, root in roots.items()
        if root.tag == "tool"
    ]


def workflows(folder: Path = FOLDER / "workflows") -> list[Subject]:
    found = []
    for path in sorted(folder.glob("*.gxwf.yml")):
        tests = path.with_name(f"{path.stem}-tests.yml")
        count = len(re.findall("^- ", tests.read_text(), re.MULTILINE)) if tests.exists() else 0
        found.append(Subject(path.name.partition(".")[0], path, path.name, count))
    return found
