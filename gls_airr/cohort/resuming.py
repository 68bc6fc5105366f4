"""What earlier runs finished, by the content of its inputs, so that it is not done again."""

import json
import os
from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path
from typing import Any

from gls_airr.formats.compression import decompressed
from gls_airr.formats.containers import file_meant
from gls_airr.formats.sources import byte_blocks
from gls_airr.inference.fingerprints.fingerprint import Fingerprint, as_json, from_json
from gls_airr.version import __version__

SUBJECTS, _RECORDS = "subjects", ".finished"


def content_digest(path: Path, unpack: bool = False) -> str:
    digest, blocks = sha256(), byte_blocks(file_meant(path))
    for block in decompressed(blocks, str(path)) if unpack else blocks:
        digest.update(block)
    return digest.hexdigest()


def key_of(*inputs: object) -> str:
    """Equal for equal inputs to one version. Their `repr` must say all about them."""
    return sha256(ascii((__version__, inputs)).encode()).hexdigest()[:32]


@dataclass(frozen=True)
class Store:
    """A kill at any moment leaves only records that are true, or that are seen to be false."""

    out_dir: Path
    scratch: Path
    """On the same disk, and cleared away however the run ends."""

    def folder(self, name: str) -> Path:
        return self.out_dir / SUBJECTS / name

    def fingerprint(self, key: str) -> Fingerprint | None:
        with suppress(ValueError):
            return from_json(self._read("samples", key))
        return None

    def keep_fingerprint(self, key: str, sample: Fingerprint) -> None:
        self._write("samples", key, as_json(sample))

    def forget_fingerprints(self, but: Collection[str]) -> None:
        for path in (self.out_dir / _RECORDS / "samples").glob("*.json"):
            if path.stem not in but:
                path.unlink()

    def has_subject(self, name: str, key: str) -> bool:
        """Whether it was inferred from these inputs, and its files are as they were written."""
        record = self._read(SUBJECTS, name)
        files = self._files(name)
        return (
            record.get("key") == key
            and all(path.is_file() for path in files)
            and record.get("files") == _digests(files)
        )

    def keep_subject(self, name: str, key: str, written: Path) -> None:
        files = sorted(written.iterdir())
        self.drop_subject(name)
        self._write(SUBJECTS, name, {"key": key, "files": _digests(files)})
        self.folder(name).parent.mkdir(exist_ok=True)
        if not self.folder(name).exists():
            written.rename(self.folder(name))
            return
        for path in files:
            path.replace(self.folder(name) / path.name)

    def drop_subject(self, name: str) -> None:
        """Remove a result that no longer holds. A user's own files in its folder stay."""
        for path in self._files(name):
            path.unlink(missing_ok=True)
        with suppress(OSError):
            self.folder(name).rmdir()
        self._path(SUBJECTS, name).unlink(missing_ok=True)

    def _files(self, name: str) -> list[Path]:
        names = self._read(SUBJECTS, name).get("files")
        return [self.folder(name) / Path(n).name for n in names] if isinstance(names, dict) else []

    def _path(self, kind: str, name: str) -> Path:
        return self.out_dir / _RECORDS / kind / f"{name}.json"

    def _read(self, kind: str, name: str) -> dict[str, Any]:
        with suppress(OSError, ValueError):
            if isinstance(record := json.loads(self._path(kind, name).read_bytes()), dict):
                return record
        return {}

    def _write(self, kind: str, name: str, record: dict[str, Any]) -> None:
        draft = self.scratch / f"{os.getpid()}.json"
        draft.write_bytes(json.dumps(record).encode())
        self._path(kind, name).parent.mkdir(parents=True, exist_ok=True)
        draft.replace(self._path(kind, name))


def _digests(files: Iterable[Path]) -> dict[str, str]:
    return {path.name: content_digest(path) for path in files}
