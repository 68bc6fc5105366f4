"""Cell and clone ids, which mean something only inside their library."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from hashlib import blake2b
from typing import NamedTuple

import numpy as np

from gls_airr.bases import Ints, Mask, run_starts, scramble
from gls_airr.formats.read_files import FILE_COLUMN
from gls_airr.formats.records import RecordChunk
from gls_airr.inference.repertoire import Repertoire, Words
from gls_airr.loci import LOCUS

_LIBRARY_COLUMNS = (FILE_COLUMN, "repertoire_id", "sample_id")
ID_COLUMNS = ("cell_id", "clone_id", *_LIBRARY_COLUMNS)

_MISSING = frozenset({"", "NA", "N/A", "NAN", "NONE", "NULL"})
_PLACEHOLDER = re.compile(
    r"0|-1|[-.?]+|un(assigned|known|defined|clustered)|(no|not)[ _-]?(clone|cell|assigned)|missing",
    re.IGNORECASE,
)
# The digest of every placeholder, until they have been counted.
_NO_ID = 1
_CONTIG = re.compile(r"([^\s|]+)_contig_[0-9]")
_BARCODE = re.compile(r"[ACGT]{14,}(-[0-9]+)?$")
# Unrelated junctions of one length differ at about half of their bases.
_UNRELATED = 0.3
_LOW_BITS = np.uint64(0x5555555555555555)
# Every droplet library has a few doublets, which are not worth a warning.
_WARNING_SHARE = 0.05


class Ids(NamedTuple):
    """Digests with an item a record, and zero for none."""

    library: Words
    sample: Words
    """As `library`, but the same for all the files of a sample."""
    cell: Words
    barcode: Words
    """As `cell`, without any name before a barcode."""
    clone: Words


def read_ids(chunk: RecordChunk) -> Ids | None:
    """None if no record names a cell or a clone."""
    blank = [""] * len(chunk.sequences)
    cells, clones, *scope = (chunk.columns.get(column, blank) for column in ID_COLUMNS)
    if chunk.ids and not all(cells):
        contigs = map(_CONTIG.match, chunk.ids)
        cells = [cell or (m[1] if m else "") for cell, m in zip(cells, contigs, strict=True)]
    if not any(cells) and not any(clones):
        return None
    file, repertoire, sample = (_spread(c, {t: _digest(t) for t in set(c)}) for c in scope)
    sample += scramble(repertoire)
    named = {text: _id_digest(text) for text in set(cells)}
    bare = {t: _digest(m[0]) if (m := _BARCODE.search(t)) else d for t, d in named.items()}
    clone = _spread(clones, {text: _id_digest(text) for text in set(clones)})
    return Ids(file + scramble(sample), sample, _spread(cells, named), _spread(cells, bare), clone)


def _digest(text: str) -> int:
    return int.from_bytes(blake2b(text.strip().encode(errors="replace"), digest_size=8).digest())


def _id_digest(text: str) -> int:
    if text.strip().upper() in _MISSING:
        return 0
    return _NO_ID if _PLACEHOLDER.fullmatch(text.strip()) else _digest(text)


def _spread(cells: Sequence[str], values: Mapping[str, int]) -> Words:
    return np.fromiter(map(values.__getitem__, cells), np.uint64, len(cells))


def give_ids(
    repertoires: Mapping[str, Repertoire], parts: Iterable[tuple[int, Ids]], records: int
) -> list[str]:
    """Fill each read's `cell` and `lineage`. A part starts at its record. Returns warnings."""
    ids = Ids(*np.zeros((len(Ids._fields), records), np.uint64))
    for first, part in parts:
        for whole, piece in zip(ids, part, strict=True):
            whole[first : first + len(piece)] = piece
    used = np.concatenate([each.reads.record for each in repertoires.values()])
    warnings, kept = [], []
    for kind, digests in (("cell", ids.cell), ("clone", ids.clone)):
        if (count := int((digests[used] == _NO_ID).sum())) > 1:
            warnings.append(
                f"{count:,} records have a {kind}_id such as 0 or unassigned, which names no "
                f"{kind}. It was not used to join them."
            )
        scoped = np.where(digests > _NO_ID, digests + scramble(ids.library), np.uint64(0))
        void = _void(repertoires.values(), scoped, ids.library, is_cell=digests is ids.cell)
        if (count := int(void[used].sum())) > _WARNING_SHARE * np.count_nonzero(scoped[used]):
            warnings.append(
                f"{count:,} records share their {kind}_id with unrelated rearrangements, so it "
                "was not used to join them. If the ids start again in each plate or library, "
                "name those in a sample_id column."
            )
        kept.append(np.where(void, np.uint64(0), scoped))
    cell, clone = kept
    _pair_files(repertoires, ids, cell)
    for reads in (repertoire.reads for repertoire in repertoires.values()):
        reads.cell[:], reads.lineage[:] = cell[reads.record], clone[reads.record]
    return warnings


def _void(repertoires: Collection[Repertoire], ids: Words, library: Words, is_cell: bool) -> Mask:
    """The records whose id holds unrelated rearrangements, or whose library's ids mostly do."""
    void = np.zeros(len(ids), bool)
    for repertoire in repertoires:
        reads = repertoire.reads
        chosen = np.flatnonzero((ids[reads.record] != 0) & (reads.junction_length > 0))
        if not len(chosen):
            continue
        record, kinds, mixed = _rearrangements(repertoire, chosen, ids[reads.record])
        # A cell may express both chromosomes, but only one heavy chain founds its clone.
        allowed = 1 if LOCUS[repertoire.locus].private_junctions and not is_cell else 2
        void |= np.isin(ids, ids[record[mixed & (kinds > allowed)]])
        if LOCUS[repertoire.locus].private_junctions:
            libraries, which = np.unique(library[record], return_inverse=True)
            reused = 2 * np.bincount(which, mixed) > np.bincount(which) + 1
            void |= np.isin(library, libraries[reused]) & (ids != 0)
    return void


def _rearrangements(repertoire: Repertoire, chosen: Ints, ids: Words) -> tuple[Ints, Ints, Mask]:
    """For each id: a record, its number of unrelated junctions, and whether none prevails."""
    reads = repertoire.reads
    family = repertoire.v_families[reads.nearest]
    kind = family << 16 | reads.junction_length
    order = chosen[np.lexsort((reads.junction[chosen, 0], kind[chosen], ids[chosen]))]
    this, last = order[1:], order[:-1]
    unequal = reads.junction[this] ^ reads.junction[last]
    differing = np.bitwise_count((unequal | unequal >> np.uint64(1)) & _LOW_BITS).sum(axis=1)
    related = (kind[this] == kind[last]) & (differing <= _UNRELATED * reads.junction_seen[this])
    groups = np.flatnonzero(np.append(True, ~related | (ids[this] != ids[last])))
    sizes, first = np.diff(groups, append=len(order)), run_starts(ids[order[groups]])
    mixed: Mask = 2 * np.maximum.reduceat(sizes, first) <= np.add.reduceat(sizes, first)
    return reads.record[order[groups[first]]], np.diff(first, append=len(groups)), mixed


def _pair_files(repertoires: Mapping[str, Repertoire], ids: Ids, cell: Words) -> None:
    """Give light chains that come in a file of their own the cells of their heavy chains."""
    for locus, repertoire in repertoires.items():
        partner = repertoires.get(LOCUS[locus].clone_locus or "")
        if partner is None:
            continue
        light, heavy = (r[cell[r] != 0] for r in (repertoire.reads.record, partner.reads.record))
        libraries, sizes = np.unique(ids.library[heavy], return_counts=True)
        apart = light[~np.isin(cell[light], cell[heavy])]
        for library in np.unique(ids.library[apart]):
            # A file of light chains may hold a stray heavy one.
            own = apart[ids.library[apart] == library]
            if sizes[libraries == library].sum() < 0.1 * len(own):
                _adopt(own, heavy[ids.sample[heavy] == ids.sample[own[0]]], ids, cell)


def _adopt(light: Ints, heavy: Ints, ids: Ids, cell: Words) -> None:
    """Only if one library has most of these barcodes: wells, say, are in every plate."""
    heavy = heavy[np.isin(ids.barcode[heavy], ids.barcode[light])]
    libraries, shared = np.unique(ids.library[heavy], return_counts=True)
    if 4 * shared.sum() < len(light) or 4 * shared.max() < 3 * shared.sum():
        return
    heavy = heavy[ids.library[heavy] == libraries[shared.argmax()]]
    cells = np.unique(np.stack([ids.barcode[heavy], cell[heavy]], axis=1), axis=0)
    barcodes, first, times = np.unique(cells[:, 0], return_index=True, return_counts=True)
    light = light[np.isin(ids.barcode[light], barcodes[times == 1])]
    cell[light] = cells[first[np.searchsorted(barcodes, ids.barcode[light])], 1]
