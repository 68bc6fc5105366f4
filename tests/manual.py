"""The manual's code blocks, and a folder in which they run as a reader would run them."""

import gzip
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from random import Random
from typing import NamedTuple

import pytest
import yaml
from mates import fastq, mates
from samples import DEMO, ROOT, random_bases, simulated, write_reads

from gls_airr.reference.loading import load_reference

DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(DOCS.glob("*.md"))]
_NAV = {
    k: v
    for part in yaml.safe_load((ROOT / "mkdocs.yml").read_text())["nav"]
    for k, v in part.items()
}
GUIDES = [ROOT / "README.md"] + [
    DOCS / (entry if isinstance(entry, str) else next(iter(entry.values())))
    for entry in _NAV["Start here"] + _NAV["Guides"]
]
RUNNERS = {
    "sh": ["bash", "-euo", "pipefail", "-c"],
    "python": [sys.executable, "-c"],
    "r": ["Rscript", "-e"],
}
# A test run cannot start these again, so they count as run because CI runs them.
MADE_BY_CI = {
    f"make {target}"
    for line in re.findall(r"^make (.*)", (ROOT / ".ci" / "run").read_text(), re.MULTILINE)
    for target in line.split()
}
FENCE = re.compile(
    r"^(?:<!-- (\w+)(?:: (\S+))? -->\n)?[ ]*(```|~~~)(\w*)\n(.*?)^[ ]*\3$", re.MULTILINE | re.DOTALL
)
_PATH = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])


class Block(NamedTuple):
    language: str
    code: str
    mark: str
    """The first word of the comment above it. CONTRIBUTING.md lists them."""
    value: str

    @property
    def needs(self):
        return self.value if self.mark == "needs" else ""


def blocks(page):
    found = FENCE.findall(page.read_text())
    return [Block(language, code, mark, value) for mark, value, _, language, code in found]


def prose(page):
    return FENCE.sub("", page.read_text())


def commands(block):
    """Its lines, joined where they are continued, and without their comments."""
    return [_bare(line) for line in block.code.replace("\\\n", " ").splitlines()]


def run(page, folder, needs=""):
    """Run the page's blocks that need this other program, or none. Returns what they print."""
    scripts = []
    for block in blocks(page):
        if block.mark == "file":
            (folder / block.value).write_text(block.code)
        elif block.language in RUNNERS and block.needs == needs:
            code = "".join(
                line for line in block.code.splitlines(True) if _bare(line) not in MADE_BY_CI
            )
            # Neighbouring blocks of one language share their variables.
            if scripts and scripts[-1][0] == block.language:
                code = scripts.pop()[1] + code
            scripts.append((block.language, code))
    printed = ""
    for language, code in scripts:
        done = _call(
            [*(_runner_with(needs, language) if needs else RUNNERS[language]), code], folder
        )
        assert done.returncode == 0, f"{page.name}:\n{code}\n{done.stdout}{done.stderr}"
        printed += done.stdout
    return printed


def _bare(line):
    return line.partition(" #")[0].strip()


def _call(command, folder=None):
    # BLAST would otherwise report its use to NCBI.
    variables = {**os.environ, "PATH": _PATH, "BLAST_USAGE_REPORT": "false"}
    return subprocess.run(command, cwd=folder, env=variables, capture_output=True, text=True)


def _runner_with(name, language):
    """Other programs often have environments of their own, so each Python on PATH is asked."""
    if language == "sh":
        runners, probe = [RUNNERS["sh"]], f"command -v {name}"
    elif language == "r":
        runners, probe = [RUNNERS["r"]], f"stopifnot(nzchar(system.file(package = '{name}')))"
    else:
        runners = [[str(Path(folder, "python")), "-c"] for folder in _PATH.split(os.pathsep)]
        probe = f"import importlib.util; assert importlib.util.find_spec('{name}')"
    for runner in runners:
        if shutil.which(runner[0]) and _call([*runner, probe]).returncode == 0:
            return runner
    pytest.skip(f"needs {name}")


def lay_out(folder):
    """A clone, with tiny samples under the names that the guides give to the reader's files."""
    (folder / "test-data").symlink_to(ROOT / "test-data")
    (folder / ".venv").symlink_to(sys.prefix)
    (folder / "reads").mkdir()
    (folder / "cellranger" / "P2").mkdir(parents=True)
    first, second = (
        simulated(reads=600, v_genes=3, novel_snps="none", naive_share=0.5, seed=seed).sequences
        for seed in (1, 2)
    )
    fastas = {
        "reads.fasta.gz": first[:300],
        "animal1.fasta.gz": first[:300],
        "animal2.fasta.gz": first[300:],
        "reads/P1_memory.fasta": first[300:],
        "cellranger/P2/filtered_contig.fasta": second,
        "more_reads.fasta": gzip.decompress(DEMO.read_bytes()).decode().split("\n")[1:40:2],
    }
    for name, reads in fastas.items():
        write_reads(folder / name, reads)
    rng = Random(1)
    index = [(random_bases(rng, 14), "I" * 14) for _ in range(300)]
    for end, reads in zip(("R1", "R2", "I1"), (*mates(first[:300], 250), index), strict=True):
        ids = [f"M1:1:FC:1:1:1:{i} {end[1]}:N:0:1" for i in range(len(reads))]
        for name in (f"{end}.fastq", f"{end}.fastq.gz", f"reads/P1_naive_{end}.fastq.gz"):
            (folder / name).write_text(fastq(reads, ids))
    for path in [*folder.glob("*.gz"), *folder.glob("reads/*.gz")]:
        path.write_bytes(gzip.compress(path.read_bytes()))
    relative = load_reference("macaque").select("V", "IGH")[::20]
    write_reads(
        folder / "relative.fasta", [a.sequence for a in relative], [a.name for a in relative]
    )
