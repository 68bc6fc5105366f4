"""A folder's name for each id, safe on every file system."""

import re
import unicodedata
from collections.abc import Iterable
from itertools import count

_UNSAFE = re.compile(r'[/\\:*?"<>|]|^\.|[. ]\Z')
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com[0-9]|lpt[0-9])(\.|\Z)", re.IGNORECASE)
_MAX_BYTES = 100


def folder_names(ids: Iterable[str]) -> dict[str, str]:
    """An id is its own name if it can be. No two names differ only in case."""
    safe = {name: _safe(name) for name in ids}
    folders, taken = {}, set()
    # First those that need no change, so that a changed id cannot take their place.
    for name in safe:
        if safe[name] == name and _key(name) not in taken:
            folders[name] = name
            taken.add(_key(name))
    for name in (name for name in safe if name not in folders):
        choices = (safe[name] + f"_{number}" * (number > 1) for number in count(1))
        folders[name] = next(choice for choice in choices if _key(choice) not in taken)
        taken.add(_key(folders[name]))
    return {name: folders[name] for name in safe}


def _safe(name: str) -> str:
    text = "".join(letter if letter.isprintable() else "_" for letter in name)
    text = _UNSAFE.sub("_", text.encode()[:_MAX_BYTES].decode(errors="ignore"))
    return "_" + text if not text or _WINDOWS_DEVICE.match(text) else text


def _key(name: str) -> str:
    return unicodedata.normalize("NFKC", name).casefold()
