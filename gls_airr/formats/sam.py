"""SAM files, aligned or not. Only names, reads and qualities are taken."""

import re
from collections.abc import Callable, Iterator

from gls_airr.formats.batches import Batch, batched
from gls_airr.formats.text import Text

_START = re.compile(
    r"\s*(@(HD|SQ|RG|PG)\t[A-Z]{2}:|@CO\t"
    r"|[^\s>@]+\t[0-9]+\t\S+\t[0-9]+\t[0-9]+\t(\*|([0-9]+[MIDNSHPX=])+)\t)"
)
_FIELDS = 11
_PAIRED = 0x1
_SECONDARY_OR_SUPPLEMENTARY = 0x900


def is_sam(head: str) -> bool:
    return bool(_START.match(head))


def sam_batches(text: Text, warn: Callable[[str], None]) -> Iterator[Batch]:
    return batched(_records(text, warn))


def _records(text: Text, warn: Callable[[str], None]) -> Iterator[tuple[int, list[str]]]:
    repeats = 0
    for number, line in text.numbered_lines():
        if not line.strip() or line.lstrip().startswith("@"):
            continue
        fields = line.rstrip().split("\t", _FIELDS)
        if len(fields) < _FIELDS or not fields[1].isdecimal() or len(fields[1]) > 5:
            raise text.error(f"is not a SAM record of {_FIELDS} fields; is it cut off?", number)
        flag, read, qualities = int(fields[1]), fields[9], fields[10]
        if qualities != "*" and len(qualities) != len(read):
            raise text.error("the record's bases and its quality values differ in number", number)
        if flag & _PAIRED:
            advice = "write them with `samtools fastq -1 R1.fastq -2 R2.fastq`, and give both"
            raise text.error(f"the SAM file holds unmerged mates; {advice}", number)
        if flag & _SECONDARY_OR_SUPPLEMENTARY:
            repeats += 1
        else:
            yield number, [fields[0], *("" if cell == "*" else cell for cell in (read, qualities))]
    if repeats:
        warn(f"{repeats:,} secondary and supplementary alignments repeat a read, and were skipped")
