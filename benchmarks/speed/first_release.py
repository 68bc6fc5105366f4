"""The first release, from this repository's history, in an environment of its own."""

import subprocess
import sys
import zipfile
from io import BytesIO
from pathlib import Path

from benchmarks.peers.installing import environment, site_packages

COMMIT = "1515816"
_ROOT = Path(__file__).resolve().parents[2]


def first_infer_germline(cache: Path) -> Path:
    """It borrows this environment's libraries, so that only our own code differs."""
    source = cache / f"source-{COMMIT}"
    if not source.exists():
        command = ["git", "-C", str(_ROOT), "archive", "--format=zip", COMMIT]
        archive = subprocess.run(command, capture_output=True, check=False)
        if archive.returncode:
            sys.exit(f"the first release needs a clone with the commit {COMMIT}")
        zipfile.ZipFile(BytesIO(archive.stdout)).extractall(source)
    folder = environment(cache / "first-release", "--no-deps", str(source))
    libraries = [path for path in sys.path if Path(path).name == "site-packages"]
    (site_packages(folder) / "libraries.pth").write_text("\n".join(libraries) + "\n")
    return folder / "bin" / "infer-germline"
