from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import pytest
from reporting.browser import Page, chromium, find_chromium
from reporting.support import unusual

MARKUP = '</title><b id="made">"x"</b> <script>document.title = 1</script> & Иван 患者'

# Text that leaves its figure, and anything that leaves the window.
CLIPPED = """[
  ...[...document.querySelectorAll('svg text')].filter(text => {
    const a = text.getBoundingClientRect(), b = text.closest('svg').getBoundingClientRect();
    return a.left < b.left - 2 || a.right > b.right + 2 || a.top < b.top - 2
      || a.bottom > b.bottom + 2;
  }),
  ...[...document.querySelectorAll('body *')].filter(
    item => item.getBoundingClientRect().right > document.documentElement.clientWidth),
].map(item => item.outerHTML.slice(0, 200))"""


@pytest.fixture(scope="module")
def page(tmp_path_factory: pytest.TempPathFactory) -> Iterator[Page]:
    if not (program := find_chromium()):
        pytest.skip("no chromium is on the PATH")
    with chromium(program, tmp_path_factory.mktemp("profile")) as opened:
        yield opened


@pytest.fixture(scope="module")
def report(tmp_path_factory: pytest.TempPathFactory) -> Path:
    first, *others = unusual().genotype.called
    called = (replace(first, allele=replace(first.allele, name=MARKUP)), *others)
    summary = {**unusual().genotype.summary, "warnings": [MARKUP]}
    case = unusual().changed(called=called, summary=summary)
    return case.report(tmp_path_factory.mktemp("report"), MARKUP) / "report.html"


def test_the_page_logs_no_error_and_makes_no_request(page: Page, report: Path) -> None:
    page.open(report, 1280)
    assert page.evaluate("document.querySelectorAll('.plots svg').length") > 30
    assert not page.seen("Log.entryAdded", "Runtime.consoleAPICalled", "Runtime.exceptionThrown")
    urls = [event["request"]["url"] for event in page.seen("Network.requestWillBeSent")]
    assert [url for url in urls if not url.startswith("data:")] == [report.as_uri()]


def test_the_browser_would_report_a_fault(page: Page, tmp_path: Path) -> None:
    (tmp_path / "faulty.html").write_text('<img src="missing.png"><svg><path d="M nan"/></svg>')
    page.open(tmp_path / "faulty.html", 1280)
    page.evaluate("1")
    assert len(page.seen("Network.requestWillBeSent")) == 2
    assert any("nan" in event["entry"]["text"] for event in page.seen("Log.entryAdded"))


def test_markup_in_names_is_shown_as_text(page: Page, report: Path) -> None:
    page.open(report, 1280)
    assert page.evaluate("document.querySelector('h1').textContent") == MARKUP
    assert page.evaluate("document.querySelector('.warning').textContent") == f"Warning: {MARKUP}"
    assert page.evaluate("document.title").startswith(MARKUP)
    assert page.evaluate("document.querySelectorAll('#made, script').length") == 0


def test_every_link_has_a_target(page: Page, report: Path) -> None:
    page.open(report, 1280)
    found = page.evaluate("[...document.links].map(link => !!document.querySelector(link.hash))")
    assert len(found) > 10 and all(found)


@pytest.mark.parametrize("width", [320, 760, 1280])
def test_nothing_is_clipped(page: Page, report: Path, width: int) -> None:
    page.open(report, width)
    page.evaluate("document.querySelectorAll('details').forEach(fold => fold.open = true)")
    assert page.evaluate(CLIPPED) == []
