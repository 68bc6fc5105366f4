"""JSON, with its size and nesting checked before it is parsed."""

import json
import re
from itertools import accumulate
from typing import Any

from gls_airr.formats.limits import MAX_JSON_DEPTH, MAX_JSON_VALUES, MAX_REFERENCE_CHARACTERS
from gls_airr.formats.text import Text

_NOT_STRUCTURE = bytes(set(range(256)) - set(b'[]{},"'))


def starts_json(text: Text) -> bool:
    return text.head().lstrip()[:1] in ("{", "[")


def read_json(text: Text) -> Any:
    blocks, size = [], 0
    for block in text:
        blocks.append(block)
        size += len(block)
        if size > MAX_REFERENCE_CHARACTERS:
            raise text.error(f"has over {MAX_REFERENCE_CHARACTERS:,} characters")
    document = "".join(blocks)
    _check_shape(document, text)
    try:
        return json.loads(document, strict=False)
    except json.JSONDecodeError as error:
        raise text.error(f"is not valid JSON: {error.msg}", error.lineno) from None
    except ValueError:
        raise text.error("has a JSON number that is too long to read") from None


def _check_shape(document: str, text: Text) -> None:
    unescaped = document.encode().replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = unescaped.translate(None, _NOT_STRUCTURE)
    # A value brings a comma, and at most two strings or a pair of brackets.
    if len(marks) > 5 * MAX_JSON_VALUES:
        raise text.error(f"has over {MAX_JSON_VALUES:,} JSON values")
    structure = re.sub(rb'"[^"]*"?', b"", marks.replace(b'""', b""))
    brackets = structure.replace(b",", b"")
    depths = accumulate(1 if mark in b"[{" else -1 for mark in brackets)
    if any(depth > MAX_JSON_DEPTH for depth in depths):
        raise text.error(f"has JSON nested more than {MAX_JSON_DEPTH} deep")
    if len(structure) - len(brackets) // 2 > MAX_JSON_VALUES:
        raise text.error(f"has over {MAX_JSON_VALUES:,} JSON values")
