"""How fast each base of an allele turns into each other base."""

import re
from itertools import product

import numpy as np

from gls_airr.bases import AMINO_ACIDS, BASES, Codes, Floats, encode, kmer_codes
from gls_airr.bases import reverse_complement as other_strand
from gls_airr.germline import Allele
from gls_airr.simulation.randomness import stream
from gls_airr.simulation.settings import SimulationSettings

# Relative rates of the middle base of a 5-mer, on either strand. The first match counts.
_MOTIFS = (
    ("AGC[CT].", 4.5),  # AID's overlapping hot spot
    ("[AT][AG]C..", 2.6),  # WRC
    ("[CG][CT]C..", 0.3),  # SYC, AID's cold spot
    ("..C..", 0.8),
    (".TA..", 2.6),  # polymerase eta
    (".AA..", 1.6),
    ("..A..", 0.8),
)
# Polymerase eta works mostly on one strand, so T mutates less than A.
_T_OVER_A = 0.55
_CONTEXT_SPREAD = 0.3
# Selection removes changes of amino acid from the frameworks more than from the CDRs.
_CDRS = ((79, 114), (166, 195))
_CDR_SURVIVAL, _FRAMEWORK_SURVIVAL = 1.5, 0.55
_RESIDUES = np.frombuffer(AMINO_ACIDS.encode(), np.uint8)
_LONGEST = 1024


def _motif_rate(kmer: str) -> float:
    strand = kmer if kmer[2] in "AC" else other_strand(kmer)
    rate = next(rate for motif, rate in _MOTIFS if re.match(motif, strand))
    return rate * _T_OVER_A if kmer[2] == "T" else rate


class Mutability:
    def __init__(self, settings: SimulationSettings) -> None:
        self._settings = settings
        motifs = np.array([_motif_rate("".join(kmer)) for kmer in product(BASES, repeat=5)])
        noise = stream(settings.seed, "contexts").lognormal(0, _CONTEXT_SPREAD, len(motifs))
        self._contexts = (motifs * noise) ** settings.hot_spots
        change = np.arange(4)[:, None] ^ np.arange(4)
        bias = np.choose(change, [0, 1, settings.transition_bias, 1])
        self._substitutions = bias / bias.sum(axis=1, keepdims=True)

    def rates(self, allele: Allele) -> Floats:
        """Relative rates, for each base of the allele and each base that it can become."""
        codes = encode(allele.sequence)
        contexts = self._contexts[kmer_codes(np.pad(codes, 2, "edge"), 5)]
        rates: Floats = contexts[:, None] * self._substitutions[codes] * self._site_factors(allele)
        if allele.kind.anchored:
            rates *= _survival(allele, codes, in_regions=self._settings.site_spread > 0)
        return rates

    def _site_factors(self, allele: Allele) -> Floats:
        """Variation that context does not explain. The alleles of a gene share it."""
        seed = self._settings.seed
        by_position = stream(seed, "sites", allele.locus, allele.segment).normal(size=(_LONGEST, 1))
        of_gene = stream(seed, "sites", allele.gene)
        by_gene, by_base = of_gene.normal(size=(_LONGEST, 1)), of_gene.normal(size=(_LONGEST, 4))
        logs = (0.75 * by_position + 0.55 * by_gene + 0.7 * by_base) * self._settings.site_spread
        # Bounded above, as no site of a real gene takes most of its mutations.
        bounded = np.minimum(logs, 2 * self._settings.site_spread)
        factors: Floats = np.exp(bounded[np.array(allele.positions) % _LONGEST])
        return factors


def _survival(allele: Allele, codes: Codes, in_regions: bool) -> Floats:
    """The share of each change that selection lets through: none of those that make a stop."""
    frame = allele.anchor % 3
    sites = np.arange(frame, frame + (len(codes) - frame) // 3 * 3)
    codons = np.repeat(kmer_codes(codes[sites], 3)[::3], 3)[:, None]
    shifts = (4 - 2 * ((sites - frame) % 3))[:, None]
    after = _RESIDUES[codons & ~(3 << shifts) | np.arange(4) << shifts]
    survival = np.ones((len(codes), 4))
    if in_regions and allele.kind.numbered:
        positions = np.array(allele.positions)[sites, None]
        in_cdr = np.any([(first <= positions) & (positions <= last) for first, last in _CDRS], 0)
        replacing = np.where(in_cdr, _CDR_SURVIVAL, _FRAMEWORK_SURVIVAL)
        survival[sites] = np.where(after == _RESIDUES[codons], 1, replacing)
    survival[sites] *= after != ord("*")
    conserved = (sites >= allele.anchor) & (sites < allele.anchor + 3)
    survival[sites[conserved]] *= after[conserved] == _RESIDUES[codons[conserved]]
    return survival
