"""The V, D and J allele of each clone, where its bases leave no doubt."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gls_airr.alignment.calls import extend
from gls_airr.alignment.frames import CORE, J_ANCHOR, Frame
from gls_airr.bases import Ints, count_true, differ
from gls_airr.germline import Allele, gene_of
from gls_airr.inference.d_alleles.likelihood import clear_calls, d_model
from gls_airr.inference.families import mismatch_table
from gls_airr.inference.findings import Finding
from gls_airr.inference.genotype import genes_of
from gls_airr.inference.haplotype.gene_maps import GeneMap
from gls_airr.inference.repertoire import Repertoire, blocks
from gls_airr.loci import D, J, V

# A read that is this much further from the set than from the reference is of another allele.
_STRAY = 2
# What one mismatch inside a J costs. Less than this comes from added bases that match by chance.
_J_MARGIN = 3
_J_BLOCK = 8192


class Unit(NamedTuple):
    """What clones can be counted for: one allele, or V alleles that differ only at their end."""

    findings: tuple[Finding, ...]
    genes: tuple[str, ...]
    """Every gene that its clones may come from, its own first."""

    @property
    def allele(self) -> Allele:
        return self.findings[0].allele


class Calls(NamedTuple):
    units: list[Unit]
    of: dict[str, Ints]
    """By segment: each clone's index in `units`, or -1."""


def call_clones(
    repertoire: Repertoire,
    reads: Ints,
    called: Sequence[Finding],
    doubtful: Sequence[Allele],
    gene_map: GeneMap,
) -> Calls:
    """Clones that fit a `doubtful` V allele as well as a called one get no V."""
    alike = defaultdict(list)
    for finding in called:
        allele = finding.allele
        alike[allele.core if allele.kind.numbered else allele.sequence].append(finding)
    units = [Unit(tuple(findings), _genes(findings, gene_map)) for findings in alike.values()]
    rivals = [allele for allele in doubtful if allele.core not in alike]
    of = {}
    for segment, caller in ((V, v_calls), (D, d_calls), (J, j_calls)):
        own = [index for index, unit in enumerate(units) if unit.allele.kind is segment]
        if own and len(reads):
            alleles = [units[index].allele for index in own]
            alleles += [allele for allele in rivals if allele.kind is segment]
            index = np.array([*own, *[-1] * (len(alleles) - len(own) + 1)])
            of[segment.name] = index[caller(repertoire, reads, alleles)]
    return Calls(units, of)


def _genes(findings: Sequence[Finding], gene_map: GeneMap) -> tuple[str, ...]:
    genes = [g for f in findings for g in (*genes_of(f.allele), *map(gene_of, f.ambiguous_with))]
    return tuple(dict.fromkeys([*genes, *(gene_map.twins.get(gene, gene) for gene in genes)]))


def _clearly_best(scores: Ints, margin: int) -> Ints:
    """`scores` has a row for each allele."""
    near = (scores > scores.max(axis=0) - margin).view(np.uint8)
    indexes = np.arange(len(scores), dtype=np.int16)[:, None]
    return np.where(near.sum(axis=0, dtype=np.int16) == 1, (near * indexes).max(axis=0), -1)


def v_calls(
    repertoire: Repertoire, reads: Ints, alleles: Sequence[Allele], stray: int = _STRAY
) -> Ints:
    frame, calls = Frame(alleles), []
    for block in blocks(reads):
        rows = repertoire.v_rows(block)
        best = _clearly_best(frame.core_scores(rows).T.copy(), 4)
        wrong = count_true(differ(rows, frame.rows.take(best, axis=0))[:, :CORE])
        calls.append(np.where(wrong > repertoire.reads.mismatches[block] + stray, -1, best))
    return np.concatenate(calls)


def d_calls(repertoire: Repertoire, reads: Ints, alleles: Sequence[Allele]) -> Ints:
    model = d_model(repertoire, reads)
    return clear_calls(model.ratios(alleles), model.usage(alleles))


def j_calls(
    repertoire: Repertoire, reads: Ints, alleles: Sequence[Allele], margin: int = _J_MARGIN
) -> Ints:
    frame, calls = Frame(alleles), []
    after = mismatch_table(frame.rows[:, J_ANCHOR:])
    for block in blocks(reads, _J_BLOCK):
        rows = repertoire.j_rows(block)
        before = rows[:, :J_ANCHOR].T.copy()
        scores = -_J_MARGIN * after.scores(rows[:, J_ANCHOR:]).T.copy()
        for score, germline, start in zip(scores, frame.rows, frame.starts.clip(0), strict=True):
            score += extend(before[start:][::-1], germline[start:J_ANCHOR][::-1, None])[0]
        calls.append(_clearly_best(scores, margin))
    return np.concatenate(calls)
