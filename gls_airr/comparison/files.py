"""The AIRR tables that a comparison reads, and the folder that it writes."""

import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

from gls_airr.comparison import tables
from gls_airr.comparison.heat_map import plot_heat_map
from gls_airr.comparison.matching import Comparison
from gls_airr.comparison.naive import NaiveDistances, naive_distances, v_part
from gls_airr.comparison.naive_plot import plot_naive_distances
from gls_airr.comparison.tree import build_tree, newick
from gls_airr.comparison.tree_plot import plot_tree
from gls_airr.comparison.usage import UsageDistances
from gls_airr.errors import InputError
from gls_airr.formats.records import RecordSource
from gls_airr.formats.sources import StrPath, display_name
from gls_airr.formats.staging import staged_directory
from gls_airr.formats.tables import write_table
from gls_airr.formats.text import quoted

_TABLES = {
    "summary.tsv": tables.summary,
    "alleles.tsv": tables.alleles,
    "presence.tsv": tables.presence,
    "recurring_novel.tsv": tables.recurring_novel,
}
_NAIVE_TABLES = {
    "naive_distance.tsv": tables.naive_distance,
    "naive_summary.tsv": tables.naive_summary,
}
OUTPUTS = (
    *(*_TABLES, "pairs.tsv", "tree.nwk", "tree.pdf", "heatmap.pdf"),
    *(*_NAIVE_TABLES, "naive_distance.pdf"),
)


def read_naive_distances(true_table: StrPath, inferred_table: StrPath) -> NaiveDistances:
    true: dict[str, str] = {}
    for name, alignment in _germline_alignments(true_table):
        if name in true:
            raise InputError(display_name(true_table), f"has two reads named {quoted(name)}")
        # Millions of reads have a few dozen germlines between them.
        true[name] = sys.intern(v_part(alignment))
    distances = naive_distances(true, _germline_alignments(inferred_table))
    if not distances.compared:
        cause = f"has no aligned read with a sequence_id of {display_name(true_table)}"
        raise InputError(display_name(inferred_table), cause)
    return distances


def _germline_alignments(path: StrPath) -> Iterator[tuple[str, str]]:
    with RecordSource([path]) as source:
        if "germline_alignment" not in source.columns:
            raise InputError(display_name(path), "lacks the column germline_alignment")
        for chunk in source.chunks(4096):
            yield from zip(chunk.ids, chunk.columns["germline_alignment"], strict=True)


def write_comparison(
    directory: Path,
    comparison: Comparison,
    distances: NaiveDistances | None = None,
    inputs: Sequence[Path] = (),
    usage: UsageDistances | None = None,
) -> None:
    with staged_directory(directory, OUTPUTS, inputs) as folder:
        for name, table in _TABLES.items():
            write_table(folder / name, *table(comparison))
        write_table(folder / "pairs.tsv", *tables.pairs(comparison, usage))
        tree = build_tree(comparison.matches)
        (folder / "tree.nwk").write_bytes(newick(tree).encode("utf-8", "replace"))
        plot_tree(folder / "tree.pdf", comparison, tree)
        plot_heat_map(folder / "heatmap.pdf", comparison)
        if distances:
            for name, naive_table in _NAIVE_TABLES.items():
                write_table(folder / name, *naive_table(distances))
            plot_naive_distances(folder / "naive_distance.pdf", distances)
