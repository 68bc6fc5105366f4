"""Every threshold of the inference, with its meaning. No NumPy here, so that --help is quick."""

from dataclasses import dataclass, field

from gls_airr.options import option


@dataclass(frozen=True)
class ReadOptions:
    """Which reads, and which of their bases, are used as evidence."""

    subject: str = option("", "use only the records with this subject_id")
    mask_5prime: int = option(
        0, "ignore this many V bases at the start of each read, such as a primer", low=0, high=200
    )
    productive_only: bool = option(False, "leave out reads with a stop codon or a frameshift")
    mask_3prime: int = option(
        0,
        "ignore this many V or J bases at the end of each read, such as a primer",
        low=0,
        high=200,
    )
    no_5prime_mask: bool = option(
        False, "use the first V bases even if they look like a primer", advanced=True
    )
    no_3prime_mask: bool = option(
        False, "use the last J bases even if they look like a primer", advanced=True
    )
    no_lower_case_mask: bool = option(
        False,
        "use lower-case stretches of a read, which are otherwise taken to be filled in "
        "from a germline",
        advanced=True,
    )
    no_join_mask: bool = option(
        False, "use the bases next to a break where two pieces of a read were joined", advanced=True
    )
    no_window_mask: bool = option(
        False, "use a stretch of V even if it has many errors in every gene", advanced=True
    )
    min_quality: int = option(
        20, "ignore bases with a Phred score below this; 0 uses them all", low=0, high=93
    )
    from_relative: bool = option(
        False, "the reads are of a relative of the chosen species, so find their own genes"
    )
    no_drafts: bool = option(
        False,
        "use the reference as it is, even where the subject's genes are far from it",
        advanced=True,
    )


@dataclass(frozen=True)
class PruneOptions:
    """How `prune-reference` chooses the known alleles to start from."""

    group_snps: int = option(6, "alleles that differ by fewer SNPs than this form a group", low=1)
    single_linkage: bool = option(
        False, "chain alleles into groups, instead of grouping around the most common"
    )
    min_prevalence: float = option(
        0.0005, "smallest share of a locus's reads for an allele to be kept", low=0, high=1
    )


@dataclass(frozen=True)
class CloneOptions:
    """How reads are grouped into clones."""

    junction_distance: float = option(
        0.15, "largest share of junction bases that may differ within a clone", low=0, high=0.5
    )


@dataclass(frozen=True)
class BinOptions:
    """Which reads `build-bins` counts."""

    excluded_fraction: float = option(
        0.01, "share of reads left out at each end for being too short", low=0, high=0.5
    )
    max_mutations: int = option(17, "most V mutations in a read that is counted", low=2, high=60)


@dataclass(frozen=True)
class CallOptions:
    """When `call-alleles` takes a step in a mutation accumulation plot for an allele."""

    max_snps: int = option(8, "most SNPs between a new allele and its template", low=1, high=30)
    window: int = option(10, "number of bins in a fit, from the step on", low=3, high=40)
    centred_window: bool = option(False, "centre those bins on the step instead")
    min_total: int = option(150, "fewest reads that must cover a position", low=0)
    min_mutated: int = option(30, "fewest reads that must be mutated at a position", low=0)
    min_mutated_in_bin: int = option(7, "fewest mutated reads in the bin of the step", low=0)
    min_one_piece_error: float = option(
        1.95, "smallest mean squared error of the fit with one line", low=0
    )
    max_two_piece_error: float = option(
        4.5, "largest mean squared error of the fit with two lines", low=0
    )
    waiver_ratio: float = option(
        4.25, "ratio of those two errors above which the second has no limit", low=0
    )
    min_ratio: float = option(2.25, "smallest such ratio at any of an allele's positions", low=0)
    min_mean_ratio: float = option(
        2.75, "smallest mean of that ratio over an allele's positions", low=0
    )
    intercept_sigmas: float = option(
        1.5,
        "standard deviations by which the upper line's intercept may differ from its mean",
        low=0,
    )
    jump_sigmas_one: float = option(2.25, "smallest step for 1 SNP, in standard deviations", low=0)
    jump_sigmas_few: float = option(
        2.5, "smallest step for 2 or 3 SNPs, in standard deviations", low=0
    )
    jump_sigmas_many: float = option(
        3.5, "smallest step for more SNPs, in standard deviations", low=0
    )
    jump_slope_factor: float = option(
        2.5, "fractional excess of the step's slope over the slopes of both lines", low=0
    )
    compatible_sigmas: float = option(
        4.5,
        "standard deviations by which the steps at two positions of one allele may differ",
        low=0,
    )
    compare_totals: bool = option(
        False, "compare the steps in the bins' totals, instead of in the mutated share"
    )


@dataclass(frozen=True)
class TemplateOptions:
    """When `remove-templates` drops the allele that a new one was called from."""

    absent_intercept: float = option(
        1.1, "the upper line's intercept when the subject lacks the template"
    )
    intercept_tolerance: float = option(0.12, "allowed distance from that intercept", low=0)
    absent_slope: float = option(
        -0.01, "the upper line's slope when the subject lacks the template"
    )
    slope_tolerance: float = option(0.015, "allowed distance from that slope", low=0)


@dataclass(frozen=True)
class ClusterOptions:
    """How `cluster-alleles` looks for alleles far from the reference."""

    min_cluster_size: int = option(15, "fewest clones in a cluster", low=2)
    max_j_mutations: int = option(2, "most J mutations in a read that is clustered", low=0)
    radius_factor: float = option(
        2.0, "cluster radius, in V mutations expected from the J mutation rate", low=0
    )


@dataclass(frozen=True)
class RefineOptions:
    """How much evidence puts an allele in the set."""

    min_known_confidence: float = option(
        0.5, "lowest confidence at which a known allele is called", low=0.05, high=1
    )
    min_novel_confidence: float = option(
        0.95, "lowest confidence at which a novel allele is called", low=0.05, high=1
    )
    min_known_clones: int = option(1, "fewest clones with which a known allele is called", low=1)
    min_novel_clones: int = option(8, "fewest clones with which a novel allele is called", low=1)


@dataclass(frozen=True)
class Settings:
    """The options of the whole method. Each field of a step is named after its command-line flag.

    Args:
        reads: which reads and bases are used.
        prune: the thresholds of `prune-reference`.
        clones: how reads are grouped into clones.
        bins: the thresholds of `build-bins`.
        calls: the thresholds of `call-alleles`.
        templates: the thresholds of `remove-templates`.
        clusters: the thresholds of `cluster-alleles`.
        refinement: how much evidence puts an allele in the set.
        cluster: also look for alleles far from the reference, as --cluster does.
        refine: if False, use only the method of Ralph and Matsen, as --no-refine does.
    """

    reads: ReadOptions = field(default_factory=ReadOptions)
    prune: PruneOptions = field(default_factory=PruneOptions)
    clones: CloneOptions = field(default_factory=CloneOptions)
    bins: BinOptions = field(default_factory=BinOptions)
    calls: CallOptions = field(default_factory=CallOptions)
    templates: TemplateOptions = field(default_factory=TemplateOptions)
    clusters: ClusterOptions = field(default_factory=ClusterOptions)
    refinement: RefineOptions = field(default_factory=RefineOptions)
    cluster: bool = False
    refine: bool = True
