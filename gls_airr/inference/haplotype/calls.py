"""The V, D and J allele of each clone, where its bases leave no doubt."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gls_airr.alignment.calls import extend
from gls_airr.alignment.frames import CORE, J_ANCHOR, Frame
from gls_airr.bases import Ints, count_true, differ
from gls_airr.germline import Allele, gene_of
from gls_airr.inference.d_alleles.likelihood import clear_calls, d_model, fit_usage
from gls_airr.inference.genotype import Finding, genes_of
from gls_airr.inference.haplotype.gene_maps import GeneMap
from gls_airr.inference.repertoire import Repertoire, blocks
from gls_airr.loci import D, J, V

# A read that is this much further from the set than from the reference is of another allele.
_STRAY = 2
# What one mismatch inside a J costs. Less than this comes from added bases that match by chance.
_J_MARGIN = 3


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
    near = scores > scores.max(axis=1, keepdims=True) - margin
    return np.where(near.sum(axis=1) == 1, scores.argmax(axis=1), -1)


def v_calls(
    repertoire: Repertoire, reads: Ints, alleles: Sequence[Allele], stray: int = _STRAY
) -> Ints:
    frame, calls = Frame(alleles), []
    for block in blocks(reads):
        rows = repertoire.v_rows(block)
        best = _clearly_best(frame.core_scores(rows).astype(np.int32), 4)
        wrong = count_true(differ(rows[:, :CORE], frame.rows[best, :CORE]))
        calls.append(np.where(wrong > repertoire.reads.mismatches[block] + stray, -1, best))
    return np.concatenate(calls)


def d_calls(repertoire: Repertoire, reads: Ints, alleles: Sequence[Allele]) -> Ints:
    ratios = d_model(repertoire, reads).ratios(alleles)
    return clear_calls(ratios, fit_usage(ratios))


def j_calls(
    repertoire: Repertoire, reads: Ints, alleles: Sequence[Allele], margin: int = _J_MARGIN
) -> Ints:
    rows = repertoire.j_rows(reads)
    before, after = np.ascontiguousarray(rows[:, :J_ANCHOR].T[::-1]), rows[:, J_ANCHOR:]
    scores = [
        extend(before, germline[:J_ANCHOR][::-1, None])[0]
        - _J_MARGIN * count_true(differ(after, germline[J_ANCHOR:]))
        for germline in Frame(alleles).rows
    ]
    return _clearly_best(np.array(scores).T, margin)
