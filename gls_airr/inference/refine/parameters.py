"""Every number that the model uses, with its meaning and where its value came from."""

from dataclasses import dataclass, field
from typing import TypeVar

T = TypeVar("T")

PEOPLE = "fitted to the people of the bundled profile"
SIMULATED = "tuned on simulations"
ASSUMED = "assumed"
COST = "bounds time or memory"


def parameter(default: T, meaning: str, source: str) -> T:
    return field(default=default, metadata={"meaning": meaning, "source": source})


@dataclass(frozen=True)
class Parameters:
    # The clones
    max_v_clones: int = parameter(120_000, "most clones of a V family that are used", COST)
    max_j_clones: int = parameter(40_000, "most clones that are used for J alleles", COST)
    max_tallied: int = parameter(12_000, "most clones of an allele whose changes are counted", COST)
    max_inspected: int = parameter(300, "most clones from which a consensus is taken", COST)
    trimmed_v_bases: int = parameter(8, "last bases of V that recombination often trims", ASSUMED)
    unsure_j_bases: int = parameter(5, "first bases of a J match that may be chance", ASSUMED)
    showing_clones: int = parameter(3, "clones that must cover a position to show it", ASSUMED)
    shown_share: float = parameter(0.05, "and the share of an allele's clones that must", ASSUMED)
    carrier_share: float = parameter(
        0.75, "a carrier has over this share of the bases that differ from a parent", SIMULATED
    )

    # The likelihood
    load_edges: tuple[int, ...] = parameter(
        (0, 1, 2, 3, 5, 7, 10, 14, 19, 26, 36), "fewest other mutations in each load bin", ASSUMED
    )
    load_prior_clones: float = parameter(3, "weight of a bin's own middle in its load", ASSUMED)
    reference_load: float = parameter(15, "mutations at which a site's level is stated", PEOPLE)
    saturations: tuple[float, ...] = parameter(
        (0.4, 0.17, 0.07, 0.0, -0.05),
        "the curves: how fast the odds level off, a mutation",
        ASSUMED,
    )
    saturation_weights: tuple[float, ...] = parameter(
        (0, 0.003, 0.05, 0.6, 0.347), "prior weight of each curve", PEOPLE
    )
    bin_clones: float = parameter(
        50, "most that a bin weighs, in clones of its rarer kind", SIMULATED
    )
    pure_bin_clones: float = parameter(20_000, "most that any bin weighs", SIMULATED)

    # A site's usual level
    shrinkage: float = parameter(3, "mutations' worth of belief in the coarser pool", PEOPLE)
    pooled_mutations: float = parameter(5, "most expected mutations that a site pools", PEOPLE)
    pooled_excess: float = parameter(8, "most that a pooled count exceeds expectation", ASSUMED)
    linkage: float = parameter(3, "factor by which one change makes another likelier", SIMULATED)
    most_linked: float = parameter(0.5, "most that one change brings the others along", ASSUMED)
    tandem_chance: float = parameter(0.2, "least chance of a change next to another", ASSUMED)

    # How far a subject departs from it
    concentrations: tuple[float, ...] = parameter(
        (2048, 512, 128, 32, 8), "concentration of the Beta prior for each kind of site", ASSUMED
    )
    concentration_weights: tuple[float, ...] = parameter(
        (0.85, 0.14, 0.0097, 0.0003, 0.00001), "prior share of each kind of site", PEOPLE
    )
    selected_level: tuple[float, float] = parameter(
        (0.2, 10), "mean and concentration of the level of a selected site", SIMULATED
    )
    selected_curves: tuple[tuple[float, ...], ...] = parameter(
        ((0.4, 0.5, 0.1, 0, 0), (0, 0, 1, 0, 0), (0, 0, 0, 0.6, 0.4)),
        "weight of each curve at such a site, if it levels off soon, late or never",
        SIMULATED,
    )
    selected_chance: float = parameter(
        1e-4, "share of changes that are selected, before any fit", SIMULATED
    )
    unseen_selected: float = parameter(
        1, "selected sites of each kind that a sample with no trusted profile may hide", SIMULATED
    )
    least_concentration: float = parameter(
        4, "no change reaches nearly every clone: mutation has two other bases", SIMULATED
    )
    widenings: tuple[float, ...] = parameter(
        (0.5, 1, 1.6, 2.5, 5, 10),
        "factors by which a sample may lower every concentration",
        ASSUMED,
    )
    trusts: tuple[float, ...] = parameter(
        (0, 0.25, 0.5, 0.7, 0.85, 1), "weights that a sample may give the profile", ASSUMED
    )
    prior_sites: float = parameter(
        1000, "sites over which those are spread, besides the sample's", SIMULATED
    )
    selection_log_odds: tuple[float, float] = parameter(
        (-2, -8), "that a sample has selected sites, at no trust and at full trust", PEOPLE
    )
    profile_clones: float = parameter(
        250, "profile clones at which a site's concentration is about halved", PEOPLE
    )
    family_clones: float = parameter(25, "profile clones that a gene's family is worth", PEOPLE)
    surprise: float = parameter(4, "standard deviations beyond which every change is fitted", COST)
    fitted_sites: int = parameter(3000, "how many of the other changes are fitted", COST)
    fit_iterations: int = parameter(100, "steps of expectation maximisation", COST)

    # Alleles
    novel_log_odds: float = parameter(
        -10, "log prior odds of a novel allele: a few among 50,000 possible SNPs", PEOPLE
    )
    further_snp_log_odds: float = parameter(
        -7, "the same for each further SNP, which is one of some 900", ASSUMED
    )
    snp_kinds: tuple[float, float, float] = parameter(
        (0.25, 0.3, 0.45),
        "share of SNPs whose base is known in the gene, in the family, or in neither",
        "counted in the human reference, less for the first since those alleles are mostly known",
    )
    further_alleles: tuple[float, ...] = parameter(
        (1, 0.6, 0.08),
        "factor on the odds of a gene's first, second and later known allele",
        ASSUMED,
    )
    gene_radius: int = parameter(6, "known alleles this close share one gene's prior", ASSUMED)
    allele_usage: tuple[float, float, float] = parameter(
        (0.68, 0.07, 0.25), "chance that it is used like its parent, unlike it, or alone", ASSUMED
    )
    gene_usage: tuple[float, float, float] = parameter(
        (0.1, 0.75, 0.15), "the same if the parent is of another gene", ASSUMED
    )
    alone_log_ratio: float = parameter(4, "an allele that is alone loses a few clones", ASSUMED)
    usage_scales: tuple[float, float, float] = parameter(
        (0.55, 1.5, 1), "logistic scale of the log ratio of clones in each case", ASSUMED
    )

    # Artefacts: the chance of each, and the clones that it makes as a share of their source
    error_chance: float = parameter(0.05, "that sequencing error makes one given change", SIMULATED)
    error_reach: float = parameter(0.007, "usual share of reads that it then has", SIMULATED)
    error_tail: float = parameter(1.5, "Weibull shape of that share", SIMULATED)
    stray_chance: float = parameter(0.05, "that stray reads have a given sequence", SIMULATED)
    stray_reach: float = parameter(0.0015, "their mean share of the parents' clones", SIMULATED)
    foreign_chance: float = parameter(0.1, "that another person's cells add a known allele", PEOPLE)
    foreign_reach: float = parameter(0.015, "their usual share of its gene's clones", PEOPLE)
    foreign_tail: float = parameter(2, "Weibull shape of that share", ASSUMED)
    other_gene: int = parameter(12, "differences beyond which an allele is another gene", ASSUMED)
    slippage_reach: float = parameter(0.02, "mean share of reads with a slipped base", SIMULATED)
    trimming_reach: float = parameter(0.02, "mean share trimmed into the cysteine", SIMULATED)
    chimera_shares: tuple[tuple[float, float], ...] = parameter(
        ((1, 0.03), (0.02, 0.3)), "chance of each mean share of chimeras in a library", ASSUMED
    )
    large_clone_reads: int = parameter(100, "reads that make a clone a chimera's parent", ASSUMED)
    large_clones: int = parameter(50, "most such clones", COST)
    fixed_share: float = parameter(0.85, "share of its reads that fixes a clone's base", ASSUMED)
    expansion_chance: float = parameter(1e-4, "that one split clone has a given sequence", ASSUMED)
    indel_reach: float = parameter(0.003, "mean share of a gene with one given indel", SIMULATED)
    gap_cost: int = parameter(2, "mismatches that a gap must save to explain a read", SIMULATED)
    longest_indel: int = parameter(12, "longest indel that hypermutation is tried with", ASSUMED)
    counted_tail: float = parameter(
        4, "Weibull shape of an artefact whose clones can be counted", ASSUMED
    )

    # The search
    rounds: int = parameter(12, "most rounds of adding, swapping and dropping", COST)
    refit_alleles: int = parameter(3, "new alleles that call for a second fit", COST)
    returns: int = parameter(2, "times that an allele may leave the set before it stays out", COST)
    listed_share: float = parameter(0.1, "every change in this share of clones is weighed", ASSUMED)
    proposed_sites: int = parameter(8, "rarer changes of an allele that are weighed too", COST)
    proposed_excess: float = parameter(5, "their least log likelihood ratio", COST)
    linked_share: float = parameter(0.6, "share of carriers that links a change to theirs", ASSUMED)
    indel_share: float = parameter(0.03, "share of clones with an indel that proposes it", ASSUMED)
    rival_share: float = parameter(0.35, "share of its clones that proposes another base", COST)
    known_rivals: int = parameter(4, "known alleles that are tried in an allele's place", COST)
    hopeless_log_odds: float = parameter(-6, "under this, no further hypothesis is tried", COST)

    # Verdicts
    possible: float = parameter(0.05, "probability from which a candidate is possible", ASSUMED)
    recurrent_genes: int = parameter(3, "genes with one rare change that flag it", ASSUMED)
    recurrent_share: float = parameter(0.2, "share of its gene under which it is rare", ASSUMED)
    junction_bases: int = parameter(18, "junction bases needed to tell clones apart", ASSUMED)
    light_load: int = parameter(2, "most mutations of a lightly mutated clone", ASSUMED)
    tail_bases: int = parameter(3, "matches past a difference that confirm a V's end", SIMULATED)
    tail_clones: int = parameter(10, "clones that must confirm it", SIMULATED)
    tail_ratio: float = parameter(0.25, "and their least ratio to the other end's", SIMULATED)
    stray_distance: int = parameter(
        8, "a clone this much nearer the reference than the set is counted for no allele", ASSUMED
    )
