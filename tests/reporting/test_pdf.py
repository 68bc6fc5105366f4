from pathlib import Path

import pytest
from reporting.support import pdf_text

from gls_airr.reporting.drawing import document as d
from gls_airr.reporting.drawing.pdf_pages import write_pdf
from gls_airr.reporting.drawing.shapes import Drawing, Label

WORDS = " ".join(f"word{i}" for i in range(3000))


def pages_of(folder: Path, *blocks: d.Block) -> list[str]:
    document = d.Document("Title", "name", "gls-airr", [d.Section("One", "one", blocks)])
    write_pdf(folder / "a.pdf", document)
    return pdf_text(folder / "a.pdf", "-layout").split("\f")[:-1]


@pytest.mark.parametrize(
    "block",
    [
        d.Paragraph(WORDS),
        d.Paragraph(WORDS, "warning"),
        d.Facts([("label", WORDS)]),
        d.Facts([("label", f"{WORDS} Иван")]),
        d.Table(["a", "b"], [["x", WORDS]]),
        d.Table(["a", "b"], [[d.Link(WORDS, "one"), "x"]]),
    ],
    ids=lambda block: type(block).__name__,
)
def test_text_longer_than_a_page_runs_on_and_none_is_lost(block: d.Block, tmp_path: Path) -> None:
    pages = pages_of(tmp_path, block)
    assert [w for w in " ".join(pages).split() if w.startswith("word")] == WORDS.split()
    assert len(pages) > 2 and f"page 2 of {len(pages)}" in pages[1]


def test_a_name_longer_than_a_page_is_cut_short_in_its_heading(tmp_path: Path) -> None:
    assert "…" in "".join(pages_of(tmp_path, d.Heading(WORDS, "long", "novel")))


def test_a_long_table_has_its_heads_on_every_page(tmp_path: Path) -> None:
    pages = pages_of(tmp_path, d.Table(["Allele", "Clones"], [["V*01", "12"]] * 200, {1}))
    assert len(pages) > 2 and all("Clones" in page for page in pages)
    assert "".join(pages).count("V*01") == 200


def test_a_drawing_taller_than_a_page_is_shrunk(tmp_path: Path) -> None:
    tall = Drawing(200, 1500).add(Label(0, 10, "top"), Label(0, 1495, "bottom"))
    assert any("top" in page and "bottom" in page for page in pages_of(tmp_path, d.Plots([tall])))
