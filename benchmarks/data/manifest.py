"""The list of the public samples, with the checksum and source of each."""

import csv
import gzip
import hashlib
import zlib
from dataclasses import dataclass
from pathlib import Path

MANIFEST = Path(__file__).with_name("manifest.tsv")


@dataclass(frozen=True)
class Entry:
    file: str
    size: int
    sha256: str
    """Like the size, it is of the content without gzip, whose bytes vary between versions."""
    recipe: str = ""
    """How it is made from its source; empty if only a copy of the file will do."""
    repository: str = ""
    """On GitHub. With none, `path` lists other files of the manifest."""
    commit: str = ""
    path: str = ""
    licence: str = ""
    credit: str = ""

    def matches(self, content: bytes) -> bool:
        return hashlib.sha256(content).hexdigest() == self.sha256


def read_manifest(path: Path = MANIFEST) -> list[Entry]:
    with path.open(newline="", encoding="utf-8") as file:
        rows = csv.DictReader(file, delimiter="\t")
        return [Entry(size=int(row.pop("size")), **row) for row in rows]


def unpacked(raw: bytes) -> bytes:
    """A damaged file is left as it is, and so fails its checksum."""
    try:
        return gzip.decompress(raw)
    except (OSError, EOFError, zlib.error):
        return raw
