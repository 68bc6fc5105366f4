"""Simulated samples with their true genotype, so that these tests do not rest on the inference."""

import subprocess
from collections import Counter
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from shutil import which
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pytest

from gls_airr.alignment.frames import Frame
from gls_airr.formats.records import RecordSource
from gls_airr.germline import Allele, Reference
from gls_airr.inference.evidence import Evidence
from gls_airr.inference.findings import CALLED, Finding
from gls_airr.inference.genotype import Genotype, allele_order
from gls_airr.inference.naming import describe
from gls_airr.inference.sample import Sample, read_sample
from gls_airr.inference.settings import Settings
from gls_airr.inference.summary import summarise
from gls_airr.reference.loading import load_reference, read_v_set
from gls_airr.reporting.evidence.census import Census, take_censuses
from gls_airr.reporting.report import write_report
from gls_airr.simulation.files import write_sample
from gls_airr.simulation.repertoire import Simulator
from gls_airr.simulation.settings import preset

_SCRATCH = TemporaryDirectory()


@dataclass(frozen=True)
class Case:
    folder: Path
    sample: Sample
    reference: Reference
    genotype: Genotype

    @property
    def reads(self) -> Path:
        return self.folder / "reads.fasta.gz"

    def census(self, locus: str = "IGH") -> Census:
        return take_censuses(self.sample, self.genotype)[locus]

    def novel(self, segment: str = "V") -> list[Finding]:
        return [f for f in self.genotype.called if f.novel and f.allele.segment == segment]

    def changed(self, **fields: Any) -> "Case":
        return replace(self, genotype=replace(self.genotype, **fields))

    def demoted(self, finding: Finding, status: str, reason: str) -> "Case":
        """With one allele moved out of the set."""
        candidate = replace(
            finding, status=status, reason=reason, confidence=0.6, compared_with=finding.template
        )
        return self.changed(
            called=tuple(f for f in self.genotype.called if f != finding),
            candidates=(*self.genotype.candidates, candidate),
        )

    def report(self, folder: Path, name: str = "subject") -> Path:
        folder.mkdir(exist_ok=True)
        write_report(folder, self.sample, self.reference, self.genotype, name)
        return folder


@cache
def simulated(name: str = "low-shm", species: str = "human", **options: Any) -> Case:
    reference = load_reference(species)
    simulator = Simulator(reference, preset(name, **options))
    folder = Path(_SCRATCH.name) / str(len(list(Path(_SCRATCH.name).iterdir())))
    write_sample(simulator, folder)
    with RecordSource([folder / "reads.fasta.gz"]) as source:
        sample = read_sample(source, reference, Settings().reads)
    alleles = [*read_v_set(folder / "truth_v_whole.fasta", reference)]
    known_j = {allele.name: allele for allele in reference.select("J")}
    for header, sequence in simulator.true_set("J").items():
        template = known_j[header.split()[0].partition("_")[0]]
        alleles.append(replace(template, gapped=sequence))
    findings = [_finding(allele, reference) for allele in alleles]
    findings.sort(key=lambda finding: allele_order(finding.allele))
    censuses = take_censuses(sample, Genotype(tuple(findings), (), {}))
    called = tuple(f for census in censuses.values() for f in _with_evidence(census))
    clones = {locus: len(census.representatives) for locus, census in censuses.items()}
    summary = summarise(sample, reference, Settings(), called, clones)
    return Case(folder, sample, reference, Genotype(called, (), summary))


def plain() -> Case:
    """Novel alleles of 1 and 3 SNPs, each as common as its template."""
    return simulated(reads=2500, v_genes=5, novel_snps="1,3", templates="kept", novel_ratio=1.0)


def unusual() -> Case:
    """Novel alleles of 16 SNPs, an insertion and a deletion, and a novel J."""
    novel = {"novel_snps": "16", "novel_indels": "3,-3", "novel_j_snps": "1"}
    return simulated(reads=2500, v_genes=5, templates="kept", novel_ratio=1.0, seed=3, **novel)


def three_loci() -> Case:
    return simulated(reads=1200, v_genes=4, novel_snps="2", loci="IGH,IGK,IGL")


def _finding(allele: Allele, reference: Reference) -> Finding:
    variant = describe(allele, Frame(reference.select(allele.segment, allele.locus)))
    template = variant.template.name if variant.changes else ""
    return Finding(variant.allele, CALLED, 1.0, template, variant.changes, variant.aa_changes)


def _with_evidence(census: Census) -> list[Finding]:
    clones = {finding: census.clones_of(finding.allele) for finding in census.called}
    genes: Counter[str] = Counter()
    for finding, own in clones.items():
        genes[finding.allele.gene] += len(own)
    findings = []
    for finding, own in clones.items():
        exact = int((census.mutations[own] == 0).sum())
        partners = len(np.unique(census.j_of[own]))
        share = len(own) / max(genes[finding.allele.gene], 1)
        counts = len(own), len(own), exact, len(own), partners
        evidence = Evidence(*counts, share, 1, finding.allele.positions[-1])
        findings.append(replace(finding, evidence=evidence))
    return findings


def pdf_text(path: Path, *options: str) -> str:
    if not which("pdftotext"):
        pytest.skip("pdftotext, from Poppler, is not installed")
    done = subprocess.run(["pdftotext", *options, path, "-"], capture_output=True, check=True)
    return done.stdout.decode()
