"""Write the wrappers' defaults into the workflows, since Galaxy warns of each value left out."""

from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

import yaml

from . import forms

WORKFLOWS = sorted(forms.FOLDER.glob("workflows/*.gxwf.yml"))
_NOTE = "# make galaxy-options resets each value in a section, unless it is linked to an input.\n"


def filled(path: Path) -> str:
    workflow = yaml.safe_load(path.read_text(encoding="utf-8"))
    for step in workflow["steps"].values():
        [inputs] = forms.wrapper(step["tool_id"].removeprefix("gls_airr_")).findall("inputs")
        step["state"] = _state(inputs, step["state"], reset=False)
    return f"{_NOTE}{yaml.safe_dump(workflow, sort_keys=False, default_flow_style=None, width=90)}"


def _state(parent: Element, given: dict[str, Any], reset: bool) -> dict[str, Any]:
    state: dict[str, Any] = {}
    for item in parent:
        name = forms.name_of(item)
        if item.tag == "section":
            state[name] = _state(item, given.get(name, {}), reset=True)
        elif item.tag == "repeat":
            state[name] = [_state(item, each, reset) for each in given.get(name, [])]
        elif item.tag == "conditional":
            switch, *cases = item
            own, key = given.get(name, {}), forms.name_of(switch)
            choice = own.get(key, forms.default_of(switch))
            [case] = [each for each in cases if each.get("value") == choice]
            state[name] = {key: choice, **_state(case, own, reset)}
        elif name in given and (not reset or isinstance(given[name], dict)):
            state[name] = given[name]
        else:
            state[name] = forms.default_of(item)
    return state


if __name__ == "__main__":
    for each in WORKFLOWS:
        each.write_text(filled(each), encoding="utf-8")
