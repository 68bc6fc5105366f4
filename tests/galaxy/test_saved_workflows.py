"""A workflow saved with the first release's wrappers still fits today's.

release_1/forms.json lists that release's inputs, each with its type and the datatypes or choices
that it took, and its outputs. Never regenerate it.
"""

import json
import sys
from pathlib import Path
from xml.etree.ElementTree import Element

import pytest
import yaml

sys.path.append(str(Path(__file__).parents[2]))

from scripts.galaxy import fill_workflows, forms
from scripts.galaxy.harness import suite

RELEASED = json.loads((suite.RELEASED / "forms.json").read_text())


def inputs(stem: str) -> dict[str, Element]:
    [form] = forms.wrapper(stem).findall("inputs")
    return dict(forms.params(form))


def accepted(param: Element) -> list[str]:
    kind = param.attrib["type"] + ("s" if param.get("multiple") else "")
    formats = forms.with_tokens(param.get("format", "")).replace(",", " ").split()
    return [kind, *formats, *(option.attrib["value"] for option in param.findall("option"))]


@pytest.mark.parametrize("stem", RELEASED)
def test_every_input_takes_what_it_took(stem: str) -> None:
    today = inputs(stem)
    for path, released in RELEASED[stem]["inputs"].items():
        assert set(released.split()) <= set(accepted(today[path])), path


@pytest.mark.parametrize("stem", RELEASED)
def test_every_output_keeps_its_name(stem: str) -> None:
    today = {output.get("name") for output in forms.wrapper(stem).findall("outputs/*")}
    assert set(RELEASED[stem]["outputs"].split()) <= today


@pytest.mark.parametrize("stem", RELEASED)
def test_a_new_input_is_in_a_repeat_that_may_be_empty(stem: str) -> None:
    """Of any other, Galaxy says "No value found", and will not run the workflow."""
    [form] = forms.wrapper(stem).findall("inputs")
    optional = [each for each in form.iter("repeat") if each.get("min", "0") == "0"]
    spared = {param for repeat in optional for param in repeat.iter("param")}
    needed = {path for path, param in forms.params(form) if param not in spared}
    assert needed <= set(RELEASED[stem]["inputs"]), "see _ADDED in generate_options.py"


def settings(state: object, place: str = "") -> dict[str, object]:
    if not isinstance(state, dict) or "$link" in state:
        return {} if state == [] else {place: state}
    parts = (settings(inner, f"{place}|{key}") for key, inner in state.items())
    return {key: value for part in parts for key, value in part.items()}


@pytest.mark.parametrize("released", suite.workflows(suite.RELEASED), ids=lambda each: each.name)
def test_a_released_workflow_needs_no_value_that_it_lacks(released: suite.Subject) -> None:
    """make test-galaxy ONLY=released runs them in Galaxy."""
    saved = yaml.safe_load(released.path.read_text(encoding="utf-8"))
    for name, step in yaml.safe_load(fill_workflows.filled(released.path))["steps"].items():
        assert settings(step["state"]).keys() == settings(saved["steps"][name]["state"]).keys()
