"""Faults of library preparation, put into any reads."""

import random
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

from formats.support import needs_data as needs_data
from samples import HUMAN, random_bases

from benchmarks.data.location import DATA
from gls_airr.alignment.aligner import Aligner
from gls_airr.alignment.frames import J_ANCHOR
from gls_airr.formats.records import RecordSource


class Chain(NamedTuple):
    read: str
    """From the start of V to the end of J."""
    v: str
    j_anchor: int


def records(path: Path) -> list[str]:
    with RecordSource([path]) as source:
        return [read for chunk in source.chunks(4096) for read in chunk.sequences]


def heavy_chains(reads: Sequence[str]) -> list[Chain]:
    """The reads that hold a whole heavy chain, without leader and constant region."""
    alignment = Aligner(HUMAN).align(reads)
    locus = alignment.loci[0]
    v, j = locus.v, locus.j
    whole = v.found & j.found & (v.start == locus.v_frame.starts[v.calls.best])
    whole &= (j.stop >= J_ANCHOR + 33) & ~alignment.reverse[locus.reads]
    rows = zip(locus.reads, locus.v_start, locus.end, v.calls.best, j.anchor, whole, strict=True)
    return [
        Chain(reads[read][start:end], locus.v_frame.alleles[best].name, anchor - start)
        for read, start, end, best, anchor, kept in rows
        if kept
    ]


@cache
def real_chains() -> list[Chain]:
    return heavy_chains(records(DATA / "people" / "s24" / "PB_B.fasta.gz")[:6000])


def with_j_primers(chains: Sequence[Chain], *primers: str) -> list[str]:
    rng = random.Random(1)
    ends = (rng.choice(primers) for _ in chains)
    return [c.read[: c.j_anchor + 33 - len(p)] + p for c, p in zip(chains, ends, strict=True)]


def with_imputed_start(chains: Sequence[Chain], sources: dict[str, str]) -> list[str]:
    """A random stretch is filled in from the allele in `sources`, with a wrong base."""
    rng, reads = random.Random(2), []
    for chain in chains:
        germline, count = sources[chain.v], rng.randint(20, 90)
        filled = germline[:17] + {"A": "C"}.get(germline[17], "A") + germline[18:count]
        reads.append(filled.lower() + chain.read[count:])
    return reads


def without(chains: Sequence[Chain], start: int, stop: int) -> list[str]:
    return [chain.read[:start] + chain.read[stop:] for chain in chains]


def with_poor_window(reads: Sequence[str], start: int, stop: int, letters: str) -> list[str]:
    rng = random.Random(start)
    return [
        read[:start]
        + "".join(rng.choice(letters) if rng.random() < 0.25 else b for b in read[start:stop])
        + read[stop:]
        for read in reads
    ]


def with_indel_errors(reads: Sequence[str], rate: float) -> list[str]:
    rng = random.Random(3)

    def misread(base: str) -> str:
        return base if rng.random() > rate else rng.choice(["", base + random_bases(rng, 1)])

    return ["".join(map(misread, read)) for read in reads]
