"""Write docs/commands.md from the tools' own parsers."""

import argparse
from collections.abc import Iterable, Iterator
from pathlib import Path

from gls_airr_tools.cli import COMMON
from gls_airr_tools.main import TOOLS, tool_module

PAGE = Path(__file__).parents[1] / "docs" / "commands.md"
_INTRODUCTION = """<!-- Written by scripts/build_command_reference.py from the tools' parsers. -->

# Commands

Each tool is a command of its own, and also a subcommand of `gls-airr`. Most people need only the
first two. `--help` lists a tool's usual options, and `--help-all` adds the rest. Every tool also
has `--version`, and `--debug`, which shows a traceback on an error. The exit code is 1 for bad
data, 2 for bad options and 130 after an interrupt.
"""


def _table(actions: Iterable[argparse.Action]) -> Iterator[str]:
    yield from ("", "| argument | meaning |", "|---|---|")
    for action in actions:
        value = action.metavar or ("NAME" if action.choices else "")
        words = [*action.option_strings, *([value] if isinstance(value, str) else value)]
        name = " ".join(words).strip().replace("|", "\\|")
        meaning = (action.help or "") % {"default": action.default}
        if action.choices and not action.metavar:
            meaning = f"one of {', '.join(action.choices)}: {meaning}"
        meaning = meaning.replace("|", "\\|").replace("*", "\\*")
        required = "; required" if action.required and action.option_strings else ""
        yield f"| `{name}` | {meaning}{required} |"


def _groups(parser: argparse.ArgumentParser) -> dict[str, list[argparse.Action]]:
    """The arguments under each heading of --help-all. Those under none have the title ""."""
    groups: dict[str, list[argparse.Action]] = {}
    for group in parser._action_groups:
        plain = group in (parser._positionals, parser._optionals)
        title = "" if plain else str(group.title).removeprefix("advanced: ")
        groups.setdefault(title, []).extend(a for a in group._group_actions if a.dest not in COMMON)
    return groups


def page() -> str:
    lines = [_INTRODUCTION, "| tool | what it does |", "|---|---|"]
    lines += [f"| [`{tool}`](#{tool}) | {job} |" for tool, job in TOOLS.items()]
    # A group of options that several tools share is shown once, under the first.
    shown: dict[tuple[str, ...], str] = {}
    for tool in TOOLS:
        parser = tool_module(tool).build_parser()
        example = parser.epilog.removeprefix("example:\n").strip()
        groups = {title: tuple(_table(actions)) for title, actions in _groups(parser).items()}
        lines += ["", f"## {tool}", "", parser.description, "", "```sh", example, "```"]
        lines += groups.pop("")
        if shared := [shown[table] for table in groups.values() if table in shown]:
            links = (f"[{title}](#{title.replace(' ', '-')})" for title in shared)
            lines += ["", f"It also takes these options: {', '.join(links)}."]
        for title, table in groups.items():
            if table not in shown:
                shown[table] = title
                lines += ["", f"### {title.capitalize()}", *table]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
