"""Novel alleles: their template, their changes in IMGT numbering, and their name."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from gls_airr.alignment.frames import CORE, Frame, first_column, framed
from gls_airr.alignment.gapped import BAND, align_gapped
from gls_airr.bases import AMINO_ACIDS, BASES, OUTSIDE, UNKNOWN, differ
from gls_airr.germline import Allele

# With no more SNPs than this to an allele of the same length, no gap would fit better.
_SURELY_UNGAPPED = 5
# A V this many changes from its template may be of another gene.
DISTANT = 8


class Variant(NamedTuple):
    allele: Allele
    template: Allele
    changes: tuple[str, ...]
    aa_changes: tuple[str, ...]


class Placement(NamedTuple):
    template: Allele
    gaps: list[tuple[int, int]]
    """(column, length) in the template's frame, negative for a deletion."""


def substituted(template: Allele, bases: Mapping[int, int]) -> Allele:
    """The template with base codes at columns of its frame, named for those changes."""
    gapped = template.gapped
    changes = []
    for column, code in sorted(bases.items()):
        index = column - first_column(template)
        if 0 <= index < len(template.sequence) and template.sequence[index] != BASES[code]:
            position = template.positions[index]
            changes.append(f"{template.sequence[index]}{position}{BASES[code]}")
            gapped = gapped[: position - 1] + BASES[code] + gapped[position:]
    if not changes:
        return template
    name = "_".join([template.name, *changes])
    return replace(template, name=name, gapped=gapped, aliases=())


def describe(
    allele: Allele,
    known: Frame,
    prefer: ArrayLike | None = None,
    gaps: bool = True,
    shown_tail: int | None = None,
) -> Variant:
    """Name a sequence after its nearest known allele; `prefer` breaks ties, highest first.

    If the reads show only `shown_tail` bases after a V's cysteine, the rest are the template's.
    """
    placement = place(allele, known, prefer, gaps)
    return placed_variant(_with_tail(allele, placement.template, shown_tail), placement)


def place(
    allele: Allele, known: Frame, prefer: ArrayLike | None = None, gaps: bool = True
) -> Placement:
    """The nearest known allele, and how the two line up."""
    row = framed(allele)
    compared = slice(0, CORE if allele.kind.numbered else None)
    snps = differ(known.rows[:, compared], row[compared]).sum(axis=1)
    snps[known.starts != first_column(allele)] += CORE
    tails = differ(known.rows, row).sum(axis=1)
    preference = -np.asarray(prefer if prefer is not None else np.zeros(len(snps)))
    order = np.lexsort((preference, tails, snps))
    if snps[order[0]] <= _SURELY_UNGAPPED or not allele.kind.numbered or not gaps:
        return Placement(known.alleles[order[0]], [])
    window = np.full(CORE + 2 * BAND, OUTSIDE, np.uint8)
    window[BAND:-BAND] = np.where(row[:CORE] < UNKNOWN, row[:CORE], OUTSIDE)
    paths = align_gapped(np.tile(window, (len(order), 1)), known.rows[order, :CORE])
    net_gap = np.bincount(paths.gaps.read, paths.gaps.length, len(order))
    whole = (net_gap == known.starts[order] - first_column(allele)) & (paths.shift == 0)
    best = int(np.where(whole, paths.score, paths.score - 10 * CORE).argmax())
    own = paths.gaps.read == best
    indels = list(
        zip(paths.gaps.column[own].tolist(), paths.gaps.length[own].tolist(), strict=True)
    )
    return Placement(known.alleles[order[best]], indels)


def snp_variant(allele: Allele, template: Allele) -> Variant:
    """The same as `describe`, but quicker, for what `substituted` made of a template."""
    changes = tuple(allele.name[len(template.name) :].split("_")[1:])
    return Variant(allele, template, changes, _amino_acid_changes(template, allele.gapped, []))


def _with_tail(allele: Allele, template: Allele, shown: int | None) -> Allele:
    if shown is None or not allele.kind.numbered:
        return allele
    kept = allele.sequence[: len(allele.core) + shown]
    return replace(
        allele, gapped=kept + template.sequence[len(template.core) + len(kept) - len(allele.core) :]
    )


def placed_variant(allele: Allele, placement: Placement) -> Variant:
    template, gaps = placement
    surplus = allele.anchor - template.anchor - sum(length for _, length in gaps)
    pending = {column - first_column(template): length for column, length in gaps}
    if surplus:
        pending[0] = pending.get(0, 0) + surplus
    old, new, positions = template.sequence, allele.sequence, template.positions
    gapped = list(template.gapped)
    changes = []
    insertions = []
    i = j = 0
    while i < len(old) and j < len(new):
        length = pending.pop(i, 0)
        if length > 0:
            after = positions[i - 1] if i else 0
            changes.append(f"ins{after}{new[j : j + length]}")
            insertions.append((after, new[j : j + length]))
            j += length
        elif length < 0:
            deleted = positions[i : i - length]
            changes.append(f"del{deleted[0]}-{deleted[-1]}")
            for position in deleted:
                gapped[position - 1] = "."
            i -= length
        else:
            if old[i] != new[j]:
                changes.append(f"{old[i]}{positions[i]}{new[j]}")
                gapped[positions[i] - 1] = new[j]
            i, j = i + 1, j + 1
    residues = _amino_acid_changes(template, "".join(gapped), insertions)
    if not changes:
        return Variant(template, template, (), ())
    named = replace(
        allele,
        name="_".join([template.name, *changes]),
        gapped=_with_insertions("".join(gapped), insertions),
        aliases=(),
        group=template.group,
    )
    return Variant(named, template, tuple(changes), residues)


def _with_insertions(gapped: str, insertions: list[tuple[int, str]]) -> str:
    """Inserted bases use up the nearest IMGT gaps, so that the cysteine keeps its number."""
    for after, bases in reversed(insertions):
        cells = [*gapped[:after], *bases, *gapped[after:]]
        dots = sorted((i for i, c in enumerate(cells) if c == "."), key=lambda i: abs(i - after))
        near = {i for i in dots[: len(bases)] if abs(i - after) < 45}
        gapped = "".join(cell for i, cell in enumerate(cells) if i not in near)
    return gapped


def _residue(codon: str) -> str:
    if len(codon) < 3 or set(codon) - set(BASES):
        return "X"
    return AMINO_ACIDS[sum(BASES.index(base) << 2 * (2 - i) for i, base in enumerate(codon))]


def _amino_acid_changes(
    template: Allele, gapped: str, insertions: list[tuple[int, str]]
) -> tuple[str, ...]:
    """By IMGT codon for a V; a J's codons count from its conserved one, which is 118."""
    kind = template.kind
    if kind.anchor_codon is None:
        return ()
    phase = 0 if kind.numbered else template.anchor % 3
    first_number = 1 if kind.numbered else kind.anchor_codon - template.anchor // 3
    changes = []
    left_over = ""
    changed = np.flatnonzero(
        np.frombuffer(gapped.encode(), "S1") != np.frombuffer(template.gapped.encode(), "S1")
    )
    # After a gap the frame may have moved, so every later codon is read.
    gaps = insertions or gapped.count(".") != template.gapped.count(".")
    codons = range((len(gapped) - phase) // 3)
    for codon in codons if gaps else sorted({(i - phase) // 3 for i in changed.tolist()}):
        number, first = first_number + codon, phase + 3 * codon
        same = gapped[first : first + 3] == template.gapped[first : first + 3]
        if codon not in codons or (same and not insertions and not left_over):
            continue
        old = template.gapped[first : first + 3].replace(".", "")
        new = left_over + "".join(
            base + "".join(bases for after, bases in insertions if after == position)
            for position, base in enumerate(gapped[first : first + 3], first + 1)
        ).replace(".", "")
        whole = len(new) // 3 * 3
        residues = "".join(_residue(new[i : i + 3]) for i in range(0, whole, 3))
        left_over = new[whole:] if len(old) == 3 else ""
        if len(old) == 3 and residues != _residue(old):
            changes.append(f"{_residue(old)}{number}{residues or 'del'}")
    return tuple(changes)
