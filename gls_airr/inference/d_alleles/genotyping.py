"""D alleles as findings, and the personal D set."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from gls_airr.bases import UNKNOWN, Ints, Mask, encode
from gls_airr.germline import Allele, Reference
from gls_airr.inference.clones import Clones, find_clones, junction_digests
from gls_airr.inference.d_alleles.junctions import judged_clones, junctions_of
from gls_airr.inference.d_alleles.likelihood import DModel, coverage, shared_out
from gls_airr.inference.d_alleles.search import KNOWN_CONFIDENCE, DSet, Weighed, variant_of
from gls_airr.inference.genotype import (
    CALLED,
    POSSIBLE,
    REJECTED,
    Evidence,
    Finding,
    Genotype,
    allele_order,
    genes_of,
)
from gls_airr.inference.refine.evidence import with_shares
from gls_airr.inference.refine.filters import FEW_CLONES, LOW_CONFIDENCE
from gls_airr.inference.repertoire import Repertoire
from gls_airr.inference.sample import Sample
from gls_airr.inference.settings import Settings
from gls_airr.inference.summary import with_findings
from gls_airr.loci import LOCUS, D, V

MIN_NOVEL_WITNESSES = 8
# Under this, the junctions rule an allele out.
_RULED_OUT = 0.05
_SHOWING_CLONES = 3
_UNSHOWN = "the junctions neither show it nor rule it out"
_UNNEEDED = "other alleles and added bases explain its junctions"


def add_d_alleles(
    genotype: Genotype, sample: Sample, reference: Reference, settings: Settings
) -> Genotype:
    """The genotype with the D alleles of each locus that has V alleles."""
    loci = {allele.locus for allele in genotype.alleles(V.name)}
    found = [
        finding
        for locus, repertoire in sample.repertoires.items()
        if locus in loci
        for finding in infer_d(repertoire, find_clones(repertoire, settings.clones), settings)
    ]
    findings = [*genotype.called, *genotype.candidates, *found]
    findings.sort(key=lambda finding: (finding.status != POSSIBLE, allele_order(finding.allele)))
    return Genotype(
        tuple(finding for finding in findings if finding.status == CALLED),
        tuple(finding for finding in findings if finding.status != CALLED),
        with_findings(genotype.summary, reference, findings),
    )


def personal_d_set(reference: Reference, genotype: Genotype) -> list[Allele]:
    """The called alleles. The reference stands in for genes that the reads could not judge."""
    loci = {finding.allele.locus for finding in genotype.called}
    called = genotype.alleles(D.name)
    shown = {gene for allele in called for gene in genes_of(allele)}
    ruled_out = {f.allele for f in genotype.candidates if f.confidence < _RULED_OUT}
    stand_ins = [
        allele
        for allele in reference.select(D.name)
        if allele.locus in loci and allele.gene not in shown and allele not in ruled_out
    ]
    return sorted([*called, *stand_ins], key=allele_order)


def infer_d(repertoire: Repertoire, clones: Clones, settings: Settings) -> list[Finding]:
    known, reads = repertoire.known(D.name), judged_clones(repertoire, clones)
    if not (LOCUS[repertoire.locus].has_d and known and len(reads)):
        return []
    genes = np.unique([a.gene for a in repertoire.known(V.name)], return_inverse=True)[1]
    v_genes = genes[repertoire.reads.nearest[reads]].astype(np.int64)
    lineage = v_genes << 16 | repertoire.reads.junction_length[reads]
    found = DSet(DModel(junctions_of(repertoire, reads)), known, lineage)
    found.prune()
    if settings.refine:
        found.discover()
    calls = shared_out(found.ratios, found.usage)
    copies = np.bincount(clones.label, repertoire.reads.copies)[clones.label[reads]]
    findings = []
    for allele, verdict in found.verdicts.items():
        if allele in found.members:
            own = calls == found.members.index(allele)
        else:
            own = _claimed(found, allele)
        first, last, exact = _shown(found, allele, own)
        evidence = Evidence(
            reads=int(copies[own].sum()),
            clones=int(own.sum()),
            unmutated=exact,
            junctions=len(np.unique(junction_digests(repertoire, reads[own]))),
            partners=len(np.unique(v_genes[own])),
            first_position=first,
            last_position=last,
        )
        findings.append(_finding(verdict, evidence, known, settings))
    return [
        replace(f, evidence=replace(f.evidence, share=round(f.evidence.share, 4)))
        for f in with_shares(findings)
    ]


def _claimed(found: DSet, candidate: Allele) -> Mask:
    """The clones that fit a candidate far better than any member."""
    claimed: Mask = found.model.ratio(candidate) > 100 * found.ratios.max(axis=0)
    return claimed


def _shown(found: DSet, allele: Allele, own: Mask) -> tuple[int, int, int]:
    """The first and last position that its clones show, and how many of them have no mismatch."""
    placed = found.model.place(allele, own)
    inside, outside = coverage(placed)
    inside = inside * placed.emissions
    total = found.model.ratio(allele)[placed.clone]
    held = (inside > outside) & (inside > total / 2)
    wrong = (placed.bases != encode(allele.sequence)[:, None]) & (placed.bases < UNKNOWN)
    span: Ints = np.flatnonzero((held & ~wrong).sum(axis=1) >= _SHOWING_CLONES) + 1
    exact = len(np.unique(placed.clone[held.any(axis=0) & ~(held & wrong).any(axis=0)]))
    return (int(span[0]), int(span[-1]), exact) if len(span) else (0, 0, exact)


def _finding(
    verdict: Weighed, evidence: Evidence, known: Sequence[Allele], settings: Settings
) -> Finding:
    finding = Finding(
        verdict.allele,
        confidence=round(verdict.confidence, 4),
        compared_with=verdict.rival,
        evidence=evidence,
    )
    if verdict.allele in known:
        if verdict.confidence >= KNOWN_CONFIDENCE:
            return finding
        reason = _UNNEEDED if finding.confidence < _RULED_OUT else _UNSHOWN
        return replace(finding, status=REJECTED, reason=reason, filters=(LOW_CONFIDENCE,))
    variant, options = variant_of(verdict.allele, known), settings.refinement
    finding = replace(finding, template=variant.template.name, changes=variant.changes)
    raised = {
        LOW_CONFIDENCE: verdict.confidence < max(options.min_novel_confidence, KNOWN_CONFIDENCE),
        FEW_CLONES: verdict.witnesses < max(options.min_novel_clones, MIN_NOVEL_WITNESSES),
    }
    if not (filters := tuple(name for name in raised if raised[name])):
        return finding
    status = POSSIBLE if verdict.confidence >= _RULED_OUT else REJECTED
    doubt = "mutation or added bases could have made it"
    reason = doubt if LOW_CONFIDENCE in filters else "too few clones"
    return replace(finding, status=status, reason=reason, filters=filters)
