"""What the plots share: pages measured in points, literal text, and reproducible PDF."""

import io
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

ROW = 11
GREY = "#555555"
_LONGEST_NAME = 64
# Names come from users' files, so a dollar sign must not start a formula.
_STYLE = {"text.parse_math": False, "font.size": 8, "pdf.fonttype": 42}


@contextmanager
def pdf_figure(path: Path, width: float, height: float) -> Iterator[Figure]:
    """A figure that is saved on a page just large enough for all that is drawn on it."""
    with matplotlib.style.context(_STYLE, after_reset=True), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        figure = Figure(figsize=(width / 72, height / 72))
        yield figure
        undated = {"CreationDate": None}
        # On a full disk, Matplotlib's own writer hides the cause behind an error of its own.
        pdf = io.BytesIO()
        figure.savefig(pdf, format="pdf", bbox_inches="tight", pad_inches=0.2, metadata=undated)
    path.write_bytes(pdf.getvalue())


def canvas(figure: Figure) -> Axes:
    """Axes in points from the top left corner."""
    width, height = figure.get_size_inches() * 72
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, width), ylim=(height, 0))
    axes.set_axis_off()
    return axes


def shown(name: str) -> str:
    """A name that fits on a page. The tables have it whole."""
    text = "".join(letter if letter.isprintable() else " " for letter in name)
    half = _LONGEST_NAME // 2
    return text if len(text) <= _LONGEST_NAME else f"{text[:half]}…{text[1 - half :]}"


def add_legend(axes: Axes, entries: Sequence[tuple[str, str, str]], top: float) -> None:
    """Entries of text, colour and marker, below the height `top`."""
    handles = [
        Line2D([], [], linestyle="", marker=marker, markerfacecolor=colour, markeredgecolor=GREY)
        for _, colour, marker in entries
    ]
    axes.legend(
        handles,
        [text for text, _, _ in entries],
        loc="upper left",
        bbox_to_anchor=(0, top),
        bbox_transform=axes.transData,
        frameon=False,
        ncols=2,
    )
