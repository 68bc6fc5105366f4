"""The AIRR standard, as the schema file of the installed `airr` package gives it.

Importing `airr` takes about a second, since it loads pandas and parses the whole schema in pure
Python. Here the file is found without that, and each definition is parsed when it is first needed.
The tests hold these answers against those of `airr` itself.
"""

import re
from collections.abc import Iterator, Mapping
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from gls_airr.errors import GlsAirrError

_TYPES: dict[str, Any] = {
    "string": str,
    "boolean": bool,
    "integer": int,
    "number": int | float,
    "array": list,
    "object": dict,
}


@cache
def _sections() -> dict[str, str]:
    spec = find_spec("airr")
    if spec is None or spec.origin is None:
        raise GlsAirrError("the Python package airr is missing; install gls-airr again")
    text = (Path(spec.origin).parent / "specs/airr-schema.yaml").read_text("utf-8")
    _, *parts = re.split(r"\n(\w+):", text)
    return dict(zip(parts[::2], parts[1::2], strict=True))


@cache
def definition(name: str) -> Mapping[str, Any]:
    """One of the schema's objects, such as Rearrangement or GermlineSet."""
    import yaml

    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    parsed: Mapping[str, Any] = yaml.load(_sections()[name], loader)
    return parsed


def column_type(column: str) -> str:
    """string, boolean, integer or number. A column that is not AIRR's is a string."""
    return str(definition("Rearrangement")["properties"].get(column, {}).get("type", "string"))


def faults(record: object, name: str) -> Iterator[str]:
    """Each way in which a record departs from the definition of that name."""
    return _faults(record, definition(name), name)


def _faults(value: Any, rules: Mapping[str, Any], place: str) -> Iterator[str]:
    if "$ref" in rules:
        rules = definition(rules["$ref"].removeprefix("#/"))
    if not isinstance(value, _TYPES[rules["type"]]):
        yield f"{place} is not of the type {rules['type']}"
    elif value not in rules.get("enum", [value]):
        yield f"{place} cannot be {value!r}"
    elif isinstance(value, list):
        for index, item in enumerate(value):
            yield from _faults(item, rules["items"], f"{place}[{index}]")
    elif isinstance(value, dict):
        for key, field in rules["properties"].items():
            notes = field.get("x-airr", {})
            if value.get(key) is not None:
                yield from _faults(value[key], field, f"{place}.{key}")
            elif not notes.get("nullable", True):
                yield f"{place}.{key} needs a value"
            elif key not in value and (key in rules.get("required", ()) or "identifier" in notes):
                yield f"{place}.{key} is missing"
