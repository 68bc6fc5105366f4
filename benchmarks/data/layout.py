"""Files put in place from a local copy or their sources, each only if its checksum is right."""

import gzip
from collections.abc import Sequence
from contextlib import suppress
from http.client import HTTPException
from pathlib import Path
from urllib.parse import quote
from urllib.request import urlopen

from gls_airr.formats.staging import staged_files

from .location import LACKING
from .manifest import Entry, unpacked
from .recipes import RECIPES, Unavailable

GITHUB = "https://raw.githubusercontent.com"
_PATIENCE = 60


def _content(path: Path) -> bytes:
    raw = path.read_bytes()
    return unpacked(raw) if path.suffix == ".gz" else raw


def _holds(folder: Path, entry: Entry) -> bool:
    return (folder / entry.file).is_file() and entry.matches(_content(folder / entry.file))


def _made(entry: Entry, sources: Sequence[bytes]) -> bytes:
    content = RECIPES[entry.recipe](entry, sources)
    if not entry.matches(content):
        raise Unavailable("what its source gives has the wrong checksum")
    return gzip.compress(content, mtime=0) if entry.file.endswith(".gz") else content


def _downloaded(entry: Entry, host: str, revision: str) -> bytes:
    address = f"{host}/{entry.repository}/{revision}/{quote(entry.path)}"
    try:
        with urlopen(address, timeout=_PATIENCE) as response:
            raw = response.read()
    except (OSError, HTTPException) as error:
        raise Unavailable(f"could not download {address}: {error}") from error
    return _made(entry, [unpacked(raw)])


def _obtained(entry: Entry, folder: Path, copy: Path | None, host: str) -> bytes:
    if copy and (copy / entry.file).is_file():
        if not _holds(copy, entry):
            raise Unavailable(f"the file in {copy} has the wrong checksum")
        return (copy / entry.file).read_bytes()
    if entry.recipe and not entry.repository:
        parts = [folder / part for part in entry.path.split()]
        if not all(part.is_file() for part in parts):
            raise Unavailable("it is made from files that are lacking")
        return _made(entry, [_content(part) for part in parts])
    if copy:
        raise Unavailable(f"it is not in {copy}")
    if not entry.recipe:
        raise Unavailable("it cannot be rebuilt from a source, so it needs --from")
    if entry.commit:
        # The commit is known to have the path, but may have another version of the file.
        with suppress(Unavailable):
            return _downloaded(entry, host, entry.commit)
    return _downloaded(entry, host, "HEAD")


def lay_out(
    entries: Sequence[Entry], folder: Path, copy: Path | None = None, host: str = GITHUB
) -> dict[str, str]:
    """Why each file that is still lacking could not be had. With a copy, nothing is downloaded."""
    folder.mkdir(parents=True, exist_ok=True)
    marker, lacking = folder / LACKING, {}
    wanted = [entry for entry in entries if not _holds(folder, entry)]
    if wanted:
        marker.write_text("".join(f"{entry.file}\tnot tried yet\n" for entry in wanted))
    # Those that are made from other files come last.
    for entry in sorted(wanted, key=lambda entry: bool(entry.recipe and not entry.repository)):
        target = folder / entry.file
        try:
            raw = _obtained(entry, folder, copy, host)
        except Unavailable as reason:
            kept = "; the file that is there has the wrong checksum" * target.exists()
            lacking[entry.file] = f"{reason}{kept}"
            continue
        target.parent.mkdir(parents=True, exist_ok=True)
        with staged_files([target], []) as (staged,):
            staged.write_bytes(raw)
    if lacking:
        marker.write_text("".join(f"{file}\t{reason}\n" for file, reason in lacking.items()))
    elif marker.exists():
        marker.unlink()
    return lacking
