"""The runs that take each peer from reads to a set of V alleles."""

import sys
from collections.abc import Sequence

from . import igblast, igdiscover, partis, tigger
from .inputs import HeavyChains
from .runs import Cache, Run

PEERS = ("partis", "TIgGER", "IgDiscover")
_AFTER_IGBLAST = {"TIgGER": tigger.recipe, "IgDiscover": igdiscover.recipe}


def pipeline(peer: str, sample: HeavyChains, cache: Cache) -> Sequence[Run]:
    """The last run failed, or wrote `inferred.fasta`. There is none if one is still to be made."""
    if peer not in _AFTER_IGBLAST:
        return [run] if (run := cache.run(partis.recipe(sample))) else []
    if not (aligned := cache.run(igblast.recipe(sample))):
        return []
    if aligned.failed:
        return [aligned]
    return [aligned, run] if (run := cache.run(_AFTER_IGBLAST[peer](sample, aligned))) else []


def igblast_and_tigger(sample: HeavyChains, cache: Cache) -> Sequence[Run]:
    runs = pipeline("TIgGER", sample, cache)
    if runs[-1].failed:
        sys.exit("a peer failed, so there is no time to compare with")
    return runs
