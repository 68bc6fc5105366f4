"""A workflow saved with the first release's wrappers still fits today's.

released_forms.json lists that release's inputs, each with its type and the datatypes or choices
that it took, and its outputs. Never regenerate it.
"""

import json
import sys
from pathlib import Path
from xml.etree.ElementTree import Element

import pytest

sys.path.append(str(Path(__file__).parents[2]))

from scripts.galaxy import forms

RELEASED = json.loads(Path(__file__).with_name("released_forms.json").read_text())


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
