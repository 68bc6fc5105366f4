"""Made-up people who share their genes and differ in their alleles, and their reads."""

import random
from functools import cache

from samples import ALLELES, rearranged

GENES = {
    "IGHV1-2": ("02", "04", "06"),
    "IGHV1-18": ("01", "04"),
    "IGHV1-46": ("01", "04"),
    "IGHV2-5": ("01", "02"),
    "IGHV3-7": ("01", "03", "04"),
    "IGHV3-9": ("01", "03"),
    "IGHV3-11": ("01", "05", "06"),
    "IGHV3-13": ("01", "04", "05"),
    "IGHV3-15": ("01", "07"),
    "IGHV3-20": ("01", "04"),
    "IGHV3-48": ("01", "02", "03"),
    "IGHV3-49": ("03", "04", "05"),
    "IGHV3-53": ("01", "02", "04"),
    "IGHV3-64": ("01", "02", "07"),
    "IGHV3-73": ("01", "02"),
    "IGHV4-4": ("02", "07"),
    "IGHV4-39": ("01", "07"),
    "IGHV5-51": ("01", "03"),
    "IGHV5-10-1": ("01", "03"),
    "IGHV7-4-1": ("01", "02"),
}


@cache
def chromosomes(person):
    """Two names for each gene."""
    rng = random.Random(person)
    return [f"{gene}*{rng.choice(alleles)}" for gene, alleles in GENES.items() for _ in "12"]


def reads_of(person, count=600, seed=0, mutations=1):
    rng = random.Random(f"{person} {seed}")
    names = rng.choices(chromosomes(person), k=count)
    return [rearranged(rng, ALLELES[name].sequence, 1, mutations)[0] for name in names]
