"""Where the public samples are."""

import os
from pathlib import Path

VARIABLE = "GLS_AIRR_DATA"
LACKING = "LACKING.txt"
"""It lists the files that could not be laid out, and is absent from a complete folder."""


def data_folder() -> Path:
    if named := os.environ.get(VARIABLE):
        return Path(named).expanduser().resolve()
    beside = Path(__file__).resolve().parents[3] / "shared" / "data"
    return beside if beside.is_dir() else Path.home() / ".cache" / "gls-airr" / "data"


DATA = data_folder()
TOOLS = DATA.parent / "tools"
"""Scorers and a simulator that come with a full copy of the samples."""
COMPLETE = DATA.is_dir() and not (DATA / LACKING).exists()
NEEDED = f"needs all the public samples: see python -m benchmarks.data --help, and {VARIABLE}"
