"""The wrappers say what the command lines say. make test-galaxy runs them for real."""

import argparse
import re
import sys
from dataclasses import fields, is_dataclass
from pathlib import Path
from xml.etree.ElementTree import Element

import pytest
from gls_airr_tools.main import TOOLS, tool_module

from gls_airr.inference.settings import Settings
from gls_airr.options import flag_name
from gls_airr.simulation.settings import PRESETS

sys.path.append(str(Path(__file__).parents[2]))

from scripts.galaxy import fill_workflows, forms, generate_options

REMAKE = "run scripts/galaxy/make_test_data.sh"
REGENERATE = "run: make galaxy-options"


def wrapper(tool: str) -> Element:
    return forms.wrapper(tool.replace("-", "_"))


def form(tool: str) -> dict[str, Element]:
    return {item.attrib["argument"]: item for item in wrapper(tool).findall(".//*[@argument]")}


def flags(tool: str) -> dict[str, argparse.Action]:
    actions = tool_module(tool).build_parser()._actions
    named = {action.option_strings[-1]: action for action in actions if action.option_strings}
    unused = {"--help", "--help-all", "--version", "--debug"}
    return {flag: named[flag] for flag in named.keys() - unused}


def test_generated_options_are_current() -> None:
    committed = generate_options.TARGET.read_text(encoding="utf-8")
    assert committed == generate_options.options_xml(), REGENERATE


@pytest.mark.parametrize("path", fill_workflows.WORKFLOWS, ids=lambda path: path.name)
def test_workflow_has_the_current_defaults(path: Path) -> None:
    assert path.read_text(encoding="utf-8") == fill_workflows.filled(path), REGENERATE


@pytest.mark.parametrize("tool", TOOLS)
def test_command_passes_every_flag_and_no_other(tool: str) -> None:
    command = forms.with_tokens(wrapper(tool).findtext("command", ""))
    passed = set(re.findall(r"--[a-z][a-z0-9-]*", command))
    for flag, param in form(tool).items():
        variable = forms.name_of(param)
        if param.get("truevalue") == flag and re.search(rf"[$.]{variable}$", command, re.M):
            passed.add(flag)
    assert passed == set(flags(tool)), f"edit the wrapper, or {REGENERATE}"


@pytest.mark.parametrize("tool", TOOLS)
def test_defaults_are_the_command_lines(tool: str) -> None:
    actions = flags(tool)
    for flag, param in form(tool).items():
        if param.get("type") == "data":
            assert not (param.get("optional") and actions[flag].required), flag
            continue
        default = actions[flag].default
        if default is argparse.SUPPRESS:
            values = {getattr(preset, actions[flag].dest) for preset in PRESETS.values()}
            default = values.pop() if len(values) == 1 else None
        assert forms.default_of(param) == default, f"{flag}: {REGENERATE}"


def test_ranges_are_the_command_lines() -> None:
    params = form("infer-germline")
    for group in filter(is_dataclass, vars(Settings()).values()):
        for item in fields(group):
            param = params[flag_name(item.name)]
            shown = [str(param.get(end)) for end in ("min", "max")]
            assert shown == [str(item.metadata[end]) for end in ("low", "high")], REGENERATE


@pytest.mark.parametrize("tool", TOOLS)
def test_wrapper_has_a_test_of_success_and_one_of_failure(tool: str) -> None:
    tests = wrapper(tool).findall("tests/test")
    assert {test.get("expect_failure", "false") for test in tests} == {"true", "false"}


@pytest.mark.parametrize("tool", TOOLS)
def test_tables_have_the_datatype_that_galaxys_own_tools_accept(tool: str) -> None:
    for output in wrapper(tool).findall("outputs/data"):
        _, table, packing = output.attrib["from_work_dir"].partition(".tsv")
        assert not table or output.get("format") == f"tabular{packing}", output.get("name")


def test_expected_set_is_what_one_job_gives(tmp_path: Path) -> None:
    """The workflow tests compare their sets with this file."""
    data = forms.FOLDER / "test-data"
    arguments = [str(data / "subject_a.fasta.gz"), "--out-dir", str(tmp_path)]
    assert tool_module("infer-germline").main(arguments) == 0
    expected = (data / "v_alleles.fasta").read_text()
    assert (tmp_path / "v_alleles.fasta").read_text() == expected, REMAKE


@pytest.mark.parametrize(
    "command",
    [
        "call-alleles bins.tsv.gz --v-set pruned.fasta --out OUT/v.fasta --calls OUT/calls.tsv",
        "remove-templates calls.tsv --v-set called.fasta --out OUT/v.fasta",
        "report-genotype subject_a.fasta.gz --genotype genotype.tsv --candidates candidates.tsv"
        " --out-dir OUT",
        "learn-profile --result subject_b.fasta.gz genotype_b.tsv --out OUT/profile.tsv",
        "infer-germline cell_ranger.zip --profile profile.tsv.gz --out-dir OUT",
    ],
)
def test_stored_tables_can_still_be_read(
    tmp_path: Path, monkeypatch: pytest.MonkeyPatch, command: str
) -> None:
    monkeypatch.chdir(forms.FOLDER / "test-data")
    tool, *arguments = (word.replace("OUT", str(tmp_path)) for word in command.split())
    assert tool_module(tool).main(arguments) == 0, REMAKE


@pytest.mark.parametrize("tool", TOOLS)
def test_a_form_starts_with_the_data_and_ends_with_the_thresholds(tool: str) -> None:
    [inputs] = wrapper(tool).findall("inputs")
    names = [forms.name_of(item) for item in inputs]
    takes_data = any(p.get("type", "").startswith("data") for p in inputs[0].iter("param"))
    assert takes_data or names[0] == "preset"
    assert "thresholds" not in names[:-1]
    if "extras" in names:
        assert not {"filters", "cluster", "no_refine"} & {*names[: names.index("extras")]}
