"""The explanations of a candidate's carriers. Each is a prior over the fraction that it makes.

All are scored by one likelihood, so they differ only in their chance and in the clones that they
can make. An artefact is a function that gives its hypotheses, or none where it cannot apply.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.special import bdtrc

from gls_airr.alignment.frames import CORE, first_column
from gls_airr.bases import UNKNOWN, Floats
from gls_airr.inference.refine import chimeras
from gls_airr.inference.refine.candidate import Candidate
from gls_airr.inference.refine.indels import gap_explains, slipped
from gls_airr.inference.refine.likelihood import FRACTION_EDGES, FRACTIONS
from gls_airr.inference.refine.parameters import Parameters, Values

NO_CLONES = "no clone fits it better than the other alleles"
MUTATION = "hypermutation: a hot or selected site can explain its clones"
ERROR = "sequencing error: a rare neighbour of a common allele"
STRAY = "stray reads: too few beside the clones of a similar allele"
FOREIGN = "another person's cells: too small a share of its gene"
SLIPPAGE = "sequencing error: one lost or extra base makes these changes"
TRIMMING = "3' trimming: the change is in the last bases"
CHIMERA = "PCR chimera of {}"
EXPANSION = "clonal expansion: many of its clones share one rearrangement"
INDEL = "its reads are those of another gene, with an indel from hypermutation"
RIVAL = "its clones may be those of a slightly different sequence"


class Hypothesis(NamedTuple):
    reason: str
    prior: Floats
    """Its prior odds against hypermutation alone, shared out over the fractions."""


HYPERMUTATION = Hypothesis(MUTATION, np.eye(len(FRACTIONS))[0])


def artefact(reason: str, values: Values, source: float = 1) -> Hypothesis:
    """`source` is the number of clones that it arises from, over the parents' other clones."""
    odds, scale, shape = values
    with np.errstate(over="ignore"):
        above = np.exp(-((np.exp(FRACTION_EDGES) / max(scale * source, 1e-12)) ** shape))
    return Hypothesis(reason, odds * -np.diff(above))


def _error(c: Candidate, p: Parameters) -> Iterator[Hypothesis]:
    if len(c.columns) == 1:
        yield artefact(ERROR, p.error)
    if c.novel or c.parent:
        # Far from its parents it is another gene, which may be very rare.
        yield artefact(STRAY, p.stray if 0 < len(c.columns) <= p.other_gene else p.misaligned)
    if c.kin and not c.novel:
        yield artefact(FOREIGN, p.foreign, c.gene_ratio)
    if c.parent and len(c.columns):
        if c.allele.kind.numbered and c.columns[0] >= min(c.group.width - 3, CORE):
            yield artefact(TRIMMING, p.trimming)
        elif c.novel and slipped(c.row, c.group.row(c.parent)):
            yield artefact(SLIPPAGE, p.slippage)


def _chimera(c: Candidate, p: Parameters) -> Iterator[Hypothesis]:
    if c.allele.kind.numbered:
        templates = chimeras.joined([c.templates, chimeras.set_templates(c.members, c.index)])
        # Where its clones show nothing, its bases are only copied from a known allele.
        shown = np.where(c.group.shown(c.carriers), c.row, np.uint8(UNKNOWN))
        if join := chimeras.find_join(shown, first_column(c.allele), templates):
            for values in p.chimeras:
                yield artefact(CHIMERA.format(join.names), values, join.clones / c.other_clones)


def _expansion(c: Candidate, p: Parameters) -> Iterator[Hypothesis]:
    """One clone that was split: its pieces share a rearrangement more often than chance allows."""
    if not c.novel and not 0 < len(c.columns) <= p.gene_radius:
        # No clone mutates into another gene, so its clones share a junction because that is public.
        return
    labels, counts = np.unique(c.group.rearrangements[c.carriers], return_counts=True)
    shared, label = int(counts.max()), labels[counts.argmax()]
    # Light chains have public junctions, so the parents' commonest one shows what is usual.
    theirs = np.unique(c.group.rearrangements[c.parent_clones], return_counts=True)[1]
    elsewhere = (c.group.rearrangements == label).sum() - shared + 1
    elsewhere /= len(c.group) - len(c.carriers) + 1
    usual = max(elsewhere, (theirs.max(initial=0) + 1) / (theirs.sum() + p.label_prior_clones))
    if (excess := shared - usual * len(c.carriers)) > 1:
        odds, *shape = p.expansion
        odds /= odds + bdtrc(shared - 2, len(c.carriers) - 1, usual) + 1e-300
        yield artefact(EXPANSION, (odds, *shape), excess / c.other_clones)


def _indel(c: Candidate, p: Parameters) -> Iterator[Hypothesis]:
    """A read with an indel from hypermutation can pass for an allele of another length."""
    members, group = c.members, c.group
    # An allele that is near one of its own length needs no indel to explain its reads.
    if not c.allele.kind.numbered or 0 < len(c.columns) <= p.gene_radius // 2:
        return
    shifts = np.array([len(c.allele.core) - len(other.core) for other in members.alleles])
    radius = np.array([p.gene_radius])
    for i in np.flatnonzero(shifts):
        if gap_explains(c.row[None], members.rows[[i]], shifts[[i]], p.longest_indel, radius)[0]:
            yield artefact(INDEL, p.indel, members.sizes()[i] / c.other_clones)
    some = c.carriers[:: len(c.carriers) // p.max_inspected + 1]
    most = c.distance[some] - p.gap_cost
    gapped = gap_explains(group.rows(some), members.rows, shifts, p.longest_indel, most)
    if explained := gapped.mean() * len(c.carriers):
        yield artefact(INDEL, p.gapped_reads, explained / c.other_clones)


ARTEFACTS = _error, _chimera, _expansion, _indel
