"""The V alleles as the genotype table that a submission to OGRDB needs."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import pairwise
from pathlib import Path

import numpy as np

from gls_airr.alignment.frames import Frame
from gls_airr.bases import Ints, run_starts
from gls_airr.formats.tables import write_table
from gls_airr.inference.clones import junction_digests
from gls_airr.inference.findings import Finding
from gls_airr.inference.naming import describe
from gls_airr.inference.repertoire import Words, blocks
from gls_airr.reporting.evidence.census import Census
from gls_airr.reporting.evidence.changes import locate
from gls_airr.reporting.evidence.contrast import distance

COLUMNS = (
    *("sequence_id", "sequences", "closest_reference", "closest_host", "nt_diff", "nt_diff_host"),
    *("nt_substitutions", "aa_diff", "aa_substitutions", "unmutated_sequences"),
    *("assigned_unmutated_frequency", "unmutated_umis", "allelic_percentage"),
    *("unmutated_frequency", "unique_vs", "unique_ds", "unique_js", "unique_cdr3s"),
    *("unique_vs_unmutated", "unique_ds_unmutated", "unique_js_unmutated"),
    *("unique_cdr3s_unmutated", "haplotyping_gene", "haplotyping_ratio"),
    *("nt_sequence", "nt_sequence_gapped"),
)
# An allele with an indel cannot be closer than one with this few SNPs.
_SURELY_CLOSEST = 3

Cells = dict[str, object]


def write_ogrdb_genotype(path: Path, censuses: Iterable[Census]) -> None:
    rows = [row for census in censuses if census.v_alleles for row in _rows(census)]
    write_table(path, COLUMNS, [[row.get(column) for column in COLUMNS] for row in rows], ",")


def _percentage(part: int, whole: int) -> float | None:
    return round(100 * part / whole, 2) if whole else None


def _rows(census: Census) -> Iterator[Cells]:
    totals, exact = [], []
    everyone = np.arange(len(census.repertoire))
    junctions = np.concatenate([junction_digests(census.repertoire, b) for b in blocks(everyone)])
    order = np.argsort(census.v_of, kind="stable")
    edges = np.searchsorted(census.v_of[order], np.arange(len(census.v_alleles) + 1))
    for start, stop in pairwise(edges):
        reads = order[start:stop]
        totals.append(_tally(census, junctions, reads))
        exact.append(_tally(census, junctions, reads[census.mutations[reads] == 0]))
    copies = [tally.pop("sequences") for tally in exact]
    by_gene: Counter[str] = Counter()
    for allele, count in zip(census.v_alleles, copies, strict=True):
        by_gene[allele.gene] += count
    findings = census.findings("V")
    for finding, total, unmutated, count in zip(findings, totals, exact, copies, strict=True):
        allele = finding.allele
        yield {
            "sequence_id": finding.call,
            **total,
            **{f"{column}_unmutated": value for column, value in unmutated.items()},
            "unmutated_sequences": count,
            "assigned_unmutated_frequency": _percentage(count, total["sequences"]),
            "allelic_percentage": _percentage(count, by_gene[allele.gene]),
            "unmutated_frequency": _percentage(count, sum(copies)),
            **(_differences(finding, census) if finding.novel else {}),
            **_haplotyping(finding, census),
            "nt_sequence": allele.sequence,
            "nt_sequence_gapped": allele.gapped,
        }


def _tally(census: Census, junctions: Words, reads: Ints) -> dict[str, int]:
    """How many records these are, and how many different partners and junctions they have."""
    repertoire = census.repertoire
    whole = reads[repertoire.reads.junction_length[reads] > 0]
    tally = {
        "sequences": len(reads),
        "unique_js": _different(census.j_of[reads]),
        "unique_cdr3s": len(run_starts(np.sort(junctions[whole]))),
    }
    if repertoire.known("D"):
        tally["unique_ds"] = _different(repertoire.reads.d_call[reads])
    return tally


def _different(calls: Ints) -> int:
    return int(np.count_nonzero(np.bincount(calls[calls >= 0])))


def _differences(finding: Finding, census: Census) -> Cells:
    allele = finding.allele
    template = census.repertoire.reference.named(finding.template)
    cells: Cells = {
        "closest_reference": finding.template,
        "nt_diff": sum(c.size for c in locate(finding.changes, template)) if template else None,
        "nt_substitutions": ",".join(finding.changes),
        "aa_diff": len(finding.aa_changes),
        "aa_substitutions": ",".join(finding.aa_changes),
    }
    hosts = [f.allele for f in census.findings("V") if not f.novel]
    if template in hosts:
        return {**cells, "closest_host": finding.template, "nt_diff_host": cells["nt_diff"]}
    if hosts:
        nearest = min(hosts, key=lambda host: distance(allele, host))
        sure = distance(allele, nearest) <= _SURELY_CLOSEST
        variant = describe(allele, Frame([nearest] if sure else hosts))
        changes = locate(variant.changes, variant.template)
        cells |= {
            "closest_host": variant.template.name,
            "nt_diff_host": sum(c.size for c in changes),
        }
    return cells


def _haplotyping(finding: Finding, census: Census) -> Cells:
    split = census.haplotypes(census.clones_of(finding.allele))
    if split is None:
        return {}
    first = round(100 * split.clones[0] / sum(split.clones))
    return {
        "haplotyping_gene": split.markers[0].gene,
        "haplotyping_ratio": f"{first}:{100 - first}",
    }
