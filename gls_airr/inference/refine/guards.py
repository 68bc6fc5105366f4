"""Doubts about novel alleles that show only when a locus's candidates are seen together."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from gls_airr.germline import Allele
from gls_airr.inference.genotype import CALLED, POSSIBLE, REJECTED, Finding
from gls_airr.inference.refine import reasons

_WINDOW = 30
_MIN_WINDOW_GENES = 5
_PRIMER = {"V": 22, "J": 16}
_RARE = 0.2


def positions(finding: Finding) -> list[int]:
    return [int(re.findall(r"[0-9]+", change)[0]) for change in finding.changes]


def crowded_window(findings: Sequence[Finding]) -> tuple[int, int] | None:
    """IMGT positions that hold the changes of most novel alleles, in many genes."""
    novel = [f for f in findings if f.novel and f.status == CALLED and f.allele.segment == "V"]
    best: list[Finding] = []
    for first in {min(positions(finding)) for finding in novel}:
        inside = [f for f in novel if all(first <= p < first + _WINDOW for p in positions(f))]
        best = max(best, inside, key=len)
    if len({f.allele.gene for f in best}) < _MIN_WINDOW_GENES or len(best) < 0.6 * len(novel):
        return None
    places = [position for finding in best for position in positions(finding)]
    return min(places), max(places)


def guarded(
    findings: Sequence[Finding],
    known: Sequence[Allele],
    window: tuple[int, int] | None,
    leaders: bool,
) -> list[Finding]:
    """`leaders` is whether most reads start well before V."""
    genes: dict[tuple[str, tuple[str, ...]], set[str]] = defaultdict(set)
    for f in findings:
        if len(f.changes) == 1 and f.status != REJECTED and f.evidence.share < _RARE:
            genes[f.allele.segment, f.changes].add(f.allele.gene)
    called = {f.allele.name for f in findings if f.status == CALLED}
    checked = []
    for f in findings:
        if f.novel and f.status != REJECTED:
            is_v = f.allele.segment == "V"
            inside = [bool(window and is_v and window[0] <= p <= window[1]) for p in positions(f)]
            if any(inside):
                status, most = (REJECTED, 0.01) if all(inside) else (POSSIBLE, 0.5)
                f = replace(
                    f, status=status, reason=reasons.WINDOW, confidence=min(f.confidence, most)
                )
            elif f.evidence.share < _RARE and len(genes[f.allele.segment, f.changes]) >= 3:
                f = replace(f, status=REJECTED, reason=reasons.ACROSS_GENES, confidence=0.01)
            elif not (is_v and leaders) and _like_primer(f, known):
                doubt = min(f.confidence, 0.5)
                if f.status == CALLED and f.template not in called:
                    # Its reads are then the template's, which would otherwise go missing.
                    called.add(f.template)
                    template = next(allele for allele in known if allele.name == f.template)
                    checked.append(Finding(template, CALLED, doubt, evidence=f.evidence))
                f = replace(f, status=POSSIBLE, reason=reasons.PRIMER, confidence=doubt)
        checked.append(f)
    return checked


def _like_primer(finding: Finding, known: Sequence[Allele]) -> bool:
    """Whether every change lies at the outer end of the reads, and makes it another gene's."""
    allele, evidence = finding.allele, finding.evidence
    length = _PRIMER[allele.segment]
    first = evidence.last_position + 1 - length
    first = evidence.first_position if allele.segment == "V" else first
    if not all(first <= position < first + length for position in positions(finding)):
        return False
    end = allele.gapped[max(first - 1, 0) : first + length - 1].replace(".", "")
    return any(end in other.sequence for other in known if other.segment == allele.segment)
