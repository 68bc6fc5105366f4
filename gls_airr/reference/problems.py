"""Everything that is wrong with a set of alleles, in one message."""

from collections.abc import Sequence

from gls_airr.errors import InputError
from gls_airr.formats.dna import dotted_dna, foreign_letter
from gls_airr.formats.limits import MAX_ALLELE_LENGTH
from gls_airr.formats.text import quoted
from gls_airr.reference.entries import Entry

_MAX_SHOWN = 50
_MAX_NAME_LENGTH = 1_000


class Problems:
    def __init__(self) -> None:
        self._found: list[tuple[Entry, str]] = []

    def add(self, entry: Entry, cause: str) -> None:
        self._found.append((entry, f"{quoted(entry.name) if entry.name else 'a record'} {cause}"))

    def sound(self, entries: Sequence[Entry]) -> list[tuple[Entry, str]]:
        """The well-formed entries, each once, with their sequences as dotted upper-case DNA."""
        sound = []
        named: dict[str, tuple[Entry, str]] = {}
        for entry in entries:
            dotted = dotted_dna(entry.sequence).rstrip(".")
            bases = dotted.replace(".", "")
            first, first_bases = named.setdefault(entry.name, (entry, bases))
            causes = _malformed(entry, dotted)
            if entry.name and bases != first_bases:
                causes.append(f"repeats a name{_place(first, entry.file)} with another sequence")
            for cause in causes:
                self.add(entry, cause)
            if not causes and first is entry:
                sound.append((entry, dotted))
        return sound

    def raise_any(self) -> None:
        if not self._found:
            return
        first, cause = self._found[0]
        if len(self._found) == 1:
            raise InputError(first.file, cause, first.line)
        self._found.sort(
            key=lambda found: (found[0].file != first.file, found[0].file, found[0].line or 0)
        )
        lines = [f"{len(self._found):,} problems:"]
        for entry, cause in self._found[:_MAX_SHOWN]:
            place = _where(entry, first.file)
            lines.append(f"  {place}: {cause}" if place else f"  {cause}")
        if len(self._found) > _MAX_SHOWN:
            lines.append(f"  and {len(self._found) - _MAX_SHOWN:,} more")
        raise InputError(first.file, "\n".join(lines))


def _malformed(entry: Entry, dotted: str) -> list[str]:
    causes = []
    if not entry.name:
        causes.append("has no name")
    elif len(entry.name) > _MAX_NAME_LENGTH:
        causes.append(f"has a name of over {_MAX_NAME_LENGTH:,} characters")
    elif not all(name.isprintable() and "," not in name for name in (entry.name, *entry.aliases)):
        # AIRR separates tied calls with commas.
        causes.append("has a comma or a control character in its name")
    if letter := foreign_letter(entry.sequence):
        causes.append(f"has {letter!r}, which is not a nucleotide code")
    elif not dotted:
        causes.append("has no sequence")
    elif len(dotted) > MAX_ALLELE_LENGTH and entry.segment != "C":
        causes.append(f"is longer than {MAX_ALLELE_LENGTH:,} bases")
    return causes


def _where(entry: Entry, file: str) -> str:
    parts = [entry.file if entry.file != file else "", f"line {entry.line}" if entry.line else ""]
    return ", ".join(filter(None, parts))


def _place(entry: Entry, file: str) -> str:
    return f" ({where})" if (where := _where(entry, file)) else ""
