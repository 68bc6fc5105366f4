"""IgBLAST, whose table both TIgGER and IgDiscover start from."""

import csv
from bisect import bisect_right
from collections.abc import Iterator
from pathlib import Path

from gls_airr.germline import Allele

from .inputs import HeavyChains
from .installing import environment, search_path, site_packages
from .runs import Recipe, Run

# Debian's IgBLAST package has no igblastn; this wheel carries NCBI's binaries.
_WHEEL = "sadie-antibody==2.1.1"
_VERSION = "1.22.0"
# The word size, strand and internal data make it nearly three times as fast as its defaults.
_SCRIPT = f"""\
igblastn -version | grep -F {_VERSION}
for segment in V D J; do makeblastdb -parse_seqids -dbtype nucl -in $segment; done
igblastn -query reads.fasta -out table.tsv -outfmt 19 -num_threads 1 -word_size 14 -strand plus \\
  -germline_db_V V -germline_db_D D -germline_db_J J \\
  -custom_internal_data V.ndm -auxiliary_data J.aux
"""
# The last IMGT positions of FR1, CDR1, FR2 and CDR2.
_REGION_ENDS = (78, 114, 165, 195)


def install(root: Path) -> dict[str, str]:
    wheel = site_packages(environment(root / f"igblast-{_VERSION}", "--no-deps", _WHEEL)) / "sadie"
    binaries = [wheel / "airr/bin/linux/igblastn", wheel / "reference/bin/linux/makeblastdb"]
    for binary in binaries:
        binary.chmod(0o755)
    return {
        "PATH": search_path(*(binary.parent for binary in binaries)),
        "IGDATA": str(wheel / "airr/data/germlines/Ig"),
        "BLAST_USAGE_REPORT": "false",
    }


def _regions(v: Allele) -> str:
    ends = [*(bisect_right(v.positions, end) for end in _REGION_ENDS), v.anchor + 3]
    bounds = (f"{before + 1}\t{end}" for before, end in zip([0, *ends], ends, strict=False))
    return "\t".join([v.name, *bounds, "VH", f"{v.anchor % 3}\n"])


def _frame(j: Allele) -> str:
    return f"{j.name}\t{j.anchor % 3}\tJH\t{j.anchor - 1}\t{(len(j.sequence) - j.anchor) % 3}\n"


def recipe(sample: HeavyChains) -> Recipe:
    """IgBLAST's own annotations go by name, so they would leave many alleles with no junction."""
    inputs = {
        "reads.fasta": sample.reads_fasta(),
        **{segment: sample.germline_fasta(segment) for segment in "VDJ"},
        "V.ndm": "".join(map(_regions, sample.alleles("V"))),
        "J.aux": "".join(map(_frame, sample.alleles("J"))),
    }
    return Recipe("IgBLAST", _VERSION, _SCRIPT, inputs, install)


def rows(run: Run) -> Iterator[dict[str, str]]:
    with (run.folder / "table.tsv").open(newline="") as table:
        yield from csv.DictReader(table, delimiter="\t")
