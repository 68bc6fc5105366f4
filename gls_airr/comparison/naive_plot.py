"""The distribution of naive distances."""

from pathlib import Path

from matplotlib.ticker import MaxNLocator, NullFormatter

from gls_airr.comparison.drawing import pdf_figure
from gls_airr.comparison.naive import NaiveDistances


def plot_naive_distances(path: Path, distances: NaiveDistances) -> None:
    with pdf_figure(path, 360, 220) as figure:
        axes = figure.subplots()
        axes.bar(list(distances.reads), list(distances.reads.values()), color="#3b75af", log=True)
        axes.set(
            title=f"mean {distances.mean:.3g} over {distances.compared:,} reads",
            xlabel="Hamming distance between true and inferred naive V",
            ylabel="reads",
            xlim=(-0.7, max(*distances.reads, 5) + 0.7),
            ylim=(0.5, max(*distances.reads.values(), 5) * 2),
        )
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        # The usual labels of a log axis are formulas, which these plots do not parse.
        axes.yaxis.set_major_formatter("{x:,.0f}")
        axes.yaxis.set_minor_formatter(NullFormatter())
