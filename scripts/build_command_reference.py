"""Write docs/commands.md from the tools' own parsers."""

import argparse
from collections.abc import Iterator
from pathlib import Path

from gls_airr_tools.main import TOOLS, tool_module

PAGE = Path(__file__).parents[1] / "docs" / "commands.md"
_SHARED = ("help", "help_all", "version", "debug")
_INTRODUCTION = """# Commands

Each tool is a command of its own and a subcommand of `gls-airr`. `--help` lists its usual options,
and `--help-all` adds the rest. All have `--version`, and `--debug`, which shows a traceback on
errors. They exit with 1 for bad data, 2 for bad options and 130 on an interrupt.
`scripts/build_command_reference.py` makes this page from their parsers.
"""


def _rows(parser: argparse.ArgumentParser) -> Iterator[str]:
    for action in parser._actions:
        if action.dest in _SHARED:
            continue
        value = "|".join(action.choices) if action.choices else action.metavar or ""
        name = " ".join([*action.option_strings, str(value)]).strip().replace("|", "\\|")
        meaning = (action.help or "") % {"default": action.default}
        meaning = meaning.replace("|", "\\|").replace("*", "\\*")
        required = "; required" if action.required and action.option_strings else ""
        yield f"| `{name}` | {meaning}{required} |"


def page() -> str:
    lines = [_INTRODUCTION, "| tool | does |", "|---|---|"]
    lines += [f"| [`{tool}`](#{tool}) | {job} |" for tool, job in TOOLS.items()]
    for tool in TOOLS:
        parser = tool_module(tool).build_parser()
        example = parser.epilog.removeprefix("example:\n").strip()
        lines += ["", f"## {tool}", "", parser.description, "", "```", example, "```", ""]
        lines += ["| argument | meaning |", "|---|---|", *_rows(parser)]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
