"""IgDiscover's steps from IgBLAST's table to its final V set, with its default configuration."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from . import igblast
from .inputs import HeavyChains
from .installing import environment, program, search_path
from .runs import Recipe, Run

_VERSION = "0.15.1"
# Its package names no dependency, and it is older than pandas 2.
_PACKAGES = (
    *(f"igdiscover=={_VERSION}", "numpy==1.26.4", "pandas==1.5.3", "scipy==1.11.4"),
    *("matplotlib==3.7.5", "seaborn==0.12.2", "dnaio==1.2.4", "xopen==2.1.0", "tinyalign==0.2.2"),
    *("ruamel.yaml==0.17.40", "cutadapt==5.2", "setuptools==65.5.0"),
)
_SHORTEST_READ = 300
# Its pipeline would also draw plots, and run IgBLAST again once the V set is final.
_SCRIPT = """\
igdiscover augment database table.tsv > assigned.tsv
igdiscover filter --v-coverage=90 --j-coverage=60 --v-evalue=0.001 assigned.tsv > filtered.tsv
igdiscover discover -j 1 --seed=1 --d-coverage=70 --subsample=1000 \\
  --database=database/V.fasta filtered.tsv > candidates.tsv
igdiscover germlinefilter --whitelist=database/V.fasta --unique-cdr3s=5 --cluster-size=50 \\
  --unique-J=3 --cross-mapping-ratio=0.02 --clonotype-ratio=0.12 --exact-ratio=0.12 \\
  --cdr3-shared-ratio=0.8 --unique-D-ratio=0.3 --unique-D-threshold=10 \\
  --fasta=inferred.fasta candidates.tsv > germline.tsv
rm table.tsv assigned.tsv filtered.tsv
"""


def install(root: Path) -> dict[str, str]:
    binaries = environment(root / f"igdiscover-{_VERSION}", *_PACKAGES) / "bin"
    # It calls `muscle` with the options of version 3.
    (binaries / "muscle").unlink(missing_ok=True)
    (binaries / "muscle").symlink_to(program("muscle3", "muscle3"))
    variables = igblast.install(root)
    return variables | {"PATH": search_path(binaries, after=variables["PATH"])}


def _lines(sample: HeavyChains, aligned: Run) -> Iterator[str]:
    """The table as its own call gives it: distinct reads, no tied alleles, and no CDR3 yet."""
    copies = Counter(sample.reads)
    for number, (read, row) in enumerate(zip(sample.reads, igblast.rows(aligned), strict=True)):
        if not number:
            yield "\t".join(row) + "\n"
        if len(read) >= _SHORTEST_READ and read in copies:
            row["sequence_id"] += f";size={copies.pop(read)};"
            row |= {call: row[call].split(",")[0] for call in ("v_call", "d_call", "j_call")}
            row |= {name: "" for name in row if name.startswith(("cdr3", "junction", "fwr4"))}
            yield "\t".join(row.values()) + "\n"


def recipe(sample: HeavyChains, aligned: Run) -> Recipe:
    inputs = {f"database/{segment}.fasta": sample.germline_fasta(segment) for segment in "VDJ"}
    inputs["table.tsv"] = "".join(_lines(sample, aligned))
    return Recipe("IgDiscover", _VERSION, _SCRIPT, inputs, install)
