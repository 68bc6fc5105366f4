"""The steps of the method, in order, for each locus of a sample."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from gls_airr.alignment.fates import account
from gls_airr.errors import InputError
from gls_airr.germline import Allele, Reference, of_locus
from gls_airr.inference.assembly import assemble
from gls_airr.inference.clones import Clones, find_clones
from gls_airr.inference.d_alleles.genotyping import d_search
from gls_airr.inference.diagnostics import diagnose
from gls_airr.inference.distant.borrowing import lent_to
from gls_airr.inference.distant.distance import has_far_d
from gls_airr.inference.distant.restating import restated
from gls_airr.inference.findings import POSSIBLE, Finding
from gls_airr.inference.genotype import MIN_GENE_CLONES, Genotype
from gls_airr.inference.masks.library import mask_library
from gls_airr.inference.masks.positions import with_masked_positions
from gls_airr.inference.naming import describe
from gls_airr.inference.paper.clustering import cluster_alleles
from gls_airr.inference.paper.collapsing_clones import collapse_clones
from gls_airr.inference.paper.initial_removal import prune_reference
from gls_airr.inference.paper.mutation_accumulation import build_bins
from gls_airr.inference.paper.new_alleles import Call, call_alleles, with_calls
from gls_airr.inference.paper.template_removal import remove_templates
from gls_airr.inference.profile.files import bundled_profile
from gls_airr.inference.read_errors import hold_back_errors
from gls_airr.inference.refine.genotyping import (
    Model,
    Refined,
    refine_locus,
    weigh_locus,
)
from gls_airr.inference.repertoire import Repertoire
from gls_airr.inference.sample import Sample
from gls_airr.inference.settings import Settings
from gls_airr.inference.spreading import each_locus
from gls_airr.inference.summary import summarise
from gls_airr.loci import V
from gls_airr.progress import Advance, unheeded

_FAR_D = (
    "no D allele is inferred: the D set and the reads' D calls are those of another species. If "
    "its own D genes are known, give them and the J alleles of this result as --reference."
)


def paper_method(
    repertoire: Repertoire, clones: Clones, settings: Settings
) -> tuple[tuple[Allele, ...], list[Call]]:
    """The V set by Ralph and Matsen's method, and all its calls."""
    pruned = prune_reference(repertoire, settings.prune)
    independent = collapse_clones(repertoire, pruned, clones)
    bins = build_bins(repertoire, pruned, independent, settings.bins)
    calls = call_alleles(bins, repertoire.reference, settings.calls, repertoire.workers)
    alleles = remove_templates(with_calls(pruned, calls), calls, settings.templates)
    if not settings.cluster:
        return alleles, calls
    clusters = cluster_alleles(repertoire, alleles, clones, settings.clusters)
    return with_calls(alleles, clusters), calls + clusters


def genotype_sample(
    sample: Sample,
    reference: Reference,
    settings: Settings,
    start: Sequence[Allele] | None = None,
    model: Model | None = None,
    d_alleles: bool = False,
    progress: Advance = unheeded,
) -> Genotype:
    """Infer each locus, from the paper's set or from `start`. Adds to the sample's warnings."""
    model = model or Model(bundled_profile(reference.species))
    drafts = {allele for each in sample.repertoires.values() for allele in each.reference.drafts}
    if drafts and model.profile:
        model = replace(model, profile=lent_to(model.profile, drafts))
    clone_counts, threads = {}, 1
    for locus, whole in sample.repertoires.items():
        # Found in this process, since the later steps need them too.
        clone_counts[locus] = len(find_clones(whole, settings.clones).representative)
        _masked(whole, settings)
        threads = whole.threads
    infer = partial(_infer_locus, sample, reference, settings, start, model)
    with d_search(sample, settings, threads if d_alleles else 1) as d_findings:
        loci = each_locus(infer, clone_counts, threads, progress)
        findings = [finding for result in loci.values() for finding in result.findings]
        if d_alleles:
            findings += d_findings(findings)
    said = dict.fromkeys(warning for result in loci.values() for warning in result.warnings)
    sample.warnings += [warning for warning in said if warning not in sample.warnings]
    trust = {locus: result.trust for locus, result in loci.items()}
    profile = {"name": model.profile and model.profile.name, "trust": trust}
    summary = summarise(sample, reference, settings, (), clone_counts, profile)
    genotype = assemble(findings, summary, reference)
    if start is not None:
        # How the starting set was made is not known here.
        for step in ("prune", "bins", "calls", "templates", "clusters", "cluster"):
            del genotype.summary["options"][step]
    if not genotype.alleles("V"):
        cause = _why_no_allele(genotype.candidates, sum(clone_counts.values()))
        # A new species' possible alleles are all that is known of it, so they are written.
        if not (drafts and any(f.status == POSSIBLE for f in findings if f.allele.kind is V)):
            raise InputError(sample.name, f"{cause}. {account(sample.fates)}")
        sample.warnings.append(f"The V set is empty: {cause}. See the possible alleles.")
        genotype.summary["warnings"] = list(sample.warnings)
    return genotype


def _masked(whole: Repertoire, settings: Settings) -> tuple[Repertoire, list[str]]:
    return mask_library(whole, settings.clones, settings.reads, not settings.refine)


def _infer_locus(
    sample: Sample,
    reference: Reference,
    settings: Settings,
    start: Sequence[Allele] | None,
    model: Model,
    locus: str,
    progress: Advance,
) -> Refined:
    whole, options = sample.repertoires[locus], settings.refinement
    clones = find_clones(whole, settings.clones)
    alleles, calls = _starting_set(whole, clones, settings, start)
    repertoire, masks = _masked(whole, settings)
    if settings.refine:
        first = _regapped(alleles, repertoire)
        refined = refine_locus(repertoire, clones, first, options, model, progress)
    else:
        refined = weigh_locus(repertoire, clones, alleles, calls, options, model)
    found = restated(refined.findings, repertoire.reference, options)
    if settings.refine:
        found = hold_back_errors(found, repertoire)
    if not whole.has_drafts(V):
        paper_cores = {allele.core for allele in alleles}
        found = [_beside_paper(finding, paper_cores, reference) for finding in found]
    doubts = [
        *refined.warnings,
        *diagnose(repertoire, clones, found, settings.cluster, refined.trust > 0.5),
    ]
    if has_far_d(repertoire, found):
        doubts.append(_FAR_D)
    return Refined(
        list(map(_rounded, with_masked_positions(found, repertoire, clones))),
        [*masks, *(f"{locus}: {doubt}" for doubt in doubts)],
        refined.trust,
    )


def _starting_set(
    repertoire: Repertoire, clones: Clones, settings: Settings, start: Sequence[Allele] | None
) -> tuple[tuple[Allele, ...], list[Call]]:
    """The paper's method needs a near reference, so where there are drafts it has no say."""
    if repertoire.has_drafts(V):
        return (), []
    if start is None:
        return paper_method(repertoire, clones, settings)
    return of_locus(start, repertoire.locus), []


def _regapped(alleles: Sequence[Allele], repertoire: Repertoire) -> list[Allele]:
    """A FASTA file loses where an indel's gap lies, so it is placed anew whatever the source."""
    known = repertoire.v_frame
    described = (
        a if a.provisional or a in known.alleles else describe(a, known).allele for a in alleles
    )
    return [
        replace(allele, gapped=other.gapped) if other.sequence == allele.sequence else allele
        for allele, other in zip(alleles, described, strict=True)
    ]


def _beside_paper(finding: Finding, paper_cores: set[str], reference: Reference) -> Finding:
    """The paper's method says nothing of J alleles, or of the bases after the cysteine."""
    allele, template = finding.allele, reference.named(finding.template) if finding.novel else None
    if allele.kind is not V or (template and template.core == allele.core):
        return finding
    return replace(finding, paper_method=finding.allele.core in paper_cores)


def _why_no_allele(candidates: Sequence[Finding], clones: int) -> str:
    of_v = [finding for finding in candidates if finding.allele.kind is V]
    best = max(of_v, key=lambda finding: finding.evidence.clones, default=None)
    if best is None or best.evidence.clones < MIN_GENE_CLONES:
        few = "too few clones" if clones < MIN_GENE_CLONES else "too little agreement among clones"
        return f"{few} ({clones:,}) to call any V allele"
    return (
        f"no V allele could be called. The likeliest, {best.allele.name} with "
        f"{best.evidence.clones:,} clones, was turned down ({best.reason})"
    )


def _rounded(finding: Finding) -> Finding:
    """To the tables' precision, so that a report made from them is the same."""
    evidence = replace(finding.evidence, share=round(finding.evidence.share, 4))
    sites = tuple(
        replace(
            s, **{name: round(getattr(s, name), 4) for name in ("fraction", "usual", "usual_high")}
        )
        for s in finding.sites
    )
    return replace(finding, confidence=round(finding.confidence, 4), evidence=evidence, sites=sites)
