"""Every number that the model uses, with its meaning and where its value came from."""

from dataclasses import dataclass, field
from typing import TypeVar

T = TypeVar("T")
Values = tuple[float, ...]

PEOPLE, SIMULATED = "tuned on real people", "tuned on simulations"
ASSUMED, COST = "assumed", "bounds time or memory"


def given(default: T, meaning: str, source: str) -> T:
    return field(default=default, metadata={"meaning": meaning, "source": source})


@dataclass(frozen=True)
class Parameters:
    # The clones
    max_v_clones: int = given(120_000, "most clones of a V family that are used", COST)
    max_j_clones: int = given(40_000, "most clones that are used for J alleles", COST)
    max_tallied: int = given(12_000, "most clones of an allele whose changes are counted", COST)
    max_inspected: int = given(200, "most clones from which a consensus is taken", COST)
    trimmed_v_bases: int = given(8, "last bases of V that recombination often trims", ASSUMED)
    unsure_j_bases: int = given(5, "first bases of a J match that may be chance", ASSUMED)
    showing_clones: int = given(3, "fewest clones that show a base", ASSUMED)
    shown_share: float = given(0.05, "least share of an allele's clones that show one", ASSUMED)
    carrier_share: float = given(0.75, "a carrier has over this share of the changes", SIMULATED)
    gene_radius: int = given(6, "most differences between alleles of one gene", ASSUMED)
    other_gene: int = given(12, "differences beyond which alleles are surely two genes", ASSUMED)
    stray_distance: int = given(8, "mismatches by which a stray prefers the reference", ASSUMED)

    # The likelihood
    load_edges: Values = given((0, 1, 2, 3, 5, 7, 10, 14, 19, 26, 36), "the load bins", ASSUMED)
    load_prior_clones: float = given(3, "weight of a bin's own middle in its load", ASSUMED)
    reference_load: float = given(15, "mutations at which a site's level is stated", PEOPLE)
    saturations: Values = given((0.4, 0.17, 0.07, 0, -0.05, 0), "how soon curves level", ASSUMED)
    losses: Values = given((0, 0, 0, 0, 0, 0.015), "carriers lost a mutation, by curve", PEOPLE)
    curve_weights: Values = given((0, 0.003, 0.05, 0.3, 0.347, 0.3), "chance of each", PEOPLE)
    bin_clones: float = given(50, "most that a bin weighs, in clones of its rarer kind", SIMULATED)
    pure_bin_clones: float = given(20_000, "most that any bin weighs", SIMULATED)

    # A site's usual level
    shrinkage: float = given(3, "mutations' worth of belief in the coarser pool", PEOPLE)
    pooled_mutations: float = given(5, "most expected mutations that a site pools", ASSUMED)
    pooled_excess: float = given(8, "most that a pooled count exceeds expectation", ASSUMED)
    linkage: float = given(3, "factor by which one change makes another likelier", SIMULATED)
    tandem_chance: float = given(0.2, "least chance of a change next to another", ASSUMED)
    least_odds: float = given(1e-6, "usual odds under which the load bins are pooled", ASSUMED)
    most_linked: float = given(0.5, "most that one change brings the others along", SIMULATED)

    # How far a subject departs from it
    concentrations: Values = given((2048, 512, 128, 32, 8), "of the level's Beta priors", ASSUMED)
    concentration_weights: Values = given((0.85, 0.14, 0.01, 2e-4, 3e-6), "chance of each", PEOPLE)
    least_concentration: float = given(4, "no change reaches nearly every clone", SIMULATED)
    profile_clones: float = given(250, "profile clones that halve a site's doubt", PEOPLE)
    family_clones: float = given(25, "profile clones that a gene's family is worth", PEOPLE)
    spread_weight: float = given(1, "weight of a site's own spread between people", ASSUMED)
    trusts: Values = given((0, 0.25, 0.5, 0.7, 0.85, 1), "weights of the profile to try", ASSUMED)
    widenings: Values = given((0.5, 1, 1.6, 2.5, 5, 10), "divisors of concentration to try", PEOPLE)
    selected_level: Values = given((0.2, 10), "a selected site's mean and concentration", SIMULATED)
    selected_curves: tuple[Values, ...] = given(
        ((0.4, 0.5, 0.1, 0, 0, 0), (0, 0, 1, 0, 0, 0), (0, 0, 0, 0.3, 0.4, 0.3)),
        "chance of each curve at a selected site that levels off soon, late or never",
        SIMULATED,
    )
    steepest: Values = given((0.14, 6), "its highest odds a mutation, and how firmly", SIMULATED)
    selected_chance: float = given(1e-4, "share of selected changes, before the fit", SIMULATED)
    selection_log_odds: Values = given((-2, -12), "of any selection, at trust 0 and 1", PEOPLE)
    unseen_selected: float = given(0.5, "selected sites of each kind hidden at trust 0", SIMULATED)
    prior_sites: float = given(1000, "further sites over which those are spread", SIMULATED)
    surprise: float = given(4, "standard deviations beyond which a change is fitted", COST)
    fitted_sites: int = given(2500, "how many of the other changes are fitted", COST)
    fit_iterations: int = given(60, "steps of expectation maximisation", COST)

    # Alleles
    novel_log_odds: float = given(-10, "of a novel SNP: two among 50,000 possible ones", PEOPLE)
    further_snp_log_odds: float = given(-7, "of each further SNP, one of some 900", ASSUMED)
    provisional_log_odds: float = given(-3, "of an allele of IMGT alone, over OGRDB's", PEOPLE)
    draft_log_odds: float = given(-7, "of a draft: as a novel SNP that its family has", ASSUMED)
    allele_usage: Values = given((0.68, 0.07, 0.25), "used like its gene, unlike, alone", PEOPLE)
    gene_usage: Values = given((0.1, 0.75, 0.15), "the same for a gene's only allele", ASSUMED)
    usage_scales: Values = given((0.55, 1.5, 1), "logistic scale of each log ratio", ASSUMED)
    alone_log_ratio: float = given(4, "an allele that is alone still loses clones", ASSUMED)
    snp_kinds: Values = given((0.25, 0.3, 0.45), "new base known in gene, family, neither", PEOPLE)
    kind_prior_sites: float = given(12, "added to the number of SNPs of each kind", ASSUMED)
    further_alleles: Values = given((1, 0.6, 0.08), "on a gene's 1st, 2nd, 3rd known one", PEOPLE)

    # Artefacts: their odds, and the scale and Weibull shape of their clones over their source's
    error: Values = given((0.05, 0.007, 1.5), "sequencing error that makes one change", SIMULATED)
    stray: Values = given((0.05, 0.0015, 1), "stray reads with any given sequence", SIMULATED)
    misaligned: Values = given((0.02, 1e-4, 1), "reads that mutate into a far gene", SIMULATED)
    foreign: Values = given((0.15, 0.015, 2), "another person's known allele", PEOPLE)
    slippage: Values = given((1, 0.02, 1), "a lost or extra base that makes the changes", SIMULATED)
    trimming: Values = given((1, 0.02, 1), "trimming into the last bases of V", SIMULATED)
    chimeras: tuple[Values, ...] = given(((1, 0.03, 1), (0.02, 0.3, 1)), "few; many", ASSUMED)
    expansion: Values = given((1e-4, 1, 4), "a split clone, over its excess of pieces", ASSUMED)
    indel: Values = given((1, 0.003, 1), "one given indel in a similar gene", SIMULATED)
    gapped_reads: Values = given((1, 1, 4), "indels, over the reads that a gap explains", ASSUMED)
    gap_cost: int = given(2, "mismatches that a gap must save to explain a read", SIMULATED)
    longest_indel: int = given(12, "longest indel that hypermutation is tried with", ASSUMED)
    label_prior_clones: float = given(10, "belief that a rearrangement is shared by 1 in", ASSUMED)
    large_clone_reads: int = given(100, "reads that make a clone a chimera's template", ASSUMED)
    large_clones: int = given(50, "most such clones", COST)
    fixed_share: float = given(0.85, "share of its reads that fixes a clone's base", ASSUMED)

    # The search
    rounds: int = given(12, "most rounds of adding, dropping and swapping", COST)
    linked_first: bool = given(True, "add alleles of several SNPs before the fit", SIMULATED)
    returns: int = given(2, "times that an allele may leave the set before it stays out", COST)
    listed_share: float = given(0.1, "every change in this share of clones is weighed", ASSUMED)
    proposed_sites: int = given(8, "rarer changes of an allele that are weighed too", COST)
    proposed_excess: float = given(5, "their least log likelihood ratio", COST)
    telling_carriers: int = given(15, "carriers beyond which only their excess counts", ASSUMED)
    linked_share: float = given(0.6, "share of carriers that links a change to theirs", ASSUMED)
    indel_share: float = given(0.03, "share of clones with an indel that proposes it", ASSUMED)
    rival_share: float = given(0.35, "share of its clones that proposes another base", COST)
    rivals: int = given(4, "known alleles that are tried in an allele's place; 0: no rival", COST)
    hopeless_log_odds: float = given(-6, "under this, no artefact is tried", COST)

    # Verdicts
    possible: float = given(0.05, "probability from which a candidate is possible", ASSUMED)
    minor_share: float = given(0.2, "share of its gene under which an allele is minor", ASSUMED)
    recurrent_genes: int = given(3, "genes with one minor change that flag it", ASSUMED)
    junction_bases: int = given(18, "junction bases needed to tell clones apart", ASSUMED)
    light_load: int = given(2, "most mutations of a lightly mutated clone", ASSUMED)
    outvoting_odds: float = given(0.3, "usual odds from which a base may outvote", ASSUMED)
    tail_bases: int = given(3, "matches past a difference that confirm a V's end", SIMULATED)
    tail_clones: int = given(10, "clones that must confirm it", SIMULATED)
    tail_ratio: float = given(0.25, "and their least ratio to the other end's", SIMULATED)
