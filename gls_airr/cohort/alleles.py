"""Each allele across the subjects: who carries it, who may, and who could have shown it."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from statistics import median

from gls_airr.cohort.results import Result
from gls_airr.inference.findings import Finding
from gls_airr.inference.genotype import allele_order, genes_of
from gls_airr.inference.haplotype.placements import CHROMOSOMES, DELETED

# A real allele is seldom so common and yet missing from the reference.
_NEARLY_ALL, _MIN_CARRIERS = 0.8, 4
# With so many clones of a gene, an allele on one chromosome is seldom missed.
_TELLING_CLONES = 10

Gene = tuple[str, str]
"""A locus and a gene."""


@dataclass
class CohortAllele:
    carriers: dict[str, Finding] = field(default_factory=dict)
    possible: dict[str, int] = field(default_factory=dict)
    """The subjects in which it is unproven, each with its clones."""
    judged: set[str] = field(default_factory=set)
    """The carriers, and the subjects with enough clones of its gene to have shown it."""
    finding: Finding = field(init=False)
    """Under the cohort's name for it, with the clones of all its carriers."""

    @property
    def name(self) -> str:
        return self.finding.allele.name

    @property
    def frequency(self) -> float:
        return len(self.carriers) / len(self.judged)

    @property
    def other_names(self) -> list[str]:
        return sorted({finding.allele.name for finding in self.carriers.values()} - {self.name})

    @property
    def suspect(self) -> bool:
        """Whether it is novel and in nearly everyone, as an artefact of the method would be."""
        common = len(self.carriers) >= _MIN_CARRIERS and self.frequency >= _NEARLY_ALL
        return self.finding.novel and common


def cohort_alleles(results: Mapping[str, Result]) -> list[CohortAllele]:
    """Matched by sequence, since two subjects may name one allele after different templates."""
    by_sequence = _grouped(results)
    alleles = list({id(allele): allele for allele in by_sequence.values()}.values())
    for subject, result in results.items():
        for hint in result.hints:
            allele = by_sequence.get((hint.locus, hint.sequence))
            if allele and subject not in allele.carriers:
                allele.possible[subject] = hint.clones
    judged, tied = _judged(results), defaultdict(set)
    for subject, finding in _calls(results):
        for name in finding.ambiguous_with:
            tied[name].add(subject)
    for allele in alleles:
        allele.finding = _pooled(list(allele.carriers.values()))
        gene = allele.finding.allele.locus, allele.finding.allele.gene
        allele.judged = judged[gene] - tied[allele.name] | set(allele.carriers)
    alleles.sort(key=lambda each: (allele_order(each.finding.allele), each.finding.allele.sequence))
    seen: Counter[tuple[str, str]] = Counter()
    for each in alleles:
        own = each.finding.allele
        seen[own.locus, own.name] += 1
        if (number := seen[own.locus, own.name]) > 1:
            each.finding = replace(each.finding, allele=replace(own, name=f"{own.name}_{number}"))
    return alleles


def deletions(results: Mapping[str, Result]) -> dict[Gene, Counter[str]]:
    """For each gene, how many of each subject's chromosomes it is deleted from."""
    deleted: dict[Gene, Counter[str]] = defaultdict(Counter)
    for subject, result in results.items():
        for haplotype in result.haplotypes:
            for placement in haplotype.placements:
                if placement.status == DELETED:
                    deleted[haplotype.locus, placement.gene][subject] += 1
    return dict(deleted)


def _calls(results: Mapping[str, Result]) -> Iterator[tuple[str, Finding]]:
    return ((name, finding) for name, one in results.items() for finding in one.genotype.called)


def _grouped(results: Mapping[str, Result]) -> dict[tuple[str, str], CohortAllele]:
    """By locus and sequence. A novel V is as long as its template, so two lengths may be one."""
    novel: dict[tuple[str, str], set[str]] = defaultdict(set)
    for _, finding in _calls(results):
        if finding.novel and finding.allele.kind.numbered:
            novel[finding.allele.locus, finding.allele.core].add(finding.allele.sequence)
    groups: dict[tuple[str, str], CohortAllele] = {}
    for subject, finding in _calls(results):
        allele = finding.allele
        rivals = novel.get((allele.locus, allele.core), ()) if finding.novel else ()
        longer = [sequence for sequence in rivals if sequence.startswith(allele.sequence)]
        longest = max(longer, key=len, default=allele.sequence)
        sequence = longest if all(map(longest.startswith, longer)) else allele.sequence
        group = groups.setdefault((allele.locus, sequence), CohortAllele())
        groups[allele.locus, allele.sequence] = group
        group.carriers.setdefault(subject, finding)
    return groups


def _pooled(findings: Sequence[Finding]) -> Finding:
    """With a reference name if it has one, and else the name that most carriers give it."""
    votes = Counter(finding.allele.name for finding in findings)
    best = min(
        findings,
        key=lambda f: (f.novel, -votes[f.allele.name], f.allele.name, len(f.ambiguous_with)),
    )
    counts = {
        name: sum(getattr(finding.evidence, name) for finding in findings)
        for name in ("reads", "clones", "unmutated")
    }
    confidence = max(finding.confidence for finding in findings)
    return replace(best, confidence=confidence, evidence=replace(best.evidence, **counts))


def _judged(results: Mapping[str, Result]) -> dict[Gene, set[str]]:
    """A subject who lacks a whole gene counts, if others' use of it shows that it would be seen."""
    clones: dict[Gene, Counter[str]] = defaultdict(Counter)
    for subject, finding in _calls(results):
        for gene in genes_of(finding.allele):
            clones[finding.allele.locus, gene][subject] += finding.evidence.clones
    deleted, judged = deletions(results), {}
    for (locus, gene), own in clones.items():
        depth = {subject: result.clones.get(locus, 0) for subject, result in results.items()}
        usage = median(count / max(depth[subject], 1) for subject, count in own.items())
        gone = deleted.get((locus, gene), Counter())
        judged[locus, gene] = {
            subject
            for subject in results
            if own.get(subject, usage * depth[subject]) >= _TELLING_CLONES
            or gone[subject] >= len(CHROMOSOMES)
        }
    return judged
