"""Reads with many indel errors, as uncorrected long reads have, and what they cannot prove."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from gls_airr.alignment.frames import first_column, framed
from gls_airr.germline import Allele
from gls_airr.inference.findings import CALLED, POSSIBLE, Finding
from gls_airr.inference.masks.positions import spans
from gls_airr.inference.repertoire import Repertoire
from gls_airr.loci import SEGMENTS, J, V

READ_ERRORS = "read_errors"
_REASON = "read errors: indel errors split clones and fake changes, and it has too little support"
# Gaps for each V base that shift the frame. Hypermutation and 454 reads give fewer.
_NOISY_RATE, _MIN_SLIPS = 0.001, 20
# One clone that errors have split has one J, and a recurring error has few of a gene's reads.
_MIN_CLONES, _ONE_PARTNER, _MIN_SHARE = 30, 0.75, 0.25


def indel_error_rate(repertoire: Repertoire) -> float:
    """For each V base, or zero if such errors are too rare to matter."""
    reads = repertoire.reads
    slips = int(reads.slips.sum(dtype=np.int64))
    rate = slips / max(int(reads.aligned.sum(dtype=np.int64)), 1)
    return rate if rate >= _NOISY_RATE and slips >= _MIN_SLIPS else 0.0


def hold_back_errors(findings: Sequence[Finding], repertoire: Repertoire) -> list[Finding]:
    """In noisy reads, a novel allele with modest support gives way to its template."""
    if not indel_error_rate(repertoire):
        return list(findings)
    known = {allele.name: allele for s in SEGMENTS for allele in repertoire.known(s)}
    by_name = {finding.allele.name: finding for finding in findings}
    sound = _well_supported(findings, repertoire)
    for finding in findings:
        if finding.status != CALLED or not finding.novel or finding.allele.name in sound:
            continue
        filters = (*finding.filters, READ_ERRORS)
        held = replace(finding, status=POSSIBLE, reason=_REASON, filters=filters)
        by_name[finding.allele.name] = held
        template = known.get(finding.template)
        if template and by_name.get(template.name, held).status != CALLED:
            by_name[template.name] = _stand_in(finding, template)
    return list(by_name.values())


def _well_supported(findings: Sequence[Finding], repertoire: Repertoire) -> set[str]:
    """Only V alleles can be: a J is aligned without gaps, so its errors are not mended."""
    called = [f for f in findings if f.status == CALLED and f.allele.kind is V]
    assigned = repertoire.assign([finding.allele for finding in called]).allele
    j_call, sound = repertoire.reads.j_call, set()
    genes = repertoire.gene_numbers(J.name)
    for index, finding in enumerate(called):
        partners = np.bincount(genes[j_call[(assigned == index) & (j_call >= 0)]], minlength=1)
        if (
            finding.evidence.clones >= _MIN_CLONES
            and finding.evidence.share >= _MIN_SHARE
            and partners.max() < _ONE_PARTNER * partners.sum()
            and not any(change.startswith(("ins", "del")) for change in finding.changes)
        ):
            sound.add(finding.allele.name)
    return sound


def _stand_in(novel: Finding, template: Allele) -> Finding:
    """The gene keeps its reads, with the positions in dispute marked unsure."""
    unequal = framed(novel.allele) != framed(template)
    places = np.flatnonzero(unequal) - first_column(template)
    unsure = spans(template, places[(places >= 0) & (places < len(template.sequence))])
    return Finding(template, CALLED, novel.confidence, evidence=novel.evidence, masked=unsure)
