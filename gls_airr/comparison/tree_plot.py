"""The tree, with each leaf coloured by the sets that hold it."""

from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from gls_airr.comparison.drawing import GREY, ROW, add_legend, canvas, pdf_figure, shown
from gls_airr.comparison.matching import Comparison, Match
from gls_airr.comparison.tree import Node

_LEFT, _TREE_WIDTH, _COLUMN = 44, 250, 12
_SET_COLOURS = ("#d55e00", "#0072b2", "#009e73")
# Beyond this many sets, the heat map shows who holds what.
_MOST_COLUMNS = 12


def leaf_kind(comparison: Comparison, match: Match) -> tuple[int, str, str]:
    """A leaf's place in the legend, its text there, and its colour."""
    sets, holders = len(comparison.labels), len(match.names)
    if comparison.has_truth:
        if match.status == "correct" and holders < sets:
            return 1, "true, missing from some sets", "#f0e442"
        return {
            "correct": (0, "correct", "#4daf7c"),
            "missing": (2, "missing", "#ffb3ab"),
            "spurious": (3, "spurious", "#a50f15"),
            "optional": (4, "optional", "#d9d9d9"),
        }[match.status]
    if holders == sets:
        return 0, "in both sets" if sets == 2 else "in every set", "white"
    if holders > 1:
        return 1, "in some sets", "#bdbdbd"
    if sets > len(_SET_COLOURS):
        return 2, "in one set", _SET_COLOURS[0]
    (number,) = match.names
    return 2 + number, f"only in {shown(comparison.labels[number])}", _SET_COLOURS[number]


def plot_tree(path: Path, comparison: Comparison, root: Node) -> None:
    depths, rows = _place(root)
    deepest = max(*depths.values(), 1)
    scale = _TREE_WIDTH / deepest
    points = {key: (_LEFT + depths[key] * scale, rows[key] * ROW) for key in rows}
    bottom = (max(rows.values()) + 1) * ROW
    by_name = {match.name: match for match in comparison.matches}
    leaves = [(by_name[n.name], *points[id(n)]) for n in root.walk() if not n.children]
    kinds = [leaf_kind(comparison, match) for match, _, _ in leaves]

    with pdf_figure(path, _LEFT + _TREE_WIDTH + 200, bottom + 2 * ROW) as figure:
        axes = canvas(figure)
        _draw_branches(axes, root, points)
        left = _LEFT + _TREE_WIDTH + 14.0
        guides = [[(x, y), (left - 6, y)] for _, x, y in leaves]
        axes.add_collection(LineCollection(guides, colors="#dddddd", linewidths=0.4))
        left = _draw_holders(axes, comparison, leaves, left)
        for (match, x, y), (_, _, colour) in zip(leaves, kinds, strict=True):
            marker, size = ("*", 10) if match.novel else ("o", 6)
            axes.plot(x, y, marker, ms=size, mfc=colour, mec=GREY, mew=0.5)
            weight = "bold" if match.novel else "normal"
            axes.text(left, y, shown(match.name), va="center_baseline", weight=weight)
        bar = max(step for step in (1, 2, 5, 10, 20) if step <= max(deepest / 3, 1))
        y = bottom + ROW / 2
        axes.plot([_LEFT, _LEFT + bar * scale], [y, y], color=GREY, linewidth=1)
        axes.text(_LEFT + bar * scale + 4, y, f"{bar} base{'s' * (bar > 1)}", va="center")
        entries = [(text, colour, "o") for _, text, colour in sorted(set(kinds))]
        if any(match.novel for match in comparison.matches):
            entries.append(("novel allele", "white", "*"))
        add_legend(axes, entries, y + ROW)


def _place(root: Node) -> tuple[dict[int, float], dict[int, float]]:
    """The depth and row of each node, by its id. A blank row sets the families apart."""
    depths, rows, row = {id(root): 0.0}, {}, 0.0
    for family in root.children:
        depths[id(family)] = 0.0
        for node in family.walk():
            depths.update({id(child): depths[id(node)] + child.length for child in node.children})
            if not node.children:
                row += 1
                rows[id(node)] = row
        row += 0.7
    for node in reversed(list(root.walk())):
        if node.children:
            rows[id(node)] = (rows[id(node.children[0])] + rows[id(node.children[-1])]) / 2
    return depths, rows


def _draw_branches(axes: Axes, root: Node, points: dict[int, tuple[float, float]]) -> None:
    lines = []
    for node in root.walk():
        x, y = points[id(node)]
        for child in node.children:
            end = points[id(child)]
            lines.append([(x, y), (x, end[1]), end])
    axes.add_collection(LineCollection(lines, colors=GREY, linewidths=0.7))
    for family in root.children:
        y = min(points[id(node)][1] for node in family.walk())
        axes.text(_LEFT - 7, y, family.name, ha="right", va="center_baseline", color=GREY)


def _draw_holders(
    axes: Axes, comparison: Comparison, leaves: list[tuple[Match, float, float]], left: float
) -> float:
    """A column of marks for each set. Gives the place where the columns end."""
    if len(comparison.labels) > _MOST_COLUMNS:
        return left
    columns = [("truth", [y for match, _, y in leaves if match.true])] * comparison.has_truth
    columns += [
        (label, [y for match, _, y in leaves if number in match.names])
        for number, label in enumerate(comparison.labels)
    ]
    for label, heights in columns:
        axes.plot([left] * len(heights), heights, "s", ms=4, color=GREY)
        axes.text(left, ROW / 4, shown(label), rotation=90, ha="center", va="bottom")
        left += _COLUMN
    return left
