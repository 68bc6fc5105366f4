"""Where the time of infer-germline goes, beside the floor of only moving the data."""

import gzip
import time
from collections import defaultdict
from itertools import islice
from pathlib import Path

from gls_airr import infer_germline
from gls_airr.alignment.annotate import CHUNK
from gls_airr.formats.compression import gzip_member
from gls_airr.formats.records import RecordSource
from gls_airr.formats.tables import format_rows

from .bench import Bench, show

_LOADING = "loading the reference and the profile"
# Any other stage counts towards the one before it.
_STAGES = {
    "Aligning": "reading, and aligning to the reference",
    "Inferring the alleles": "clones, masks, the paper's steps, the refinement and the D alleles",
    "Phasing": "the haplotype",
    "Writing the report": "the report and the exports",
    "Annotating": "reading again, annotating and writing",
}


def stages(bench: Bench) -> None:
    out, counts, columns = bench.work / "out", (bench.small, 10 * bench.small), []
    # The first run pays for the imports.
    infer_germline(bench.samples.simulated(1000), out)
    for count in counts:
        reads = bench.samples.simulated(count)
        seconds = _seconds(reads, out)
        total, least = sum(seconds.values()), floor(reads, out / "rearrangements.tsv.gz")
        columns.append(
            {**seconds, "all": total, "the floor": least, "all, over the floor": total / least}
        )
    rows = ([name, *(f"{column[name]:.2f}" for column in columns)] for name in columns[0])
    show(["stage", *(f"CPU s for {count:,} reads" for count in counts)], rows)


def _seconds(reads: Path, out: Path) -> dict[str, float]:
    """Each stage lasts from its first progress message to the next stage's."""
    seconds: dict[str, float] = defaultdict(float)
    stage, since = _LOADING, time.process_time()

    def note(message: str) -> None:
        nonlocal stage, since
        now = time.process_time()
        seconds[stage] += now - since
        stage, since = _STAGES.get(message.partition(":")[0], stage), now

    infer_germline(reads, out, progress=note)
    note("")
    return seconds


def floor(reads: Path, table: Path) -> float:
    """Decompress and parse the reads twice, and join, compress and write a table of that size."""
    start = time.process_time()
    with RecordSource([reads]) as source:
        for _ in range(2):
            for _chunk in source.chunks(CHUNK):
                pass
    spent = time.process_time() - start
    with gzip.open(table, "rt") as lines, table.with_name("floor.gz").open("wb") as output:
        while rows := [line.rstrip("\n").split("\t") for line in islice(lines, CHUNK)]:
            columns = list(zip(*rows, strict=True))
            start = time.process_time()
            output.write(gzip_member(format_rows(columns)))
            spent += time.process_time() - start
    return spent
