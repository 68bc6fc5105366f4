"""partis, which aligns the reads itself."""

from pathlib import Path

from .inputs import HeavyChains
from .installing import environment, program, search_path
from .runs import Recipe

_VERSION = "1.0.29"
# partis polls its children in a loop, which would be charged to it as CPU time.
_LAUNCHER = """\
import subprocess
from partis.main import main

subprocess.Popen.poll = subprocess.Popen.wait
main()
"""
# Its germline set is final before its hidden Markov model runs.
_SCRIPT = """\
python launch.py cache-parameters --only-smith-waterman --infname reads.fasta --locus igh \\
  --initial-germline-dir germlines --default-initial-germline-dir germlines \\
  --parameter-dir parameters --workdir "$PWD/work" --n-procs 1 --random-seed 1
cp parameters/sw/germline-sets/igh/ighv.fasta inferred.fasta
rm -r parameters
"""


def install(root: Path) -> dict[str, str]:
    for name, package in (("gsl-config", "libgsl-dev"), ("scons", "scons"), ("mafft", "mafft")):
        program(name, f"{package} (partis also needs g++ and libyaml-cpp-dev)")
    folder = environment(root / f"partis-{_VERSION}", f"partis-bcr=={_VERSION}")
    return {"PATH": search_path(folder / "bin"), "PYTHONHASHSEED": "0"}


def recipe(sample: HeavyChains) -> Recipe:
    codons = [
        "gene,cyst_position,tryp_position,phen_position,aligned_seq\n",
        *(f"{v.name},{v.anchor},,,\n" for v in sample.alleles("V")),
        *(f"{j.name},,{j.anchor},,\n" for j in sample.alleles("J")),
    ]
    inputs = {
        "launch.py": _LAUNCHER,
        "reads.fasta": sample.reads_fasta(),
        "germlines/igh/extras.csv": "".join(codons),
        **{f"germlines/igh/igh{s.lower()}.fasta": sample.germline_fasta(s) for s in "VDJ"},
    }
    return Recipe("partis", _VERSION, _SCRIPT, inputs, install)
