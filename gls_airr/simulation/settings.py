"""What can be chosen about a simulated sample, and the paper's three choices."""

import re
from dataclasses import dataclass, replace
from typing import Any

from gls_airr.errors import UsageError
from gls_airr.germline import LOCI
from gls_airr.options import check_ranges, flag_name, option

TEMPLATE_FATES = ("kept", "absent", "mixed")
CHROMOSOMES = (1, 2)
_PLACES = {"1": (1,), "2": (2,), "both": CHROMOSOMES}


@dataclass(frozen=True)
class SimulationSettings:
    """The defaults are the `low-shm` preset."""

    reads: int = option(50_000, "number of reads", low=1)
    seed: int = option(1, "seed of everything random", low=0)
    loci: str = option("IGH", "loci, with commas between; each gets an equal share of clones")

    v_genes: int = option(42, "V genes of each locus, or all if there are fewer", low=1)
    d_genes: int = option(22, "D genes, or all if there are fewer", low=1)
    j_genes: int = option(6, "J genes of each locus, or all if there are fewer", low=1)
    v_alleles_per_gene: float = option(1.33, "mean alleles of a V gene", low=1, high=2)
    d_alleles_per_gene: float = option(1.1, "mean alleles of a D gene", low=1, high=2)
    j_alleles_per_gene: float = option(1.0, "mean alleles of a J gene", low=1, high=2)
    v_names: str = option("", "draw only from these V genes or alleles, with commas between")
    min_prevalence_ratio: float = option(
        0.15, "smallest ratio between the prevalences of two alleles", low=0.0001, high=1
    )

    novel_snps: str = option(
        "1,1,2,3,5,6", "SNPs of each novel V allele of a locus, with commas between, or 'none'"
    )
    snp_positions: str = option(
        "1-309", "IMGT positions that novel V SNPs are drawn from, such as 55,79-114"
    )
    novel_indels: str = option(
        "none", "a further novel V allele for each length: 3 inserts a codon, -3 deletes one"
    )
    novel_j_snps: str = option("none", "SNPs of each novel J allele of a locus")
    templates: str = option(
        "absent", "whether the templates of novel alleles are kept, absent or mixed (half of each)"
    )
    same_template: bool = option(False, "make all novel V alleles of a locus from one template")
    novel_ratio: float = option(
        0.0, "prevalence of a novel allele over its template's; 0 draws it like any other", low=0
    )
    novel_seed: int = option(
        -1, "seed of the novel alleles, for subjects that share them; -1 uses --seed", low=-1
    )
    novel_carriage: float = option(
        1.0, "chance that this subject carries each novel allele", low=0, high=1
    )
    required_clones: int = option(
        5, "a true allele with fewer clones than this is marked optional", low=0
    )

    mutation_rate: float = option(0.02, "mean share of V bases mutated", low=0, high=0.3)
    load_spread: float = option(
        0.7, "coefficient of variation of the mutation load between clones", low=0, high=3
    )
    naive_share: float = option(0.0, "share of clones that never mutate", low=0, high=0.99)
    hot_spots: float = option(
        1.0, "strength of 5-mer context: 0 for none, 1 as in memory cells", low=0, high=3
    )
    transition_bias: float = option(
        2.2, "rate of a transition over that of each transversion", low=0.01, high=100
    )
    site_spread: float = option(
        0.75, "standard deviation of log rate between sites of one context", low=0, high=3
    )
    tandem_share: float = option(
        0.04, "share of mutations that change the next base too", low=0, high=1
    )
    indel_rate: float = option(0.002, "SHM indels for each point mutation in V", low=0, high=1)
    selected_sites: int = option(
        3, "sites of each V gene at which one change climbs fast and levels off", low=0, high=30
    )
    selected_plateau: float = option(
        0.45, "the highest share of clones at which a selected site levels off", low=0, high=1
    )

    clone_size: float = option(1.0, "mean reads of a clone (geometric)", low=1, high=1000)
    tree_balance: float = option(
        0.5, "tree shape: 1 splits evenly, 0.5 at random, 0.05 like a ladder", low=0.05, high=1
    )
    trunk_share: float = option(
        0.5, "share of a read's mutations that its whole clone has", low=0, high=1
    )
    huge_clones: int = option(0, "number of huge clones", low=0, high=1000)
    huge_clone_share: float = option(
        0.3, "share of the reads that the huge clones hold together", low=0, high=1
    )

    sequencing_error: float = option(0.0, "share of bases misread", low=0, high=0.2)
    chimera_share: float = option(
        0.0, "share of reads whose V starts as another read of its family", low=0, high=1
    )
    primer_length: int = option(
        0, "bases at the start of V that the family's primer overwrites", low=0, high=60
    )
    overlap_error: float = option(
        0.0, "share of bases wrong or N where read pairs barely overlap", low=0, high=1
    )
    overlap_position: int = option(
        220, "IMGT position at which that window of 20 starts", low=1, high=290
    )
    cut_5prime: int = option(0, "most bases cut from the start of a read", low=0, high=1000)
    cut_3prime: int = option(0, "most bases cut from the end of a read", low=0, high=1000)
    cut_spread: float = option(
        1.0, "how cuts vary: 1 from none to the most, 0 always the most", low=0, high=1
    )
    leader_length: int = option(0, "bases of leader before V", low=0, high=500)
    constant_length: int = option(0, "bases of constant region after J", low=0, high=500)

    chromosomes: bool = option(False, "take each clone's V, D and J from one of two chromosomes")
    deletions: str = option(
        "none", "deleted genes, each with its chromosome, such as IGHV1-8:1,IGHV4-38-2:both"
    )
    duplications: str = option("none", "genes with a further copy, such as IGHV1-69:2")
    novel_d_snps: str = option("none", "SNPs of each novel D allele of a locus")
    novel_v_ends: str = option(
        "none", "a novel V allele for each place, counted from its end: 1 changes the last base"
    )
    novel_j_starts: str = option(
        "none", "a novel J allele for each place, counted from its start: 1 changes the first base"
    )

    def __post_init__(self) -> None:
        check_ranges(self)
        if not self.locus_names or not set(self.locus_names) <= set(LOCI):
            raise UsageError(f"--loci takes {', '.join(LOCI)}, not {self.loci!r}")
        if self.templates not in TEMPLATE_FATES:
            raise UsageError(
                f"--templates takes {', '.join(TEMPLATE_FATES)}, not {self.templates!r}"
            )
        if any(count < 1 for count in (*self.v_snp_counts, *self.d_snp_counts, *self.j_snp_counts)):
            raise UsageError("a novel allele needs at least 1 SNP; 'none' makes no novel allele")
        if any(place < 1 for place in (*self.v_end_places, *self.j_start_places)):
            raise UsageError("--novel-v-ends and --novel-j-starts count their places from 1")
        if both := sorted(set(self.deleted) & set(self.duplicated)):
            raise UsageError(f"{both[0][0]} cannot be deleted and duplicated on one chromosome")
        if any(length % 3 or not 0 < abs(length) <= 6 for length in self.indel_lengths):
            raise UsageError(f"--novel-indels takes 3, 6, -3 and -6, not {self.novel_indels!r}")
        if len(self.snp_sites) < max(self.v_snp_counts, default=0):
            raise UsageError("--snp-positions has fewer positions than a novel allele has SNPs")
        if self.primer_length and self.leader_length:
            raise UsageError("a read starts at its primer: --leader-length cannot go with it")

    @property
    def locus_names(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(_items(self.loci)))

    @property
    def allowed_v_names(self) -> frozenset[str]:
        return frozenset(_items(self.v_names))

    @property
    def v_snp_counts(self) -> tuple[int, ...]:
        return self._numbers("novel_snps")

    @property
    def j_snp_counts(self) -> tuple[int, ...]:
        return self._numbers("novel_j_snps")

    @property
    def d_snp_counts(self) -> tuple[int, ...]:
        return self._numbers("novel_d_snps")

    @property
    def v_end_places(self) -> tuple[int, ...]:
        return self._numbers("novel_v_ends")

    @property
    def j_start_places(self) -> tuple[int, ...]:
        return self._numbers("novel_j_starts")

    @property
    def deleted(self) -> tuple[tuple[str, int], ...]:
        return self._copies("deletions")

    @property
    def duplicated(self) -> tuple[tuple[str, int], ...]:
        return self._copies("duplications")

    @property
    def diploid(self) -> bool:
        return self.chromosomes or bool(self.deleted or self.duplicated)

    @property
    def indel_lengths(self) -> tuple[int, ...]:
        return self._numbers("novel_indels")

    @property
    def snp_sites(self) -> frozenset[int]:
        sites: set[int] = set()
        for item in _items(self.snp_positions):
            span = re.fullmatch(r"([0-9]{1,3})(?:-([0-9]{1,3}))?", item)
            if not span:
                raise UsageError(f"--snp-positions takes positions and ranges, not {item!r}")
            sites.update(range(int(span[1]), int(span[2] or span[1]) + 1))
        return frozenset(sites)

    def _copies(self, name: str) -> tuple[tuple[str, int], ...]:
        """Each gene with its chromosome."""
        text, copies = getattr(self, name), []
        for item in [] if text == "none" else _items(text):
            gene, _, place = item.rpartition(":")
            if not gene or place not in _PLACES:
                raise UsageError(
                    f"{flag_name(name)} takes GENE:1, GENE:2 or GENE:both, not {item!r}"
                )
            copies += [(gene, chromosome) for chromosome in _PLACES[place]]
        return tuple(dict.fromkeys(copies))

    def _numbers(self, name: str) -> tuple[int, ...]:
        text = getattr(self, name)
        try:
            return () if text == "none" else tuple(map(int, _items(text)))
        except ValueError:
            raise UsageError(
                f"{flag_name(name)} takes whole numbers or 'none', not {text!r}"
            ) from None


def _items(text: str) -> list[str]:
    return [item.strip() for item in text.split(",") if item.strip()]


PRESETS = {
    "sparse": SimulationSettings(
        v_genes=1,
        v_alleles_per_gene=1.0,
        novel_snps="1",
        templates="kept",
        novel_ratio=1.0,
        mutation_rate=0.06,
    ),
    "low-shm": SimulationSettings(),
    "high-shm": SimulationSettings(min_prevalence_ratio=0.05, mutation_rate=0.06, load_spread=0.55),
}


def preset(name: str, **changes: Any) -> SimulationSettings:
    return replace(PRESETS[name], **changes)
