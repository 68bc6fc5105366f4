"""Write the files of today's format version to tests/released/, from a small simulated subject.

Run it for a release whose outputs have changed. Once released, a version's files are never
written again: a further change needs a new FORMAT_VERSION.
"""

import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

from gls_airr_tools.main import main

from gls_airr.inference.summary import FORMAT_VERSION

FOLDER = Path(__file__).resolve().parents[1] / f"tests/released/format_{FORMAT_VERSION}"

_READS = "{out}/rearrangements.tsv.gz --v-set {out}/pruned.fasta"
_COMMANDS = (
    "simulate-repertoire --out-dir {work} --no-truth-table --reads 400 --seed 1 --v-names "
    "IGHV3-73*02 --novel-snps 2 --snp-positions 255,298 --templates absent --clone-size 1 "
    "--mutation-rate 0.01 --selected-sites 0",
    "infer-germline {work}/reads.fasta.gz --out-dir {out}",
    "learn-profile {out} --out {out}/profile.tsv.gz",
    "summarise-cohort {out} --out-dir {work}/cohort",
    "prune-reference {out}/rearrangements.tsv.gz --out {out}/pruned.fasta",
    f"build-bins {_READS} --out {{out}}/bins.tsv.gz",
    "call-alleles {out}/bins.tsv.gz --v-set {out}/pruned.fasta --out {work}/called.fasta "
    "--calls {out}/calls.tsv",
)


def write_files(folder: Path) -> None:
    """All but the reports, which are for people and have no format."""
    with TemporaryDirectory() as work:
        out = Path(work, "subject")
        for command in _COMMANDS:
            if main([word.format(work=work, out=out) for word in command.split()]):
                raise SystemExit(f"failed: {command}")
        Path(work, "cohort").rename(out / "cohort")
        shutil.rmtree(folder, ignore_errors=True)
        shutil.copytree(out, folder, ignore=shutil.ignore_patterns("*.html", "*.pdf"))


if __name__ == "__main__":
    write_files(FOLDER)
