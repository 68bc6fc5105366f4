import html
import json
import re
from dataclasses import replace
from pathlib import Path

import pytest
from reporting.support import pdf_text, plain, three_loci, unusual

from gls_airr.inference.evidence import SiteEvidence
from gls_airr.inference.findings import POSSIBLE, REJECTED
from gls_airr.inference.refine.power import smallest_share
from gls_airr.reporting.drawing.document import Document
from gls_airr.reporting.drawing.html_page import write_html
from gls_airr.reporting.evidence.sensitivity import Sensitivity
from gls_airr.reporting.report import REPORT_FILES
from gls_airr.reporting.sections.allele import MOST_CANDIDATES, MOST_POSSIBLE_PLOTTED
from gls_airr.reporting.sections.methods import methods_section
from gls_airr.reporting.sections.sites import in_words


def page_text(folder: Path) -> str:
    body = (folder / "report.html").read_text("utf-8").partition("<body>")[2]
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", body.replace("<wbr>", ""))).split())


def both_texts(folder: Path) -> tuple[str, str]:
    return page_text(folder), " ".join(pdf_text(folder / "report.pdf", "-layout").split())


def test_html_and_pdf_give_the_same_findings(tmp_path: Path) -> None:
    one, three = sorted(plain().novel(), key=lambda finding: len(finding.changes))
    case = plain().demoted(one, POSSIBLE, "too few lightly mutated clones")
    refused = replace(
        one, status=REJECTED, reason="a PCR chimera", allele=replace(one.allele, name="IGHV9-9*09")
    )
    summary = {**case.genotype.summary, "warnings": ["Add naive cells."]}
    case = case.changed(candidates=(*case.genotype.candidates, refused), summary=summary)
    for text in both_texts(case.report(tmp_path)):
        assert f"The reads show {len(case.genotype.alleles('V'))} V and 6 J alleles of IGH" in text
        assert "1 is novel" in text and "1 more is possible but unproven" in text
        assert "Warning: Add naive cells." in text
        assert f"novel {three.allele.name}" in text and f"possible {one.allele.name}" in text
        residues = ", ".join(three.aa_changes)
        assert f"{three.allele.name} called {residues} >0.99 {three.evidence.clones}" in text
        assert "Too few lightly mutated clones." in text
        assert re.search(r"IGHV9-9\*09 [\d ]+ >0.99 a PCR chimera", text)
        assert "In the input 2,500 100%" in text
        assert "doi:10.1371/journal.pcbi.1007133" in text
        assert "absent" not in text.lower()


def test_an_allele_is_shown_beside_other_people_with_its_filters(tmp_path: Path) -> None:
    one = next(finding for finding in plain().novel() if len(finding.changes) == 1)
    case = plain().demoted(one, POSSIBLE, "hypermutation")
    site = SiteEvidence(one.changes[0], 0.48, 0.021, 0.064, 24)
    fields = {"sites": (site,), "filters": ("few_clones",), "paper_method": True}
    shown = replace(case.genotype.candidates[0], masked=("1-24",), **fields)
    refused = replace(shown, status=REJECTED, paper_method=False)
    for text in both_texts(case.changed(candidates=(shown, refused)).report(tmp_path)):
        assert (
            f"{site.change} is in 48% of this subject's clones of the allele and its parent. "
            "Judging by 24 other people, hypermutation would give 2.1% at this mutation load, "
            "and up to 6.4% in 99 people of 100. This subject is above that range."
        ) in text
        assert f"{site.change} 48% 2.1%" in text
        assert "Filters few_clones (too few clones)" in text and "Filters none raised" in text
        assert "The paper's method disagrees: its set has this allele" in text
        assert "positions 1-24: not judged from the reads" in text
        assert "48% (2.1%) 0.60 lacks it hypermutation; few_clones" in text


def test_an_estimate_from_the_sample_is_not_passed_off_as_other_peoples() -> None:
    sites = [SiteEvidence("A1C", 0.2, 0.1, 0.3, 0), SiteEvidence("G9T", 0.2, 0.01, 0.05, 0)]
    assert in_words(sites).startswith("G9T is in 20%") and "sample alone" in in_words(sites)
    assert in_words(sites).endswith("above the range at 1 of the 2 changes.")
    assert in_words(sites[:1]).endswith("This subject is within that range.")


def test_genes_with_too_little_data_are_told_from_those_not_detected(tmp_path: Path) -> None:
    known = [f for f in plain().genotype.called if f.allele.segment == "J"]
    rare = replace(known[0], evidence=replace(known[0].evidence, clones=3), confidence=0.7)
    called = (*(f for f in plain().genotype.called if f not in known[:2]), rare)
    text = page_text(plain().changed(called=called).report(tmp_path))
    assert f"Too little data (1) {rare.allele.gene} Not detected" in text
    assert re.search(rf"Not detected \(\d+\) [^ ]+(, [^ ]+)*, {known[1].allele.gene} ", text)
    assert f"Confidence is under 0.95 for {rare.allele.name}." in text


def test_a_locus_with_no_allele_says_so(tmp_path: Path) -> None:
    called = tuple(f for f in three_loci().genotype.called if f.allele.locus != "IGK")
    text = page_text(three_loci().changed(called=called).report(tmp_path))
    assert "IGK This locus has too few clones to call any allele." in text
    assert "Germline IGH and IGL alleles were inferred" in text


def test_changed_options_are_named(tmp_path: Path) -> None:
    summary = json.loads(json.dumps(plain().genotype.summary))
    summary["options"]["refine"] = False
    summary["options"]["reads"]["mask_5prime"] = 25
    text = page_text(plain().changed(summary=summary).report(tmp_path))
    assert "except for --mask-5prime 25 --no-refine." in text and "then refined" not in text


@pytest.mark.parametrize(
    ("profile", "fact", "method"),
    [
        ({"name": "cohort", "trust": {"IGH": 0.8}}, "a weight of 80% in IGH", "(cohort) and"),
        ({"name": None, "trust": {}}, "Mutation profile none", "rates from the sample itself"),
        ({"name": "cohort", "trust": {"IGH": "x"}}, "profile cohort Reference", "posterior"),
        (None, "Reference alleles", "refined by likelihood"),
    ],
)
def test_the_methods_name_the_profile(
    profile: object, fact: str, method: str, tmp_path: Path
) -> None:
    summary = {**plain().genotype.summary, "profile": profile}
    section = methods_section(replace(plain().genotype, summary=summary), plain().reference, {})
    write_html(tmp_path / "report.html", Document("", "", "", [section]))
    assert fact in page_text(tmp_path) and method in page_text(tmp_path)


def test_many_candidates_are_capped(tmp_path: Path) -> None:
    case = plain().demoted(plain().novel()[0], POSSIBLE, "too few clones")
    (novel,) = case.genotype.candidates
    candidates = tuple(
        replace(novel, status=status, allele=replace(novel.allele, name=f"{novel.allele.name}x{i}"))
        for status in (POSSIBLE, REJECTED)
        for i in range(500)
    )
    text = page_text(case.changed(candidates=candidates).report(tmp_path))
    assert text.count("Spread over rearrangements") == 1 + MOST_POSSIBLE_PLOTTED
    assert f"For the other {500 - MOST_CANDIDATES}, see the candidates TSV." in text


def test_the_same_input_gives_the_same_bytes(tmp_path: Path) -> None:
    first = plain().report(tmp_path / "first", "Иван")
    unusual().report(tmp_path / "between", "Ψ 患者")
    second = plain().report(tmp_path / "second", "Иван")
    assert sorted(path.name for path in first.iterdir()) == sorted(REPORT_FILES)
    for name in REPORT_FILES:
        assert (first / name).read_bytes() == (second / name).read_bytes()
        assert str(plain().folder.parent).encode() not in (first / name).read_bytes()


@pytest.mark.parametrize("name", ["<b>&amp;(\\", "Müller Иван Ψ", "患者 한국 रोगी 🧬"])
def test_names_stay_text(name: str, tmp_path: Path) -> None:
    first, *others = plain().genotype.called
    renamed = replace(first, allele=replace(first.allele, name=f"{name}*01"))
    plain().changed(called=(renamed, *others)).report(tmp_path, name)
    germline = json.loads((tmp_path / "germline_set.airr.json").read_bytes())["GermlineSet"][0]
    assert germline["germline_set_name"] == f"{name} IGH"
    assert germline["allele_descriptions"][0]["label"] == f"{name}*01"
    assert f"\n{name}*01," in (tmp_path / "ogrdb_genotype.csv").read_text("utf-8")
    for text in both_texts(tmp_path):
        assert text.startswith(f"Immunoglobulin germline genotype {name} ")
        assert f"{name}*01" in text


def test_no_word_of_the_pdf_leaves_the_page_or_overlaps_another(tmp_path: Path) -> None:
    unusual().report(tmp_path, "a long name " * 30)
    pages = pdf_text(tmp_path / "report.pdf", "-bbox").split("<page ")[1:]
    assert len(pages) > 4
    for page in pages:
        found = re.findall(r'xMin="(.*?)" yMin="(.*?)" xMax="(.*?)" yMax="(.*?)"', page)
        words = sorted(tuple(map(float, word)) for word in found)
        for index, (left, top, right, bottom) in enumerate(words):
            assert left > 35 and right < 560 and top > 35 and bottom < 820
            for other in words[index + 1 :]:
                if other[0] > right - 1:
                    break
                assert min(bottom, other[3]) - max(top, other[1]) < 1


def test_each_gene_gets_the_smallest_share_for_its_clones() -> None:
    census = plain().census()
    shares = Sensitivity(census).shares
    assert shares == {clones: smallest_share(census.loads, clones) for clones in shares}
    assert len(shares) == 5
    unaided = Sensitivity(census, profiled=False).shares
    assert unaided == {clones: smallest_share(census.loads, clones, False) for clones in shares}
