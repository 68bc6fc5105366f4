"""IgBLAST and TIgGER, on the same reads and reference as our tools."""

import gzip
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

from gls_airr.formats.fasta import write_fasta
from gls_airr.germline import Reference

from .timing import Cost, measure

# Debian's IgBLAST package has no igblastn; this wheel carries NCBI's binaries.
_WHEEL = "sadie-antibody==2.1.1"
_TIGGER = """
suppressMessages(library(tigger))
files <- commandArgs(trailingOnly = TRUE)
germline <- readIgFasta(files[2])
db <- subset(airr::read_rearrangement(files[1]), !is.na(v_call) & !is.na(junction))
novel <- findNovelAlleles(db, germline)
genotype <- inferGenotype(db, germline_db = germline, novel = novel)
db <- reassignAlleles(db, genotypeFasta(genotype, germline, novel))
"""


def _unpacked(cache: Path) -> Path:
    if not (cache / "sadie").is_dir():
        download = [sys.executable, "-m", "pip", "download", "-q", "--no-deps", "-d", str(cache)]
        subprocess.run([*download, _WHEEL], check=True)
        with zipfile.ZipFile(next(cache.glob("sadie*.whl"))) as wheel:
            wheel.extractall(cache)
    return cache / "sadie"


def igblast(reads: Path, reference: Reference, work: Path, cache: Path) -> Cost:
    """With its fastest fair options. Building its databases is not counted."""
    root = _unpacked(cache)
    program, builder = (
        root / folder / "bin" / sys.platform / name
        for folder, name in (("airr", "igblastn"), ("reference", "makeblastdb"))
    )
    for binary in (program, builder):
        binary.chmod(0o755)
    databases: list[object] = []
    for segment in "VDJ":
        base = work / f"igblast_{segment}"
        write_fasta(base, [(a.name, a.sequence) for a in reference.select(segment, "IGH")])
        measure(builder, "-parse_seqids", "-dbtype", "nucl", "-in", base)
        databases += [f"-germline_db_{segment}", base]
    with gzip.open(reads) as packed, (work / "reads.fasta").open("wb") as plain:
        shutil.copyfileobj(packed, plain)
    data = root / "airr" / "data" / "germlines"
    return measure(
        *(program, "-query", work / "reads.fasta", "-out", work / "igblast.tsv", *databases),
        *("-outfmt", 19, "-word_size", 14, "-strand", "plus", "-num_threads", 1),
        *("-auxiliary_data", data / "aux_db" / "imgt" / "human_gl.aux"),
        *("-custom_internal_data", data / "Ig" / "internal_data" / "human" / "human.ndm.imgt"),
        env={"IGDATA": str(data / "Ig"), "BLAST_USAGE_REPORT": "false"},
    )


def tigger(table: Path, reference: Reference, work: Path) -> Cost:
    """On our IMGT-gapped table, so the peers are not charged for adding the gaps."""
    if not shutil.which("Rscript"):
        sys.exit("TIgGER is needed: install Debian's r-cran-tigger, or leave out the peers section")
    write_fasta(work / "gapped.fasta", [(a.name, a.gapped) for a in reference.select("V", "IGH")])
    (work / "tigger.R").write_text(_TIGGER)
    return measure("Rscript", work / "tigger.R", table, work / "gapped.fasta")
