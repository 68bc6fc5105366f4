"""The parameters of a wrapper's form, read without Galaxy."""

import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from xml.etree.ElementTree import Element, parse

FOLDER = Path(__file__).resolve().parents[2] / "galaxy_wrappers"

Value = bool | int | float | str | list[str] | None
_TOKEN = re.compile("@([A-Z_]+)@")
_TYPES: dict[str, type[int | float | str]] = {"integer": int, "float": float, "text": str}


def macros() -> dict[str, Element]:
    files = (parse(FOLDER / name).getroot() for name in ("macros.xml", "options.xml"))
    return {item.attrib["name"]: item for file in files for item in file if item.get("name")}


def wrapper(stem: str) -> Element:
    """With its macros expanded, but not the tokens that stand for text."""
    root = parse(FOLDER / f"{stem}.xml").getroot()
    own = {item.attrib["name"]: item for item in root.findall("macros/xml")}
    [tool] = _expand([root], macros() | own, ())
    return tool


def _expand(
    elements: Iterable[Element], known: dict[str, Element], yielded: Sequence[Element]
) -> Iterator[Element]:
    for element in elements:
        children = list(_expand(element, known, yielded))
        if element.tag == "expand":
            for part in _expand(known[element.attrib["macro"]], known, children):
                yield _with_arguments(part, element.attrib)
        elif element.tag == "yield":
            yield from yielded
        else:
            copy = Element(element.tag, element.attrib)
            copy.text = element.text
            copy.extend(children)
            yield copy


def _with_arguments(part: Element, arguments: dict[str, str]) -> Element:
    for element in part.iter():
        for key, text in element.items():
            element.set(key, _TOKEN.sub(lambda t: arguments.get(t[1].lower(), t[0]), text))
    return part


def with_tokens(text: str) -> str:
    return _TOKEN.sub(lambda token: with_tokens(macros()[token[0]].text or ""), text)


def params(parent: Element, prefix: str = "") -> Iterator[tuple[str, Element]]:
    """Each parameter, with its path through the sections and cases of the form."""
    for item in parent:
        if item.tag == "param":
            yield prefix + name_of(item), item
        else:
            yield from params(item, f"{prefix}{item.get('name') or item.attrib['value']}|")


def name_of(param: Element) -> str:
    return param.get("name") or param.attrib["argument"][2:].replace("-", "_")


def default_of(param: Element) -> Value:
    kind = param.attrib["type"]
    if kind == "boolean":
        return param.get("checked") == "true"
    if kind == "select":
        chosen = [option.attrib["value"] for option in param if option.get("selected") == "true"]
        return chosen if param.get("multiple") else next(iter(chosen), None)
    return _TYPES[kind](param.attrib["value"]) if "value" in param.attrib else None
