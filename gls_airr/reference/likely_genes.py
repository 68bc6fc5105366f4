"""Names from the sequence, for alleles far from any template, and the genes that they likely form.

A name such as IGHV0-K7QDM2*00 follows OGRDB's form for an allele of no known subgroup or gene. It
depends on nothing but the sequence, so it is the same in every animal.
"""

import re
from base64 import b32encode
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from hashlib import sha256

import numpy as np

from gls_airr.bases import encode
from gls_airr.germline import Allele

_LETTERS = 6
_SEQUENCE_NAME = re.compile(rf"[A-Z]{{4}}0-[A-Z2-7]{{{_LETTERS}}}\*00")
# Alleles of one gene seldom differ in more of their untrimmed bases than this.
_V_RADIUS, _J_RADIUS = 6, 1
J_HEAD = 6
"""Recombination seldom trims a J to fewer bases before its conserved codon."""


def _untrimmed(allele: Allele) -> str:
    """The part that recombination leaves alone. How much more is known depends on the depth."""
    if allele.kind.numbered:
        return allele.core
    return allele.sequence[max(allele.anchor - J_HEAD, 0) :]


def sequence_name(allele: Allele, whole: bool = False) -> str:
    """`whole` is for an allele that differs from another only at its trimmed end."""
    digest = sha256((allele.sequence if whole else _untrimmed(allele)).encode()).digest()
    return f"{allele.locus}{allele.segment}0-{b32encode(digest).decode()[:_LETTERS]}*00"


def radius(allele: Allele) -> int:
    return _V_RADIUS if allele.kind.numbered else _J_RADIUS


def is_sequence_name(name: str) -> bool:
    """Also if changes follow, as they do for an allele that was found near such a one."""
    return bool(_SEQUENCE_NAME.match(name))


def _lacks_gene(allele: Allele) -> bool:
    return not allele.group and is_sequence_name(allele.name)


def in_likely_genes(alleles: Sequence[Allele]) -> list[Allele]:
    """Each allele that is named from its sequence joins the gene of those that are most like it.

    A new gene takes the first name among its alleles.
    """
    grouped = list(alleles)
    if not any(map(_lacks_gene, alleles)):
        return grouped
    from scipy.cluster.hierarchy import fclusterdata

    alike = defaultdict(list)
    for index, allele in enumerate(alleles):
        alike[allele.locus, allele.segment, len(_untrimmed(allele))].append(index)
    for (*_, length), indexes in alike.items():
        own = [alleles[index] for index in indexes]
        labels = np.ones(len(own))
        if len(own) > 1 and any(map(_lacks_gene, own)):
            rows = np.array([encode(_untrimmed(allele)) for allele in own])
            limit = (radius(own[0]) + 0.5) / length
            labels = fclusterdata(rows, limit, "distance", "hamming", method="average")
        for index, allele, label in zip(indexes, own, labels, strict=True):
            if _lacks_gene(allele):
                kin = (own[i] for i in np.flatnonzero(labels == label))
                first = min(kin, key=lambda each: (_lacks_gene(each), each.gene))
                grouped[index] = replace(allele, group=first.gene)
    return grouped
