"""Counts the reads, clones, exact copies, junctions and partner genes behind an allele."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from gls_airr.alignment.frames import J_ANCHOR, Frame, first_column
from gls_airr.alignment.scoring import ScoreTable, base_scores
from gls_airr.bases import UNKNOWN, Ints, count_true, differ
from gls_airr.germline import Allele
from gls_airr.inference.clones import Clones, junction_digests
from gls_airr.inference.evidence import Evidence
from gls_airr.inference.findings import CALLED, Finding
from gls_airr.inference.genotype import allele_order
from gls_airr.inference.grouping import by_label
from gls_airr.inference.refine.parameters import Parameters
from gls_airr.inference.repertoire import Assignment, Repertoire, blocks
from gls_airr.loci import J, V
from gls_airr.workers import threaded_map


class EvidenceCounter:
    """Counts evidence over clone representatives."""

    def __init__(self, repertoire: Repertoire, clones: Clones, p: Parameters) -> None:
        self._repertoire, self._clones, self._parameters = repertoire, clones, p
        self._copies = np.bincount(clones.label, repertoire.reads.copies)
        self._junctions = np.zeros(len(repertoire), np.uint64)
        for block in blocks(clones.representative):
            self._junctions[block] = junction_digests(repertoire, block)
        self._genes = {segment: repertoire.gene_numbers(segment) for segment in (V.name, J.name)}

    def evidence(self, allele: Allele, reads: Ints, mutations: Ints) -> Evidence:
        if not len(reads):
            return Evidence()
        all_reads = self._repertoire.reads
        if allele.kind.measures_load:
            calls = all_reads.j_call[reads]
            partners = self._genes["J"][calls[calls >= 0]]
            starts, stops = all_reads.start[reads], all_reads.stop[reads]
        else:
            partners = self._genes["V"][all_reads.nearest[reads]]
            covered = self._repertoire.j_rows(reads[: self._parameters.max_tallied]) < UNKNOWN
            starts, stops = covered.argmax(1), covered.shape[1] - covered[:, ::-1].argmax(1)
        rank = min(self._parameters.showing_clones, len(starts)) - 1
        ends = np.partition(starts, rank)[rank], np.partition(stops, -1 - rank)[-1 - rank] - 1
        offset, end = first_column(allele), len(allele.sequence) - 1
        first, last = (min(max(int(column) - offset, 0), end) for column in ends)
        whole = reads[all_reads.junction_length[reads] > 0]
        digests = np.sort(self._junctions[whole])
        return Evidence(
            reads=int(self._copies[self._clones.label[reads]].sum()),
            clones=len(reads),
            unmutated=int((mutations == 0).sum()),
            junctions=int((digests[1:] != digests[:-1]).sum()) + bool(len(whole)),
            partners=int(np.count_nonzero(np.bincount(partners))),
            first_position=allele.positions[first],
            last_position=allele.positions[last],
        )

    def recount(self, findings: Sequence[Finding]) -> list[Finding]:
        """Share all clones out among the called alleles, and give every finding its share."""
        counted = [finding for finding in findings if finding.status != CALLED]
        for segment in (V, J):
            called = [f for f in findings if f.status == CALLED and f.allele.kind is segment]
            called.sort(key=lambda finding: allele_order(finding.allele))
            if called:
                allele, mutations = self._assign([finding.allele for finding in called])
                for finding, own in zip(called, by_label(allele, len(called)), strict=True):
                    reads = self._clones.representative[own]
                    evidence = self.evidence(finding.allele, reads, mutations[own])
                    counted.append(replace(finding, evidence=evidence))
        return with_shares(counted)

    def _assign(self, alleles: Sequence[Allele]) -> Assignment:
        repertoire, chosen = self._repertoire, self._clones.representative
        if alleles[0].kind.measures_load:
            allele, mutations = (values[chosen] for values in repertoire.assign(alleles))
            most = repertoire.reads.mismatches[chosen] + self._parameters.stray_distance
            return Assignment(np.where(mutations > most, -1, allele), mutations)
        germlines = Frame(alleles).rows
        matches = ScoreTable((base_scores(germlines) > 0).view(np.int8))

        def assign_j(block: Ints) -> tuple[Ints, Ints]:
            rows = repertoire.j_rows(block)
            best = matches.scores(rows).argmax(axis=1).astype(np.int16)
            mutations = count_true(differ(rows, germlines.take(best, axis=0))[:, J_ANCHOR - 9 :])
            return np.where(repertoire.reads.j_call[block] < 0, -1, best), mutations

        parts = threaded_map(assign_j, blocks(chosen, 8192), repertoire.threads)
        return Assignment(*map(np.concatenate, zip(*parts, strict=True)))


def with_shares(findings: Sequence[Finding]) -> list[Finding]:
    totals: Counter[str] = Counter()
    for finding in findings:
        totals[finding.allele.gene] += finding.evidence.clones * (finding.status == CALLED)
    shares = (min(f.evidence.clones / max(totals[f.allele.gene], 1), 1) for f in findings)
    return [
        f if share == f.evidence.share else replace(f, evidence=replace(f.evidence, share=share))
        for f, share in zip(findings, shares, strict=True)
    ]
