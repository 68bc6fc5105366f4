"""The parameters of a wrapper's form, read without Galaxy."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from xml.etree.ElementTree import Element, parse

FOLDER = Path(__file__).resolve().parent

Value = bool | int | float | str | list[str] | None
_TYPES: dict[str, type[int | float | str]] = {"integer": int, "float": float, "text": str}


def macros() -> dict[str, Element]:
    files = (parse(FOLDER / name).getroot() for name in ("macros.xml", "options.xml"))
    return {item.attrib["name"]: item for file in files for item in file if item.get("name")}


def wrapper(stem: str) -> Element:
    """With its macros expanded, but not its tokens."""
    [tool] = _expand([parse(FOLDER / f"{stem}.xml").getroot()], macros(), ())
    return tool


def _expand(
    elements: Iterable[Element], known: dict[str, Element], yielded: Sequence[Element]
) -> Iterator[Element]:
    for element in elements:
        children = list(_expand(element, known, yielded))
        if element.tag == "expand":
            yield from _expand(known[element.attrib["macro"]], known, children)
        elif element.tag == "yield":
            yield from yielded
        else:
            copy = Element(element.tag, element.attrib)
            copy.text = element.text
            copy.extend(children)
            yield copy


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
