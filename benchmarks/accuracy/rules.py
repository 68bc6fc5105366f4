"""The model's rules, each with the parameters that switch it off.

tests/inference/refine/test_rules.py has a case for each, which must go wrong without the rule.
"""

from dataclasses import replace
from typing import Any

from gls_airr.inference.refine.genotyping import Model

_NEVER = (0, 1, 1)
PROFILE = "the profile"

RULES: dict[str, dict[str, Any]] = {
    PROFILE: {},
    "a site's spread between people": {"spread_weight": 0},
    "fitted trust": {"trusts": (1,)},
    "fitted widening": {"widenings": (1,)},
    "selected sites": {"selection_log_odds": (-1e9, -1e9)},
    "unseen selected sites": {"unseen_selected": 0},
    "linked SNPs before the fit": {"linked_first": False},
    "loss of carriers": {"losses": (0,) * 6},
    "capped bins": {"bin_clones": 1e9, "pure_bin_clones": 1e9},
    "pooled loads of distant genes": {"least_odds": 0},
    "linked mutations": {"linkage": 1, "tandem_chance": 0},
    "bases known in the family": {"snp_kinds": (0.02, 0.22, 0.76)},
    "further alleles of a gene": {"further_alleles": (1,)},
    "rival sequences": {"rivals": 0},
    "sequencing error": {"error": _NEVER},
    "stray reads": {"stray": _NEVER, "misaligned": _NEVER},
    "another person's cells": {"foreign": _NEVER},
    "slipped bases": {"slippage": _NEVER},
    "trimming": {"trimming": _NEVER},
    "chimeras": {"chimeras": ()},
    "expanded clones": {"expansion": _NEVER},
    "indels": {"indel": _NEVER, "gapped_reads": _NEVER},
    "last bases of V": {"tail_clones": 10**9},
    "filter `recurrent_change`": {"recurrent_genes": 10**9},
    "filter `no_junctions`": {"junction_bases": 0},
}


def without(rule: str, model: Model) -> Model:
    parameters = replace(model.parameters, **RULES[rule])
    return Model(None if rule == PROFILE else model.profile, parameters)
