"""An allele lies on chromosome 1, on 2 or on both. How likely is each, given its clones?

The likelihood of an allele is a curve over SHARES, the share of its clones from chromosome 1.
The alleles of a gene are judged together, since a chromosome usually holds one copy of it.
"""

from collections import defaultdict
from collections.abc import Collection, Sequence
from functools import cache
from itertools import product

import numpy as np

from gls_airr.bases import Floats, Ints

FIRST, SECOND, BOTH = range(3)

# Clones of a similar allele are taken for this one, so some seem to be from the other chromosome.
_STRAY, _STRAY_PRIOR = np.array([0, 0.03, 0.07, 0.13]), np.array([0.75, 0.15, 0.07, 0.03])
_MIXED = np.array([0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.85, 0.9])
_MIXED_PRIOR = np.gradient(_MIXED) * (_MIXED * (1 - _MIXED)) ** 3
SHARES = np.concatenate([1 - _STRAY, _STRAY, _MIXED])
_PRIORS = np.zeros((len(SHARES), 3))
_PRIORS[:4, FIRST] = _PRIORS[4:8, SECOND] = _STRAY_PRIOR
_PRIORS[8:, BOTH] = _MIXED_PRIOR / _MIXED_PRIOR.sum()

# A chromosome with no copy of a gene, and with each copy after the first, against one with one.
_NO_COPY, _MORE_COPIES = 0.1, 0.03
_NO_COPY_IN_BLOCK = 0.5
# A gene that shares alleles with its twin often has two of them on a chromosome.
_MORE_TWIN_COPIES = 0.5
# A gene with more alleles has too many arrangements to list, and each is judged by itself.
_MOST_JOINED = 5


@cache
def _arrangements(alleles: int, twinned: bool, in_block: bool) -> tuple[Ints, Floats]:
    """Every way to lay a gene's alleles on the chromosomes, and its log prior."""
    states = np.array(list(product(range(3), repeat=alleles)))
    copies = np.array([(states != other).sum(axis=1) for other in (SECOND, FIRST)])
    more = _MORE_TWIN_COPIES if twinned else _MORE_COPIES
    none = _NO_COPY_IN_BLOCK if in_block else _NO_COPY
    prior = np.where(copies == 0, none, more ** (copies - 1.0)).prod(axis=0)
    return states, np.log(prior / prior.sum())


def _log_sum(values: Floats) -> Floats:
    top = values.max(axis=-1)
    total: Floats = top + np.log(np.exp(values - top[..., None]).sum(axis=-1))
    return total


class Genes:
    def __init__(
        self, genes: Sequence[str], twinned: Collection[str], in_blocks: Collection[str]
    ) -> None:
        """`genes` has the gene of each allele, and `in_blocks` those that are often deleted."""
        members, self._groups = defaultdict(list), defaultdict(list)
        for index, gene in enumerate(genes):
            members[gene].append(index)
        self.members = dict(members)
        for gene, own in members.items():
            for group in [own] if len(own) <= _MOST_JOINED else [[index] for index in own]:
                self._groups[len(group), gene in twinned, gene in in_blocks].append(group)

    def _fits(self, curves: Floats) -> list[tuple[Ints, Ints, Floats]]:
        top = curves.max(axis=-1, keepdims=True)
        by_state = top + np.log(np.einsum("...s,st->...t", np.exp(curves - top), _PRIORS) + 1e-300)
        fits = []
        for kind, groups in self._groups.items():
            (states, prior), alleles = _arrangements(*kind), np.array(groups)
            # Each further allele triples the arrangements, in the order of `states`.
            fit = by_state[..., alleles[:, 0], :]
            for allele in alleles.T[1:]:
                fit = (fit[..., None] + by_state[..., allele, None, :]).reshape(*fit.shape[:-1], -1)
            fits.append((alleles, states, fit + prior))
        return fits

    def evidence(self, curves: Floats) -> Floats:
        """The log likelihood of all alleles' log curves, which are the last two axes."""
        total: Floats = np.sum([_log_sum(fit).sum(-1) for _, _, fit in self._fits(curves)], axis=0)
        return total

    def posterior(self, curves: Floats) -> Floats:
        """For each allele, the probability of FIRST, SECOND and BOTH."""
        result = np.zeros((len(curves), 3))
        for alleles, states, fit in self._fits(curves):
            chance = np.exp(fit - _log_sum(fit)[:, None])
            result[alleles] = np.einsum("gs,sat->gat", chance, np.eye(3)[states])
        return result
