"""The paper's tree: neighbour joining within each V family, and no length between families."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from gls_airr.bases import Floats, encode
from gls_airr.comparison.distance import differences
from gls_airr.comparison.matching import Match
from gls_airr.germline import name_order

_COLUMNS = 312


@dataclass
class Node:
    name: str = ""
    """An allele's name at a leaf, and a family's at its root."""
    length: float = 0.0
    """Of the branch above, in bases."""
    children: tuple["Node", ...] = ()

    def walk(self) -> Iterator["Node"]:
        """Parents before their children, and leaves in order."""
        stack = [self]
        while stack:
            node = stack.pop()
            yield node
            stack += reversed(node.children)


def build_tree(matches: Sequence[Match]) -> Node:
    """`matches` are in the order of their families."""
    families = []
    for family, group in groupby(matches, lambda match: match.family):
        members = list(group)
        top = join_neighbours([match.name for match in members], allele_distances(members))
        families.append(Node(family, children=top.children or (top,)))
    return Node(children=tuple(families))


def allele_distances(matches: Sequence[Match]) -> Floats:
    """Differences in the IMGT alignment, where both alleles have begun and neither has ended."""
    texts = [match.allele.gapped[:_COLUMNS] for match in matches]
    rows = np.array([encode(text.ljust(_COLUMNS, ".")) for text in texts])
    starts = np.array([[len(text) - len(text.lstrip("."))] for text in texts])
    columns = np.arange(_COLUMNS)
    covered = (columns >= starts) & (columns < np.array([[len(text)] for text in texts]))
    distances = np.array(
        [
            ((rows != row) & covered & own).sum(axis=1)
            for row, own in zip(rows, covered, strict=True)
        ],
        float,
    )
    for i, match in enumerate(matches):
        # An insertion pushes the rest of an allele out of its columns.
        if match.allele.positions[: match.allele.anchor + 3][-1] > _COLUMNS:
            aligned = [differences(match.allele.core, other.allele.core) for other in matches]
            distances[i] = distances[:, i] = aligned
    return distances


def join_neighbours(names: Sequence[str], distances: Floats) -> Node:
    """Saitou and Nei's tree, rooted on the last branch joined.

    Biopython's is plain Python: it takes seconds on 200 alleles, and grows with their cube.
    """
    nodes = [Node(name) for name in names]
    heights, firsts = [0.0] * len(nodes), [name_order(name) for name in names]
    distances = np.array(distances, float)
    while (count := len(nodes)) > 1:
        totals = distances.sum(axis=1)
        costs = (count - 2) * distances - totals - totals[:, None]
        np.fill_diagonal(costs, np.inf)
        # Of equal costs, the closest pair leaves the root in the middle of the tree.
        tied = np.where(costs <= costs.min() + 1e-9, distances, np.inf)
        i, j = sorted(divmod(int(tied.argmin()), count))
        span = max(float(distances[i, j]), 0.0)
        lean = (totals[i] - totals[j]) / (count - 2) if count > 2 else heights[j] - heights[i]
        nodes[i].length = float(np.clip((span + lean) / 2, 0, span))
        nodes[j].length = span - nodes[i].length
        heights[i] = max(heights[k] + nodes[k].length for k in (i, j))
        nodes[i] = Node(children=tuple(nodes[k] for k in sorted((i, j), key=firsts.__getitem__)))
        firsts[i] = min(firsts[i], firsts[j])
        distances[i] = distances[:, i] = (distances[i] + distances[j] - distances[i, j]) / 2
        distances = np.delete(np.delete(distances, j, 0), j, 1)
        del nodes[j], heights[j], firsts[j]
    return nodes[0]


def newick(root: Node) -> str:
    """Every name is quoted: a bare underscore is a space in Newick, and a bracket is syntax."""
    texts: dict[int, str] = {}
    for node in reversed(list(root.walk())):
        below = ",".join(texts.pop(id(child)) for child in node.children)
        name = "'" + node.name.replace("'", "''") + "'" if node.name else ""
        texts[id(node)] = f"{f'({below})' if below else ''}{name}:{node.length:.3f}"
    return texts[id(root)] + ";\n"
