"""Which mutation profile a run used, as its summary records it."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from gls_airr.loci import LOCUS


class ProfileUse(NamedTuple):
    name: str
    """Empty if the run had no profile."""
    trust: dict[str, float]
    """By locus, from 0 to 1: the weight that the sample gave the profile."""

    def served(self, locus: str) -> bool:
        return self.trust.get(locus, 0) > 0.5


def profile_use(summary: Mapping[str, Any]) -> ProfileUse | None:
    """None if it is not recorded, as in format 1."""
    recorded = summary.get("profile")
    if not isinstance(recorded, dict):
        return None
    name, trust = recorded.get("name"), recorded.get("trust")
    if not name or not isinstance(name, str) or not isinstance(trust, dict):
        return ProfileUse("", {})
    weights = {k: w for k, w in trust.items() if isinstance(w, int | float) and 0 <= w <= 1}
    return ProfileUse(name, {k: w for k, w in weights.items() if k in LOCUS and LOCUS[k].mutates})
