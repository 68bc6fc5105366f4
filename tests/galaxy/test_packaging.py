"""The recipe, the image and the Tool Shed repositories describe this version of the package."""

import re
import tomllib
from pathlib import Path

import pytest

from gls_airr.version import __version__

ROOT = Path(__file__).parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
CONDA_NAMES = {"isal": "python-isal", "matplotlib": "matplotlib-base"}


def found(pattern: str, *paths: Path) -> set[str]:
    return {match for path in paths for match in re.findall(pattern, path.read_text(), re.M)}


@pytest.mark.parametrize(
    ("files", "pattern"),
    [
        ("galaxy_wrappers/macros.xml", r'name="@TOOL_VERSION@">(.*)<'),
        ("galaxy_wrappers/workflows/*.gxwf.yml", r"tool_version: (.*)\+"),
        ("containers/Dockerfile", r'image\.version="(.*)"'),
        ("recipe/meta.yaml", r'set version = "(.*)"'),
    ],
)
def test_version_is_the_packages(files: str, pattern: str) -> None:
    assert found(pattern, *ROOT.glob(files)) == {__version__}


def test_recipe_has_every_executable() -> None:
    scripts = {f"{name} = {target}" for name, target in PROJECT["scripts"].items()}
    assert found(r"- (\S+ = \S+)$", ROOT / "recipe/meta.yaml") == scripts


def test_recipe_has_the_packages_dependencies() -> None:
    wanted = {f"python{PROJECT['requires-python']}"}
    for dependency in PROJECT["dependencies"]:
        wanted.add(re.sub(r"^[\w-]+", lambda name: CONDA_NAMES.get(name[0], name[0]), dependency))
    [block] = found(r"^  run:\n((?:    - .*\n)+)", ROOT / "recipe/meta.yaml")
    listed = {line[6:].replace(" ", "") for line in block.splitlines()}
    assert listed == wanted, "edit the run requirements in recipe/meta.yaml"


def test_every_tool_has_a_tool_shed_repository() -> None:
    tools = {name.replace("-", "_") for name in PROJECT["scripts"]} - {"gls_airr"}
    assert found(r"\{source: galaxy_wrappers/(\w+)\.xml", ROOT / ".shed.yml") == tools
