"""Print pip constraints that hold each dependency at the lowest version that we declare."""

import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]
for dependency in project["dependencies"]:
    name, lowest = dependency.split(">=")
    print(f"{name}=={lowest}")
