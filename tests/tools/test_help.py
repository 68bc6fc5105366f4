"""--help is short, and --help-all is whole."""

import pytest
from gls_airr_tools.main import TOOLS, tool_module


def shown(tool, flag, capsys):
    with pytest.raises(SystemExit) as stop:
        tool_module(tool).main([flag])
    assert stop.value.code == 0
    return capsys.readouterr().out


@pytest.mark.parametrize("tool", TOOLS)
def test_help_fits_on_two_screens_and_help_all_has_every_flag(tool, capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    short, whole = (shown(tool, flag, capsys).split() for flag in ("--help", "--help-all"))
    flags = {
        f for action in tool_module(tool).build_parser()._actions for f in action.option_strings
    }
    assert flags - {"-h"} <= set(whole)
    lines = shown(tool, "-h", capsys).splitlines()
    assert len(lines) <= 60 and max(map(len, lines)) <= 100
    assert not {"--min-ratio", "--junction-distance", "--no-join-mask"} & set(short)
    assert ("--help-all adds" in " ".join(short)) == (not flags - {"-h"} <= set(short))
