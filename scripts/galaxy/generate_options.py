"""Write options.xml, the Galaxy form of every threshold, from the settings dataclasses."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import Field, fields, is_dataclass
from importlib import import_module
from itertools import takewhile
from typing import Any
from xml.etree.ElementTree import Comment, Element, SubElement, indent, tostring

from gls_airr.comparison.settings import ComparisonSettings
from gls_airr.germline import SPECIES
from gls_airr.inference.settings import Settings
from gls_airr.options import flag_name
from gls_airr.simulation.settings import PRESETS, TEMPLATE_FATES, SimulationSettings

from .forms import FOLDER

TARGET = FOLDER / "options.xml"

_CHOICES = {"templates": TEMPLATE_FATES}
# Galaxy will not run a saved workflow that lacks a value for an input, unless the input is in a
# repeat. For a group that has grown: its first new field, and the repeat that holds the new ones.
_ADDED = {
    "reads": (
        "mask_3prime",
        {
            "name": "masks",
            "title": "Choice of masks",
            "help": "To mask the end of each read, or to turn an automatic mask off.",
        },
    ),
    "chromosomes_and_junctions": (
        "chromosomes",
        {
            "name": "choices",
            "title": "Choice of chromosomes and junction alleles",
            "help": "For deletions, duplications, novel D alleles and novel ends of V and J.",
        },
    ),
}
_SPECIES_NAMES = {
    "human": "Human",
    "mouse-c57bl6": "Mouse, C57BL/6",
    "mouse-balbc": "Mouse, BALB/c",
    "macaque": "Rhesus macaque",
    "cynomolgus": "Cynomolgus macaque (starting set)",
    "rat": "Rat (starting set)",
    "rabbit": "Rabbit (starting set)",
    "alpaca": "Alpaca (starting set, heavy chain only)",
}


def options_xml() -> str:
    root = Element("macros")
    root.append(Comment(" Generated from the settings dataclasses by: make galaxy-options "))
    species = SubElement(root, "xml", name="species_choices")
    _add_choices(species, {name: _SPECIES_NAMES[name] for name in SPECIES}, SPECIES[0])
    groups = {name: kind for name, kind in vars(Settings()).items() if is_dataclass(kind)}
    for name, kind in {**groups, "matching": ComparisonSettings()}.items():
        _add_group(root, name, fields(kind))
    _add_simulation(root)
    indent(root, "    ")
    return tostring(root, encoding="unicode") + "\n"


def _add_group(root: Element, name: str, items: Sequence[Field[Any]]) -> None:
    released = _released(name, items)
    macro = SubElement(root, "xml", name=f"{name}_options")
    macro.extend(map(_param, released))
    # A wrapper sets $options to the section in which it put the parameters.
    arguments = [_argument(item, "$options") for item in released]
    _add_token(root, name, [*arguments, *_add_repeat(macro, name, items, "$options")])


def _released(name: str, items: Sequence[Field[Any]]) -> list[Field[Any]]:
    first_added, _ = _ADDED.get(name, ("", {}))
    return list(takewhile(lambda item: item.name != first_added, items))


def _add_repeat(parent: Element, name: str, items: Sequence[Field[Any]], section: str) -> list[str]:
    """Put a group's new fields in its repeat, and give their arguments."""
    if not (added := items[len(_released(name, items)) :]):
        return []
    _, repeat = _ADDED[name]
    SubElement(parent, "repeat", repeat, max="1").extend(map(_param, added))
    arguments = [f"    {_argument(item, '$choice')}" for item in added]
    return [f"#for $choice in {section}.{repeat['name']}", *arguments, "#end for"]


def _add_simulation(root: Element) -> None:
    macro = SubElement(root, "xml", name="simulation_options")
    arguments = []
    for number, (title, items) in enumerate(_simulation_groups()):
        name = title.replace(" ", "_")
        expanded = str(number == 0).lower()
        section = SubElement(macro, "section", name=name, title=_capital(title), expanded=expanded)
        for item in _released(name, items):
            section.append(param := _param(item))
            argument = _argument(item, f"${name}")
            values = {preset: getattr(each, item.name) for preset, each in PRESETS.items()}
            if len(set(values.values())) > 1:
                _leave_to_preset(param, values)
                argument = f"#if str(${name}.{item.name}) not in ('', 'None')\n{argument}\n#end if"
            arguments.append(argument)
        arguments += _add_repeat(section, name, items, f"${name}")
    _add_token(root, "simulation", arguments)


def _simulation_groups() -> Iterator[tuple[str, list[Field[Any]]]]:
    """The settings under each heading of --help."""
    named = {item.name: item for item in fields(SimulationSettings)}
    parser = import_module("gls_airr_tools.simulate_repertoire").build_parser()
    for group in parser._action_groups:
        if items := [named[each.dest] for each in group._group_actions if each.dest in named]:
            yield str(group.title).removeprefix("advanced: "), items


def _leave_to_preset(param: Element, values: dict[str, Any]) -> None:
    param.attrib.pop("value", None)
    for choice in param.iter("option"):
        choice.attrib.pop("selected", None)
    listed = "; ".join(f"{preset}: {value}" for preset, value in values.items())
    param.attrib.update(optional="true", help=f"Leave empty for the preset's value ({listed}).")


def _param(item: Field[Any]) -> Element:
    flag, default = flag_name(item.name), item.default
    param = Element("param", argument=flag)
    if isinstance(default, bool):
        param.attrib.update(type="boolean", truevalue=flag, falsevalue="", checked="false")
    elif item.name in _CHOICES:
        param.set("type", "select")
        _add_choices(param, {choice: choice for choice in _CHOICES[item.name]}, str(default))
    elif isinstance(default, str):
        param.attrib.update(type="text", value=default)
        SubElement(param, "expand", macro="quoted_text")
    else:
        param.set("type", "integer" if isinstance(default, int) else "float")
        for attribute, bound in (("min", "low"), ("max", "high")):
            if item.metadata[bound] is not None:
                param.set(attribute, str(item.metadata[bound]))
        param.set("value", str(default))
    param.set("label", _capital(item.metadata["meaning"]))
    return param


def _argument(item: Field[Any], section: str) -> str:
    variable = f"{section}.{item.name}"
    if isinstance(item.default, bool):
        return variable
    # After an equals sign, a value that starts with a hyphen is not taken for a flag.
    if isinstance(item.default, str):
        return f"{flag_name(item.name)}=$shlex.quote(str({variable}))"
    return f"{flag_name(item.name)}='{variable}'"


def _add_choices(parent: Element, labels: dict[str, str], default: str) -> None:
    for value, label in labels.items():
        selected = {"selected": "true"} if value == default else {}
        SubElement(parent, "option", {"value": value, **selected}).text = label


def _add_token(root: Element, name: str, arguments: Iterable[str]) -> None:
    text = "\n".join(["", *arguments]).replace("\n", "\n        ")
    SubElement(root, "token", name=f"@{name.upper()}_OPTIONS@").text = f"{text}\n    "


def _capital(text: str) -> str:
    return text[0].upper() + text[1:]


if __name__ == "__main__":
    TARGET.write_text(options_xml(), encoding="utf-8")
