"""Each peer has an environment of its own, outside the project."""

import os
import shutil
import subprocess
import sys
from pathlib import Path


def environment(folder: Path, *pip_arguments: str) -> Path:
    """A virtual environment with these packages, made if it is not there."""
    marker, wanted = folder / "installed", " ".join(pip_arguments)
    if not marker.exists() or marker.read_text() != wanted:
        print(f"installing {wanted} in {folder}", file=sys.stderr)
        install = [folder / "bin" / "python", "-m", "pip", "install", "--quiet", *pip_arguments]
        for command in ([sys.executable, "-m", "venv", folder], install):
            if subprocess.run(command, check=False).returncode:
                sys.exit(f"could not install {wanted}")
        marker.write_text(wanted)
    return folder


def site_packages(folder: Path) -> Path:
    return next(folder.glob("lib/python*/site-packages"))


def program(name: str, package: str) -> Path:
    if not (found := shutil.which(name)):
        sys.exit(f"{name} is needed to run the peers: install Debian's {package}")
    return Path(found)


def search_path(*folders: Path, after: str = "") -> str:
    return os.pathsep.join([*map(str, folders), after or os.environ["PATH"]])
