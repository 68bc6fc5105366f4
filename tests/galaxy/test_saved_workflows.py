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

from galaxy_wrappers import forms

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
def test_a_new_input_needs_no_answer(stem: str) -> None:
    wrapper = forms.wrapper(stem)
    unchosen = {
        param
        for switch, *cases in wrapper.findall("inputs//conditional")
        for case in cases
        if case.get("value") != forms.default_of(switch)
        for param in case.iter("param")
    }
    [form] = wrapper.findall("inputs")
    for path, param in forms.params(form):
        if path not in RELEASED[stem]["inputs"] and param not in unchosen:
            assert param.get("optional") == "true" or forms.default_of(param) is not None, path
