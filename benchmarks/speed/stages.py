"""Where the time of infer-germline goes, beside the floor of only moving the data."""

import gzip
import time
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

from gls_airr import infer_germline
from gls_airr.alignment.annotate import CHUNK
from gls_airr.formats.compression import gzip_member
from gls_airr.formats.records import RecordSource
from gls_airr.formats.tables import format_rows

_STAGES = {
    "Aligning": "reading, and aligning to the reference",
    "Inferring the alleles": "clones, the paper's steps and the refinement",
    "Writing the report": "the report and the exports",
    "Annotating": "reading again, annotating and writing",
}


def stages(reads: Path, reference: Sequence[Path], out: Path) -> dict[str, float]:
    """Each stage lasts from its first progress message to the next stage's."""
    begun = {"Aligning": time.process_time()}

    def note(message: str) -> None:
        begun.setdefault(message.partition(":")[0], time.process_time())

    infer_germline(reads, out, reference=reference, progress=note)
    spans = pairwise([*begun.values(), time.process_time()])
    return {_STAGES[stage]: end - start for stage, (start, end) in zip(begun, spans, strict=True)}


def floor(reads: Path, table: Path) -> float:
    """Decompress and parse the reads twice, and join, compress and write a table of that size."""
    with gzip.open(table, "rt") as lines:
        rows = [line.rstrip("\n").split("\t") for line in lines]
    chunks = [list(zip(*rows[i : i + CHUNK], strict=True)) for i in range(0, len(rows), CHUNK)]
    start = time.process_time()
    with RecordSource([reads]) as source:
        for _ in range(2):
            for _chunk in source.chunks(CHUNK):
                pass
    with table.with_name("floor.gz").open("wb") as output:
        for columns in chunks:
            output.write(gzip_member(format_rows(columns)))
    return time.process_time() - start
