"""The errors that a user can cause and fix."""

from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike


class GlsAirrError(Exception):
    """A problem with the data or the outputs; its text is the whole message for the user."""


class UsageError(GlsAirrError):
    """Options that make no sense, alone or together."""


class InputError(GlsAirrError):
    """A fault in one file, at a 1-based line where one is known."""

    def __init__(self, path: str | PathLike[str], cause: str, line: int | None = None) -> None:
        super().__init__(path, cause, line)
        self.path = path
        self.cause = cause
        self.line = line

    def __str__(self) -> str:
        where = "" if self.line is None else f", line {self.line}"
        return f"{self.path}{where}: {self.cause}"


@contextmanager
def damage_reported(name: str, kind: str) -> Iterator[None]:
    """Around a library's parser, which may raise any exception at all on a damaged file."""
    try:
        yield
    except (GlsAirrError, MemoryError):
        raise
    except Exception as error:
        detail = str(error).partition("\n")[0][:100]
        raise InputError(name, f"the {kind} is damaged or cut off ({detail})") from error
