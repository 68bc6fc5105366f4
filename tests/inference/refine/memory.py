"""Made-up memory cells with chosen hot spots, and profiles learned from such people."""

import random
from functools import cache

from samples import ALLELES, changed, rearranged, sample_of

from gls_airr.inference.profile.learning import learn_profile, subject_sites
from gls_airr.inference.settings import Settings

V = ALLELES["IGHV1-2*02"]
HOT = 160


def memory(rng, v, count, selected=None, gradual=None, loads=(10, 22)):
    """`selected` places level off at their share soon; `gradual` ones reach it at 16 mutations."""
    reads = []
    for _ in range(count):
        load = rng.randint(*loads)
        places = set(rng.sample(range(280), load))
        places |= {p for p, top in (selected or {}).items() if rng.random() < top * (1 - 0.7**load)}
        places |= {p for p, share in (gradual or {}).items() if rng.random() < share * load / 16}
        reads += rearranged(rng, changed(v, *places), 1)
    return reads


def counted(reads):
    return subject_sites(sample_of(reads), [V], Settings())


@cache
def profile(shares=(0.45,) * 6, places=(HOT,)):
    """Of people whose clones have the changes at these places in these shares."""
    rng = random.Random(1)
    people = [
        counted(memory(rng, V.sequence, 250, dict.fromkeys(places, share))) for share in shares
    ]
    return learn_profile(people, "made up")
