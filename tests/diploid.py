"""Reads of a subject with two chromosomes."""

import random

from samples import ALLELES, changed, random_bases

V_SHARED = ["IGHV3-23*01", "IGHV4-34*01", "IGHV5-51*01"]
V_FIRST = [*V_SHARED, "IGHV1-2*02", "IGHV3-48*01", "IGHV2-5*01"]
V_SECOND = [*V_SHARED, "IGHV1-2*04", "IGHV3-48*03", "IGHV2-5*02"]
D_SHARED = ["IGHD3-3*01", "IGHD6-19*01", "IGHD2-15*01"]
J_SHARED = ["IGHJ4*02"]


def bases(allele):
    return ALLELES[allele].sequence if allele in ALLELES else allele


def chromosomes(v=((), ()), d=((), ()), j=(["IGHJ6*02"], ["IGHJ6*03"])):
    """Two chromosomes, each as its V, D and J alleles, with these further ones."""
    return [
        ([*own, *v[side]], [*D_SHARED, *d[side]], [*J_SHARED, *j[side]])
        for side, own in enumerate((V_FIRST, V_SECOND))
    ]


def rearrangement(rng, v, d, j, rate=0.0):
    v, d, j = bases(v), bases(d), bases(j)
    read = (
        v[: len(v) - rng.randint(0, 4)]
        + random_bases(rng, rng.randint(2, 12))
        + d[rng.randint(0, 6) : len(d) - rng.randint(0, 6)]
        + random_bases(rng, rng.randint(2, 12) if d else 0)
        + j[rng.randint(0, 6) :]
    )
    return changed(read, *rng.sample(range(len(read)), round(rate * len(read))))


def diploid_reads(pair, count=2000, seed=1, chimeras=0.0, rate=0.0):
    """A chimera has the V of either chromosome."""
    rng, reads = random.Random(seed), []
    for _ in range(count):
        v, d, j = rng.choice(pair)
        v = rng.choice(pair)[0] if rng.random() < chimeras else v
        alleles = rng.choice(v), rng.choice(d or [""]), rng.choice(j)
        reads.append(rearrangement(rng, *alleles, rate * 2 * rng.random()))
    return reads
