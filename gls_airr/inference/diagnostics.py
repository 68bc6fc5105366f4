"""Warnings about a locus as a whole, each with what to do."""

from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np

from gls_airr.alignment.frames import CORE
from gls_airr.bases import count_true, differ
from gls_airr.inference.clones import Clones
from gls_airr.inference.consensus import consensus
from gls_airr.inference.findings import CALLED, Finding
from gls_airr.inference.genotype import allele_order
from gls_airr.inference.masks.glance import sampled, v_glance
from gls_airr.inference.naming import DISTANT
from gls_airr.inference.read_errors import indel_error_rate
from gls_airr.inference.repertoire import Repertoire
from gls_airr.loci import LOCUS, V

_FEW_CLONES = 500
_POOLED_GENES = 5
_JUDGED_CLONES = 30
# A locus is stray with under so many records that are also under this share. A mouse's lambda
# chains may be only 1%.
_STRAYS = (10, 0.1), (100, 0.002)


def stray_loci(records: Mapping[str, int]) -> dict[str, str]:
    """The loci that have only a handful of a sample's aligned records, each with a note."""
    fewest = max(min(count, share * sum(records.values())) for count, share in _STRAYS)
    return {
        locus: f"{locus}: only {count:,} of the {sum(records.values()):,} aligned records, which "
        "may be strays from other cells. They are annotated, but get no genotype."
        for locus, count in records.items()
        if count < fewest
    }


def diagnose(
    repertoire: Repertoire,
    clones: Clones,
    findings: Sequence[Finding],
    clustered: bool,
    profiled: bool,
) -> list[str]:
    called = [f for f in findings if f.status == CALLED and f.allele.kind.measures_load]
    called.sort(key=lambda finding: allele_order(finding.allele))
    chosen, reads = clones.representative, repertoire.reads
    warnings = []
    if len(chosen) < _FEW_CLONES:
        warnings.append(
            f"only {len(chosen):,} clones in {len(repertoire):,} records, so many genes have too "
            "little data. Sequence more cells, or give this subject's other samples too."
        )
    if noisy := indel_error_rate(repertoire):
        warnings.append(
            f"the reads have many indel errors (at least {noisy:.1%} of V bases), as uncorrected "
            "long reads do. These are read errors, not mutations. They split clones and can fake "
            "changes, so distrust a novel allele without many clones and several J genes. Build a "
            "consensus of each molecule first if you can."
        )
    if not called:
        return warnings
    loads = repertoire.assign([finding.allele for finding in called]).mutations[chosen]
    heavy = (loads <= 2).mean() < 0.02 and len(chosen) >= _FEW_CLONES and not noisy
    if heavy and not LOCUS[repertoire.locus].mutates:
        warnings.append(
            f"the clones have a median of {np.median(loads):.0f} mismatches, though this receptor "
            "does not mutate. Check the species, and the quality of the reads."
        )
    elif heavy and not profiled:
        warnings.append(
            f"few clones are lightly mutated (median {np.median(loads):.0f} mutations), so a novel "
            "allele with one SNP may go unproven: no mutation profile fits this sample. Add naive "
            "or IgM cells if you can, or give a profile from learn-profile."
        )
    if not clustered and (share := _badly_fitting(repertoire, clones)) > 0.05:
        warnings.append(
            f"{share:.0%} of clones belong to genes that fit the reference badly. Check the "
            "species, and try --cluster, which looks for alleles far from the reference."
        )
    missed = int(np.median(reads.start - repertoire.v_frame.starts[reads.nearest]))
    if missed > 30 or np.median(reads.stop) < CORE:
        warnings.append(
            "most reads cover only part of V. Alleles that differ elsewhere are listed as "
            "ambiguous, and those bases are copied from the reference. Longer reads would tell."
        )
    if (reads.j_call[chosen] >= 0).mean() < 0.5:
        warnings.append(
            "most reads end before J, so clones are hard to tell apart and J alleles may be "
            "missed. If the reads are paired, give both files."
        )
    distant = [f for f in called if len(f.changes) >= DISTANT]
    if distant and not repertoire.has_drafts(V):
        templates = ", ".join(dict.fromkeys(finding.template for finding in distant[:5]))
        warnings.append(
            f"a novel allele {DISTANT} or more changes from its template ({templates}) may belong "
            "to a gene or pseudogene that the reference lacks. Search a full "
            "database for it before you name it."
        )
    crowded = [
        gene for gene, n in Counter(f.allele.gene for f in called if not f.novel).items() if n > 2
    ]
    if len(crowded) >= _POOLED_GENES:
        warnings.append(
            f"{len(crowded)} genes have more than two alleles, which suggests several subjects "
            "in one sample. Split the reads by subject and run each alone."
        )
    return warnings


def _badly_fitting(repertoire: Repertoire, clones: Clones) -> float:
    """The share of clones that agree on many changes from their allele, as mutation would not."""
    seen = v_glance(repertoire, sampled(clones))
    groups = [own for own in seen.alleles() if len(own) >= _JUDGED_CLONES]
    if not groups:
        return 0.0
    usual = np.array([consensus(seen.rows[own]) for own in groups])
    far = count_true(differ(usual, seen.germline[[own[0] for own in groups]])) >= DISTANT
    return float(np.array([len(own) for own in groups])[far].sum() / len(seen.rows))
