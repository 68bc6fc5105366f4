"""Every threshold of the inference, with its meaning. No NumPy here, so that --help is quick."""

from dataclasses import dataclass, field

from gls_airr.options import option


@dataclass(frozen=True)
class ReadOptions:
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
    no_5prime_mask: bool = option(False, "use the first V bases even if they look like primer")
    no_3prime_mask: bool = option(False, "use the last J bases even if they look like primer")
    no_lower_case_mask: bool = option(
        False, "use the lower-case bases of reads in both cases, which are taken as imputed"
    )
    no_join_mask: bool = option(False, "use the bases next to a seam between two pieces of a read")
    no_window_mask: bool = option(False, "use a window of V even if it has errors across genes")
    min_quality: int = option(
        20, "bases with a lower Phred score are no evidence; 0 uses them all", low=0, high=93
    )
    from_relative: bool = option(
        False, "the bundled set is only a relative's, so do not refuse reads that are far from it"
    )
    no_drafts: bool = option(
        False, "use the reference as it is, even where the subject's genes are far from it"
    )


@dataclass(frozen=True)
class PruneOptions:
    group_snps: int = option(6, "alleles with fewer SNPs than this between them are a group", low=1)
    single_linkage: bool = option(
        False, "chain alleles into groups, instead of grouping around the most common"
    )
    min_prevalence: float = option(
        0.0005, "smallest share of a locus's reads for an allele to be kept", low=0, high=1
    )


@dataclass(frozen=True)
class CloneOptions:
    junction_distance: float = option(
        0.15, "largest share of differing junction bases within a clone", low=0, high=0.5
    )


@dataclass(frozen=True)
class BinOptions:
    excluded_fraction: float = option(
        0.01, "share of reads left out at each end for being too short", low=0, high=0.5
    )
    max_mutations: int = option(17, "the last bin", low=2, high=60)


@dataclass(frozen=True)
class CallOptions:
    max_snps: int = option(8, "most SNPs between a new allele and its template", low=1, high=30)
    window: int = option(10, "bins in a fit, from the discontinuity on", low=3, high=40)
    centred_window: bool = option(False, "centre the window's bins on the discontinuity instead")
    min_total: int = option(150, "fewest reads at a position", low=0)
    min_mutated: int = option(30, "fewest mutations at a position", low=0)
    min_mutated_in_bin: int = option(7, "fewest mutations in the bin of the SNP count", low=0)
    min_one_piece_error: float = option(1.95, "smallest mean squared error of one piece", low=0)
    max_two_piece_error: float = option(4.5, "largest mean squared error of two pieces", low=0)
    waiver_ratio: float = option(4.25, "error ratio that waives the two-piece limit", low=0)
    min_ratio: float = option(2.25, "smallest error ratio among an allele's positions", low=0)
    min_mean_ratio: float = option(2.75, "smallest mean error ratio of an allele", low=0)
    intercept_sigmas: float = option(
        1.5, "standard deviations by which the upper intercept may leave the upper mean", low=0
    )
    jump_sigmas_one: float = option(2.25, "significance of the discontinuity for 1 SNP", low=0)
    jump_sigmas_few: float = option(2.5, "significance of the discontinuity for 2 or 3 SNPs", low=0)
    jump_sigmas_many: float = option(3.5, "significance of the discontinuity for more", low=0)
    jump_slope_factor: float = option(
        2.5, "fractional excess of the discontinuity's slope over both fitted slopes", low=0
    )
    compatible_sigmas: float = option(
        4.5, "largest difference between the jumps at two positions of one allele", low=0
    )
    compare_totals: bool = option(False, "compare jumps in bin totals, instead of in frequency")


@dataclass(frozen=True)
class TemplateOptions:
    absent_intercept: float = option(1.1, "upper intercept when the template is not carried")
    intercept_tolerance: float = option(0.12, "allowed distance from that intercept", low=0)
    absent_slope: float = option(-0.01, "upper slope when the template is not carried")
    slope_tolerance: float = option(0.015, "allowed distance from that slope", low=0)


@dataclass(frozen=True)
class ClusterOptions:
    min_cluster_size: int = option(15, "fewest clones in a cluster", low=2)
    max_j_mutations: int = option(2, "most J mutations in a read that is clustered", low=0)
    radius_factor: float = option(
        2.0, "cluster radius, in V mutations expected from the J mutation rate", low=0
    )


@dataclass(frozen=True)
class RefineOptions:
    min_known_confidence: float = option(
        0.5, "confidence that puts a known allele in the set", low=0.05, high=1
    )
    min_novel_confidence: float = option(
        0.95, "confidence that puts a novel allele in the set", low=0.05, high=1
    )
    min_known_clones: int = option(1, "fewest clones for a known allele", low=1)
    min_novel_clones: int = option(8, "fewest clones for a novel allele", low=1)


@dataclass(frozen=True)
class Settings:
    """The options of the whole method."""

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
