"""Which text format a file of reads has, and so its columns and its parser."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from gls_airr.formats import dialects, flat_files, json_records, sam
from gls_airr.formats.batches import Batch
from gls_airr.formats.delimited import Header, column_key, find_header, table_batches
from gls_airr.formats.fasta import fasta_batches, title_lines
from gls_airr.formats.fastq import fastq_batches
from gls_airr.formats.paired_tables import PairedTable
from gls_airr.formats.qualities import QUALITY
from gls_airr.formats.text import Text, quoted

_WITH_QUALITIES = ("sequence_id", "sequence", QUALITY)
_DNA_CELL = re.compile(r'\s*"?[ACGTUN]{60,}"?\s*', re.IGNORECASE)


class Layout(NamedTuple):
    batches: Callable[[Text], Iterator[Batch]]
    names: Sequence[str] = ("sequence_id", "sequence")
    read_columns: Sequence[int] = (1,)
    """Where a record's read is looked for, best first."""
    case_matters: bool = True
    """Whether lower case may mark bases that were filled in."""
    hint: str = ""
    """What to add when a read is not DNA."""
    raw: bool = False
    """Whether it holds nothing but named reads, as a sequencer writes them."""


_MARKERS = {
    ">": Layout(fasta_batches, raw=True),
    "@": Layout(fastq_batches, _WITH_QUALITIES, raw=True),
}


def find_layout(open_text: Callable[[], Text], warn: Callable[[str], None]) -> Layout:
    if json_records.holds_json(open_text()):
        return _json_layout(open_text())
    text = open_text()
    head = text.head()
    start = head.lstrip()[:1]
    if not start:
        raise text.error("is empty")
    if sam.is_sam(head):
        return Layout(partial(sam.sam_batches, warn=warn), _WITH_QUALITIES, raw=True)
    if start in _MARKERS:
        return _MARKERS[start]
    if flat_files.is_flat_file(head):
        return Layout(flat_files.flat_batches, flat_files.COLUMNS)
    if header := find_header(text, dialects.header_score, enough=4):
        return _table_layout(header, text)
    if titles := {m: n for m in _MARKERS if (n := title_lines(head, m)) is not None}:
        return _MARKERS[min(titles, key=titles.__getitem__)]
    raise text.error(_why_unknown(head))


def _read_columns(
    names: Sequence[str], text: Text, wanted: Sequence[str] = dialects.READ_COLUMNS
) -> list[int]:
    keys = [column_key(name) for name in names]
    if not (found := [keys.index(key) for key in wanted if key in keys]):
        raise text.error(dialects.why_no_reads(names))
    return found


def _json_layout(text: Text) -> Layout:
    fields = json_records.field_names(text)
    names = dialects.airr_names(list(map(json_records.cell_text, fields)))
    if not any(map(dialects.names_reads, names)):
        raise text.error("is JSON, but holds no AIRR rearrangements with a `sequence`")
    batches = partial(json_records.json_batches, fields=fields)
    return Layout(batches, names, _read_columns(names, text))


def _table_layout(header: Header, text: Text) -> Layout:
    keys = [column_key(name) for name in header.names]
    if keys.count("sequence") > 1:
        raise text.error("has two columns named `sequence`; rename one", header.line)
    names = dialects.airr_names(header.names)
    if dialects.HIGHV_MARK in keys:
        if set(keys).isdisjoint(dialects.HIGHV_READ_COLUMNS):
            raise text.error(dialects.why_no_reads(keys))
        reads = _read_columns(names, text, dialects.HIGHV_READ_COLUMNS)
        header = replace(header, last_word="No results")
        batches = partial(table_batches, header=header, least=reads[0] + 1)
        # Its reads are in lower case, with insertions in upper case.
        return Layout(batches, names, reads, case_matters=False, hint=f"; {dialects.HIGHV_ADVICE}")
    if not any(map(dialects.names_reads, keys)) and (paired := PairedTable.under(header)):
        return Layout(paired.batches, paired.names, _read_columns(paired.names, text))
    reads = _read_columns(names, text)
    return Layout(partial(table_batches, header=header, least=reads[0] + 1), names, reads)


def _why_unknown(head: str) -> str:
    first, second, *_ = (*filter(str.strip, head.split("\n", 200)), "")
    cause = "is not FASTA, FASTQ or a table with a `sequence` column"
    for delimiter in "\t,;":
        for name, cell in zip(first.split(delimiter), second.split(delimiter), strict=False):
            if _DNA_CELL.fullmatch(cell) and not _DNA_CELL.fullmatch(name):
                return f"{cause}; if {quoted(name.strip())} holds the reads, name it `sequence`"
    return f"{cause}; it starts with {quoted(first.lstrip())}"
