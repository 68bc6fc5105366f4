"""What differences from the germline are called: mutations, or mismatches if a locus has none."""

from typing import NamedTuple

from gls_airr.loci import LOCUS


class LoadWords(NamedTuple):
    axis: str
    title: str
    none: str
    best_read: str


def load_words(locus: str) -> LoadWords:
    if LOCUS[locus].mutates:
        best = "most complete and least mutated read"
        return LoadWords("V mutations", "Mutation loads", "unmutated", best)
    return LoadWords("V mismatches", "Mismatches", "exact", "commonest read")
