"""The priors of an allele: that a subject carries its sequence, and how much it is used."""

from math import log

import numpy as np
from scipy.special import expit

from gls_airr.bases import UNKNOWN, Codes, Floats, count_true
from gls_airr.germline import Allele
from gls_airr.inference.consensus import base_counts
from gls_airr.inference.refine.groups import Group
from gls_airr.inference.refine.likelihood import FRACTION_EDGES
from gls_airr.inference.refine.parameters import Parameters


def usage(p: Parameters, same_gene: bool, ratio: float = 1) -> Floats:
    """An allele is used about as much as another that has `ratio` times the parents' clones, or
    very differently, or it has all the clones."""
    centres = np.array([log(ratio), 0, p.alone_log_ratio])
    below = expit((FRACTION_EDGES[:, None] - centres) / p.usage_scales)
    prior: Floats = np.diff(below @ (p.allele_usage if same_gene else p.gene_usage))
    prior[0] = 0
    return prior


class Priors:
    def __init__(self, group: Group) -> None:
        self._group, self._parameters = group, group.parameters
        self._in_family = base_counts(group.known_rows) > 0
        self._terms_of: dict[bytes, Floats] = {}

    def snp_weights(self, row: Codes) -> Floats:
        """By column and new base, the log of a SNP's chance over the average SNP's.

        Alleles recombine and genes convert each other, so most SNPs are bases seen before.
        """
        known, p = self._group.known_rows, self._parameters
        in_gene = base_counts(known[count_true(known != row) <= p.gene_radius]) > 0
        kinds = 2 - self._in_family.astype(int) - in_gene
        possible = (row < UNKNOWN)[:, None] & (row[:, None] != np.arange(4))
        # A kind with few members does not pass its whole share to them.
        sizes = np.bincount(kinds[possible], minlength=3) + p.kind_prior_sites
        weights: Floats = np.log(p.snp_kinds / sizes * sizes.sum())[kinds]
        return weights

    def of_sequence(self, allele: Allele) -> float:
        return float(self._terms(allele).sum())

    def of_first_snp(self, allele: Allele, kin: int = 0) -> float:
        """The same for a known allele, and for a novel one as if it had only its rarest SNP.

        `kin` is how many other alleles of its gene the subject has.
        """
        known, p = self._group.known_as(allele), self._parameters
        # A draft's bases were weighed when it was made, but not whether it is a gene's at all.
        if known in self._group.repertoire.reference.drafts:
            return p.draft_log_odds
        factors = p.further_alleles if known else (1,)
        return float(self._terms(allele)[0]) + log(factors[min(kin, len(factors) - 1)])

    def _terms(self, allele: Allele) -> Floats:
        if (key := self._group.key(allele)) not in self._terms_of:
            self._terms_of[key] = self._new_terms(allele)
        return self._terms_of[key]

    def _new_terms(self, allele: Allele) -> Floats:
        group, p, row = self._group, self._parameters, self._group.row(allele)
        differing = group.known_rows != row
        apart = count_true(differing)
        if known := group.known_as(allele):
            # A subject has one or two of a gene's alleles, however many are known.
            share = -log(1 + (apart <= p.gene_radius).sum())
            return np.array([share + p.provisional_log_odds * known.provisional])
        if not group.same_length(allele)[template := apart.argmin()]:
            return np.array([p.novel_log_odds])
        snps = np.flatnonzero(differing[template])
        terms: Floats = np.sort(self.snp_weights(group.known_rows[template])[snps, row[snps] & 3])
        return terms + np.where(np.arange(len(snps)), p.further_snp_log_odds, p.novel_log_odds)
