"""Named filters, and the verdict that follows from them. None changes a probability."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from gls_airr.bases import UNKNOWN, Ints
from gls_airr.germline import Allele
from gls_airr.inference.consensus import base_counts
from gls_airr.inference.findings import CALLED, POSSIBLE, REJECTED, Finding
from gls_airr.inference.refine.hypotheses import MUTATION
from gls_airr.inference.refine.parameters import Parameters
from gls_airr.inference.refine.posterior import Posterior
from gls_airr.inference.settings import RefineOptions
from gls_airr.loci import LOCUS

LOW_CONFIDENCE, FEW_CLONES, OUTVOTED = "low_confidence", "few_clones", "outvoted_base"
NO_JUNCTIONS, RECURRENT, UNSTABLE = "no_junctions", "recurrent_change", "unstable"
MEANINGS = {
    LOW_CONFIDENCE: "its probability is under the threshold",
    FEW_CLONES: "too few clones",
    NO_JUNCTIONS: "its reads end before the junction, so they may all be one clone",
    OUTVOTED: "at one position more of its clones have another base, and few are lightly mutated",
    RECURRENT: "sequencing error: the same change is a rare variant of several genes",
    UNSTABLE: "the search could not settle between it and another allele",
}
_MISREAD = "sequencing error: a base that is often misread can explain its clones"


def clone_filters(posterior: Posterior, allele: Allele, clones: Ints) -> Iterator[str]:
    """The filters of a novel allele that look at its own clones."""
    group, members, p = posterior.group, posterior.members, posterior.parameters
    reads, own, row = group.repertoire.reads, group.reads[clones], group.row(allele)
    told = (reads.junction_seen[own] >= p.junction_bases) | (reads.junction_length[own] > 0)
    if told.sum() < min(RefineOptions.min_novel_clones, len(clones) / 2):
        # Only a large share in a mostly unmutated sample then rules out one clone.
        gene = members.sizes()[members.apart(row) <= p.gene_radius].sum()
        mutated = np.quantile(group.call_distance, 0.25) > p.light_load
        if mutated or len(clones) < p.minor_share * gene:
            yield NO_JUNCTIONS
    # A SNP can make a hot spot that no other gene foretells, and then be mutated back.
    if (members.distance_to(row)[clones] <= p.light_load).sum() < 2:
        counts, usual = base_counts(group.rows(clones)), posterior.mutation.levels(allele, len(row))
        ours = np.maximum(counts[np.arange(len(row)), row & 3], p.showing_clones)[:, None]
        if ((counts > ours) & (usual.odds < p.outvoting_odds) & (row < UNKNOWN)[:, None]).any():
            yield OUTVOTED


def decided(findings: Sequence[Finding], options: RefineOptions, p: Parameters) -> list[Finding]:
    """Each finding of a locus with all its filters, and so called, possible or rejected."""
    genes: dict[tuple[str, tuple[str, ...]], set[str]] = defaultdict(set)
    rare = [len(f.changes) == 1 and f.evidence.share < p.minor_share for f in findings]
    for f, is_rare in zip(findings, rare, strict=True):
        if is_rare and f.confidence >= p.possible:
            genes[f.allele.segment, f.changes].add(f.allele.gene)
    results = []
    for f, is_rare in zip(findings, rare, strict=True):
        confidence, clones = (
            (options.min_novel_confidence, options.min_novel_clones)
            if f.novel or f.allele.provisional
            else (options.min_known_confidence, options.min_known_clones)
        )
        raised = {
            LOW_CONFIDENCE: f.confidence < confidence,
            FEW_CLONES: f.evidence.clones < clones,
            RECURRENT: is_rare and len(genes[f.allele.segment, f.changes]) >= p.recurrent_genes,
            UNSTABLE: f.status != CALLED and f.confidence > 0.5,
        }
        filters = (*(name for name, is_raised in raised.items() if is_raised), *f.filters)
        status = POSSIBLE if f.confidence >= p.possible else REJECTED
        reason = f.reason if LOW_CONFIDENCE in filters else MEANINGS[filters[0]] if filters else ""
        if reason == MUTATION and not LOCUS[f.allele.locus].mutates:
            reason = _MISREAD
        results.append(
            replace(f, status=status if filters else CALLED, reason=reason, filters=filters)
        )
    return results
