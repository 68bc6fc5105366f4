"""D alleles as findings, and the personal D set."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np

from gls_airr.bases import UNKNOWN, Ints, encode, run_starts
from gls_airr.germline import Allele, Reference
from gls_airr.inference.assembly import assemble
from gls_airr.inference.clones import Clones, find_clones, junction_digests
from gls_airr.inference.d_alleles.junctions import judged_clones
from gls_airr.inference.d_alleles.likelihood import coverage, d_model, shared_out
from gls_airr.inference.d_alleles.search import DSet, Weighed, variant_of
from gls_airr.inference.distant.distance import has_far_d
from gls_airr.inference.evidence import Evidence
from gls_airr.inference.findings import CALLED, POSSIBLE, REJECTED, Finding
from gls_airr.inference.genotype import Genotype, allele_order, genes_of
from gls_airr.inference.refine.evidence_counter import with_shares
from gls_airr.inference.refine.filters import FEW_CLONES, LOW_CONFIDENCE, MEANINGS
from gls_airr.inference.repertoire import Repertoire
from gls_airr.inference.sample import Sample
from gls_airr.inference.settings import Settings
from gls_airr.loci import LOCUS, D, V
from gls_airr.workers import in_background

# Under this, the junctions rule an allele out.
_RULED_OUT = 0.05
_SHOWING_CLONES = 3
_UNSHOWN = "the junctions neither show it nor rule it out"
_UNNEEDED = "other alleles and added bases explain its junctions"
_IMITATED = "mutation or added bases could have made it"


def add_d_alleles(
    genotype: Genotype, sample: Sample, reference: Reference, settings: Settings
) -> Genotype:
    """The genotype with the D alleles of each locus that has V alleles."""
    with d_search(sample, settings, threads=1) as d_findings:
        found = d_findings(genotype.called)
    return assemble([*genotype.called, *genotype.candidates, *found], genotype.summary, reference)


@contextmanager
def d_search(
    sample: Sample, settings: Settings, threads: int
) -> Iterator[Callable[[Sequence[Finding]], list[Finding]]]:
    """Yields what gives the D findings that go with the V and J findings, once those are known.

    The search needs neither, so it runs meanwhile if there is a core to spare.
    """

    def d_findings(findings: Sequence[Finding]) -> list[Finding]:
        loci = {f.allele.locus for f in findings if f.status == CALLED and f.allele.kind is V}
        found = []
        for locus, (own, derived) in searched().items():
            repertoire = sample.repertoires[locus]
            # Phasing would otherwise lay the alleles on the junctions again.
            repertoire.derived.update(derived)
            if locus in loci and not has_far_d(repertoire, findings):
                found += own
        return found

    with in_background(_search, sample, settings, threads) as searched:
        yield d_findings


def _search(sample: Sample, settings: Settings) -> dict[str, tuple[list[Finding], dict[Any, Any]]]:
    return {
        locus: (infer_d(each, find_clones(each, settings.clones), settings), each.derived)
        for locus, each in sample.repertoires.items()
    }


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
    v_genes = repertoire.gene_numbers(V.name)[repertoire.reads.nearest[reads]].astype(np.int64)
    lineage = v_genes << 16 | repertoire.reads.junction_length[reads]
    found = DSet(d_model(repertoire, reads), known, lineage)
    found.prune()
    if settings.refine:
        found.discover()
    calls = shared_out(found.ratios, found.usage)
    copies = np.bincount(clones.label, repertoire.reads.copies)[clones.label[reads]]
    digests, unrivalled = junction_digests(repertoire, reads), 100 * found.ratios.highest()
    findings = []
    for allele, verdict in found.verdicts.items():
        if allele in found.members:
            own = np.flatnonzero(calls == found.members.index(allele))
        else:
            # The clones that fit it far better than any member.
            own = np.flatnonzero(found.model.ratio(allele) > unrivalled)
        first, last, exact = _shown(found, allele, own)
        evidence = Evidence(
            reads=int(copies[own].sum()),
            clones=len(own),
            unmutated=exact,
            junctions=len(run_starts(np.sort(digests[own]))),
            partners=int(np.count_nonzero(np.bincount(v_genes[own]))),
            first_position=first,
            last_position=last,
        )
        findings.append(_finding(verdict, evidence, known, settings))
    return [
        replace(f, evidence=replace(f.evidence, share=round(f.evidence.share, 4)))
        for f in with_shares(findings)
    ]


def _shown(found: DSet, allele: Allele, own: Ints) -> tuple[int, int, int]:
    """The first and last position that its clones show, and how many of them have no mismatch."""
    half = np.full(len(found.model), np.inf)
    half[own] = found.model.ratio(allele)[own] / 2
    placed = found.model.place(allele, half)
    inside, outside = coverage(placed)
    inside = inside * placed.emissions
    held = (inside > outside) & (inside > half[placed.clone])
    wrong = (placed.bases != encode(allele.sequence)[:, None]) & (placed.bases < UNKNOWN)
    span: Ints = np.flatnonzero((held & ~wrong).sum(axis=1) >= _SHOWING_CLONES) + 1
    exact = int((held.any(axis=0) & ~(held & wrong).any(axis=0)).sum())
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
    options, open_question = settings.refinement, finding.confidence >= _RULED_OUT
    if verdict.allele in known:
        least, few = options.min_known_confidence, evidence.clones < options.min_known_clones
        status, doubt = REJECTED, _UNSHOWN if open_question else _UNNEEDED
    else:
        variant = variant_of(verdict.allele, known)
        finding = replace(finding, template=variant.template.name, changes=variant.changes)
        least, few = options.min_novel_confidence, verdict.witnesses < options.min_novel_clones
        status, doubt = POSSIBLE if open_question else REJECTED, _IMITATED
    raised = {LOW_CONFIDENCE: finding.confidence < least, FEW_CLONES: few}
    if not (filters := tuple(name for name in raised if raised[name])):
        return finding
    reason = doubt if LOW_CONFIDENCE in filters else MEANINGS[FEW_CLONES]
    return replace(finding, status=status, reason=reason, filters=filters)
