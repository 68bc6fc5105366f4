"""Whose reads these are, as far as their labels show: subjects and single-cell libraries."""

import re
from collections.abc import Collection

from gls_airr.errors import InputError
from gls_airr.formats.records import RecordChunk

_EXAMPLES = 300
_LISTED = 5
# A 10x cell id is a barcode, with a name before it and a number after it once libraries are merged.
_LIBRARY = re.compile(r"(.*?)[_:.-]?[ACGT]{14,18}(?:-([0-9]+))?")


class Origins:
    def __init__(self, name: str, chosen: str) -> None:
        self._name, self._chosen = name, chosen
        self._subjects: dict[str, None] = {}
        self._libraries: dict[str, str] = {}
        self.examples: list[str] = []
        """A few of the subject's reads."""

    def note(self, chunk: RecordChunk) -> RecordChunk:
        subjects = chunk.columns.get("subject_id", [])
        self._subjects.update({text.strip(): None for text in dict.fromkeys(subjects)})
        self._subjects.pop("", None)
        if len(self._subjects) > 1 and not self._chosen:
            cause = f"subject_id shows several subjects ({_listed(self._subjects)}); "
            raise InputError(self._name, cause + "choose one with --subject")
        reads = chunk.sequences
        if self._chosen and len(self.examples) < _EXAMPLES:
            reads = [r for r, s in zip(reads, subjects, strict=False) if s.strip() == self._chosen]
        self.examples += examples_of(reads)[: _EXAMPLES - len(self.examples)]
        for cell in chunk.columns.get("cell_id", [])[::16]:
            if len(self._libraries) <= _LISTED and (match := _LIBRARY.fullmatch(cell)):
                # Merged libraries have their own numbers; a name alone may only tell the chain.
                self._libraries.setdefault(match[2] or match[1], match[1] or f"-{match[2]}")
        return chunk

    def conclude(self) -> list[str]:
        """Warnings, once every chunk has been noted."""
        if self._chosen and self._chosen not in self._subjects:
            found = f"it has {_listed(self._subjects)}" if self._subjects else "it names none"
            raise InputError(self._name, f"no record has the subject_id {self._chosen!r}; {found}")
        if len(self._libraries) < 2 or self._subjects:
            return []
        return [
            f"The cell ids show several libraries ({_listed(self._libraries.values())}), which "
            "may be several subjects. If so, split the reads by subject and run each alone."
        ]


def examples_of(reads: list[str]) -> list[str]:
    """Enough to tell the species by."""
    return reads[:: len(reads) // _EXAMPLES + 1]


def _listed(names: Collection[str]) -> str:
    return ", ".join(map(repr, list(names)[:_LISTED])) + " and more" * (len(names) > _LISTED)
