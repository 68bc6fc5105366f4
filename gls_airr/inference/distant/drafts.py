"""Drafts of the subject's genes: the allele that each cluster of its clones spells."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.special import bdtrc

from gls_airr.alignment.frames import CORE, J_ANCHOR, first_column, framed
from gls_airr.alignment.gapped import BAND, align_gapped
from gls_airr.bases import OUTSIDE, UNKNOWN, Codes, Ints, between, decode, differ, encode
from gls_airr.germline import MAX_V_CORE, Allele
from gls_airr.inference.distant.clusters import cluster, light_consensus
from gls_airr.inference.distant.raw_rows import RawRows
from gls_airr.inference.distant.relatives import Relatives
from gls_airr.inference.masks.pieces import moved
from gls_airr.inference.naming import Variant
from gls_airr.reference.curation import coding_fault

# How many of the clones that have a gene's end so far go on with one base by chance: within the
# length of the relative's gene, and beyond it, where palindromic bases are to be expected.
_FOLLOWING, _FOLLOWING_BEYOND = 0.4, 0.8
_SIGNIFICANT = 0.002
_SHOWING_CLONES = 3
# An end that does not align, and is longer and less alike than this, is no V: its clones may have
# lost half of theirs. Such a draft would draw in every read by its leader.
_ODD_END, _KINDRED = 24, 0.45


class Draft(NamedTuple):
    variant: Variant
    """Against the relative's allele. It has no changes if it is that allele."""
    rows: Codes
    """The genic bases of its clones, in its frame."""
    certainty: float = 1.0
    """The probability that none of its bases is a mutation that outvotes the germline's."""


def drafts_of(raw: RawRows, relatives: Relatives) -> Iterator[Draft]:
    """The commonest first. A new V must be whole and able to code."""
    spell = _v_draft if relatives.frame.alleles[0].kind.numbered else _j_draft
    genic = np.where(raw.genic, raw.rows, np.uint8(OUTSIDE))
    for members in cluster(genic[:, raw.genic.any(axis=0)], raw.nearest):
        rows = raw.rows[members]
        centre = light_consensus(rows, raw.genic[members])
        centre[(rows < UNKNOWN).sum(axis=0) < _SHOWING_CLONES] = OUTSIDE
        if spelled := spell(centre, rows, relatives):
            allele, shift = spelled
            own = moved(genic[members], np.full(len(members), -shift))
            variant = as_variant(allele, own, relatives)
            if not (variant.changes and allele.kind.numbered and coding_fault(allele)):
                yield Draft(variant, own)


def as_variant(allele: Allele, rows: Codes, relatives: Relatives) -> Variant:
    """Changes that are all in V's last bases or under a primer are left to the refinement."""
    given, row = relatives.frame, framed(allele)
    genic = 2 * (rows < UNKNOWN).sum(axis=0) > len(rows)
    if allele.kind.numbered:
        same = given.starts == first_column(allele)
    else:
        same, genic = np.ones(len(given.alleles), bool), genic | (np.arange(len(row)) < J_ANCHOR)
    wrong = differ(given.rows, row)
    same &= ~(wrong & genic).any(axis=1)
    if not same.any():
        return relatives.describe(allele)
    known = given.alleles[np.where(same, wrong.sum(axis=1), CORE).argmin()]
    return Variant(known, known, (), ())


def _v_draft(centre: Codes, rows: Codes, relatives: Relatives) -> tuple[Allele, int] | None:
    """The allele, and how far its cysteine is from where the reads were thought to have it.

    The relative's gene says where V starts and ends, and gives the bases that no read shows.
    """
    near = relatives.most_like(centre)
    window = np.concatenate([np.full(BAND, OUTSIDE, np.uint8), centre[: CORE + BAND]])
    paths = align_gapped(np.tile(window, (len(near.alleles), 1)), near.rows[:, :CORE])
    best = int(paths.score.argmax())
    template, own = near.alleles[best], paths.gaps.read == best
    guide = _with_gaps(template, paths.gaps.column[own], paths.gaps.length[own])
    end = CORE + int(paths.shift[best])
    core = np.concatenate([np.full(2 * CORE, OUTSIDE, np.uint8), centre[:end]])[-len(guide) :]
    first, stop = paths.start[best] - first_column(template), paths.stop[best] - CORE + len(core)
    clipped = ~between(len(core), first, stop)[0] & (core < UNKNOWN)
    if clipped.sum() > _ODD_END and (core == guide)[clipped].mean() < _KINDRED:
        return None
    core = np.where(core < UNKNOWN, core, guide)
    if len(core) > MAX_V_CORE or (core >= UNKNOWN).any():
        return None
    tail = _trimmed_end(rows[:, end:], encode(template.sequence[len(template.core) :]))
    return _unnamed(template, np.concatenate([core, tail]), len(core) - 3), end - CORE


def _with_gaps(template: Allele, columns: Ints, lengths: Ints) -> Codes:
    """Its core, less each deletion and with unknown bases for each insertion."""
    core = encode(template.core)
    for at, length in zip(columns[::-1] - first_column(template), lengths[::-1], strict=True):
        inserted = np.full(max(length, 0), UNKNOWN, np.uint8)
        core = np.concatenate([core[:at], inserted, core[at - min(length, 0) :]])
    return core


def _j_draft(centre: Codes, rows: Codes, relatives: Relatives) -> tuple[Allele, int] | None:
    (template,) = relatives.most_like(centre).alleles
    guide = encode(template.sequence)
    body = centre[J_ANCHOR:][: len(guide) - template.anchor]
    body = np.where(body < UNKNOWN, body, guide[template.anchor :][: len(body)])
    head = _trimmed_end(rows[:, J_ANCHOR - 1 :: -1], guide[: template.anchor][::-1])[::-1]
    return _unnamed(template, np.concatenate([head, body]), len(head)), 0


def _unnamed(template: Allele, bases: Codes, anchor: int) -> Allele:
    return Allele("", template.locus, template.segment, decode(bases), anchor)


def _trimmed_end(rows: Codes, guide: Codes) -> Codes:
    """The bases that a gene has at the junction, as far as its clones bear them out.

    The rows run towards the junction, and `guide` is the relative's end. Each base is judged on
    the clones that have all those before it.
    """
    bases: list[int] = []
    for column in range(rows.shape[1]):
        counts = np.bincount(rows[:, column], minlength=4)[:4]
        base, guided = int(counts.argmax()), column < len(guide)
        by_chance = bdtrc(counts[base] - 1, len(rows), _FOLLOWING if guided else _FOLLOWING_BEYOND)
        if guided and guide[column] < UNKNOWN and counts[guide[column]] == counts[base] > 0:
            base = int(guide[column])
        elif 2 * counts[base] <= len(rows) or by_chance > _SIGNIFICANT:
            break
        bases.append(base)
        rows = rows[rows[:, column] == base]
    return np.array(bases, np.uint8)
