"""The manual's commands and code run as written, and its references are whole."""

import re
import runpy
import shlex
import shutil
from functools import cache

import pytest
from gls_airr_tools.main import TOOLS, tool_module
from manual import DOCS, GUIDES, MADE_BY_CI, PAGES, RUNNERS, blocks, commands, lay_out, prose, run
from samples import ROOT, fasta, read_rows

from gls_airr import __version__
from gls_airr.alignment.rearrangements import COLUMNS
from gls_airr.inference.genotype_tables import CANDIDATE_COLUMNS, GENOTYPE_COLUMNS
from gls_airr.inference.paper.tables import BIN_COLUMNS, CALL_COLUMNS

PAGE = {page.name: page for page in PAGES}
# A guide starts with the files that the walk-through leaves, or that this other page does.
AFTER = {
    "README.md": None,
    "walkthrough.md": None,
    "profiles.md": "cohorts.md",
    "comparing-sets.md": "cohorts.md",
}
RUNS = sorted({(p.name, b.needs) for p in GUIDES for b in blocks(p) if b.language in RUNNERS})
PROGRAM = re.compile(rf"({'|'.join(TOOLS)}|gls-airr|make|pip|python3?|docker|multiqc|git|\.) .*")
RECIPES = re.findall(r"`(--[\w-]+[ =][^`]+)`", prose(PAGE["simulation.md"]))
NOVEL = {n.split()[0] for n in fasta(ROOT / "test-data" / "truth_v.fasta") if " novel" in n}


def each(pages):
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


@pytest.fixture(scope="module")
def followed(tmp_path_factory):
    """Gives the folder in which a guide was followed, and what it printed. Each runs once."""

    @cache
    def follow(name, needs):
        if needs:
            folder, _ = follow(name, "")
            return folder, run(PAGE[name], folder, needs)
        folder = tmp_path_factory.mktemp(name)
        if earlier := AFTER.get(name, "walkthrough.md"):
            shutil.copytree(follow(earlier, "")[0], folder, symlinks=True, dirs_exist_ok=True)
        else:
            lay_out(folder)
        return folder, run(PAGE[name], folder)

    return lambda name, needs="": follow(name, needs)


@each(GUIDES)
def test_a_guide_has_no_code_that_nothing_runs(page):
    for block in blocks(page):
        if block.mark == "drawing":
            assert not any(map(PROGRAM.fullmatch, commands(block))), block.code
        elif block.mark not in ("file", "output"):
            assert block.language in RUNNERS and block.mark in ("", "needs"), block.code
    text = prose(page)
    assert not re.findall(r"```|~~~|<pre|\n\n    +\S", text)
    inline = filter(PROGRAM.fullmatch, re.findall(r"`([^`]+)`", text))
    assert set(inline) <= MADE_BY_CI


@pytest.mark.parametrize(("name", "needs"), RUNS)
def test_a_guide_runs(followed, name, needs):
    _, printed = followed(name, needs)
    shown = [block.code for block in blocks(PAGE[name]) if block.mark == "output" and not needs]
    for output in shown:
        assert re.search(r"[\d,.]+".join(map(re.escape, re.split(r"[\d,.]+", output))), printed)


def test_the_walkthrough_finds_the_novel_alleles_that_it_shows(followed):
    folder, printed = followed("walkthrough.md")
    shown = PAGE["walkthrough.md"].read_text()
    assert (
        set(re.findall(r"Novel: (\S+)", printed))
        == set(re.findall(r"Novel: (\S+)", shown))
        == NOVEL
    )
    (score,) = read_rows(folder / "comparison" / "summary.tsv")
    assert (score["missing"], score["spurious"]) == ("0", "0")


@pytest.mark.parametrize(
    ("name", "made", "same"),
    [
        ("step-by-step.md", "v_alleles.fasta", "results/v_alleles.fasta"),
        ("haplotypes.md", "haplotype/haplotype.tsv", "results/haplotype.tsv"),
        ("cohorts.md", "summary/alleles.tsv", "cohort/alleles.tsv"),
    ],
)
def test_two_ways_give_the_same_file_where_a_guide_says_so(followed, name, made, same):
    folder, _ = followed(name)
    assert (folder / made).read_text() == (folder / same).read_text()


def test_the_first_animals_new_alleles_are_known_in_the_second(followed):
    folder, _ = followed("new-species.md")
    first, second = (read_rows(folder / f"animal{i}" / "genotype.tsv") for i in (1, 2))
    new = {row["allele"] for row in first if row["novel"] == "T"}
    assert new and new <= {row["allele"] for row in second if row["novel"] == "F"}


def test_the_python_examples_print_the_novel_alleles(followed):
    _, printed = followed("python.md")
    alleles, _, by_call = printed.partition("v_call")
    assert all(name in alleles for name in NOVEL) and any(name in by_call for name in NOVEL)


@pytest.mark.parametrize(
    ("needs", "table"), [("igblastn", "igblast.tsv"), ("CreateGermlines.py", "heavy_germ-pass.tsv")]
)
def test_other_programs_use_the_novel_alleles(followed, needs, table):
    folder, _ = followed("exports.md", needs)
    assert NOVEL & {row["v_call"] for row in read_rows(folder / table)}


def test_tigger_counts_the_same_mutations(followed):
    _, printed = followed("exports.md", "tigger")
    assert "TRUE" in printed and "FALSE" not in printed


def test_scirpy_finds_every_cell(followed):
    folder, printed = followed("exports.md", "scirpy")
    assert f"{len({row['cell_id'] for row in read_rows(folder / 'cells.tsv')})} cells" in printed


@pytest.mark.parametrize("options", RECIPES)
def test_the_simulators_recipes_run(options, tmp_path):
    words = [*shlex.split(options), "--reads", "20", "--out-dir", str(tmp_path)]
    assert tool_module("simulate-repertoire").main(words) == 0


@cache
def parser(tool):
    return tool_module(tool).build_parser()


@each(PAGES)
def test_every_command_of_the_suite_is_understood(page):
    """Also on the pages that are not run, and after `docker run`."""
    for line in (line for b in blocks(page) if b.language == "sh" for line in commands(b)):
        words = shlex.split(line)
        for start in [i for i, word in enumerate(words) if word in TOOLS][:1]:
            parser(words[start]).parse_args(words[start + 1 :])


@each([*GUIDES, *(PAGE[f"{name}.md"] for name in ("changelog", "files", "inputs", "references"))])
def test_every_flag_that_is_named_exists(page):
    flags = {flag for tool in TOOLS for a in parser(tool)._actions for flag in a.option_strings}
    spans = re.findall(r"`(--[^`]+)`", prose(page))
    assert set(re.findall(r"--[\w-]+", " ".join(spans))) <= flags


def test_the_command_reference_is_current():
    script = runpy.run_path(str(ROOT / "scripts" / "build_command_reference.py"))
    current = script["PAGE"].read_text(encoding="utf-8") == script["page"]()
    assert current, "run scripts/build_command_reference.py"


def test_every_column_is_described():
    spans = ("_start", "_end")
    columns = {*COLUMNS, *GENOTYPE_COLUMNS, *CANDIDATE_COLUMNS, *BIN_COLUMNS, *CALL_COLUMNS}
    text = (DOCS / "files.md").read_text()
    assert [c for c in columns if f"`{c}`" not in text and not c.endswith(spans)] == []


@each(PAGES)
def test_links_lead_to_files(page):
    links = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text())
    assert [link for link in links if not (page.parent / link).exists()] == []


def test_the_citation_has_this_version():
    assert f"\nversion: {__version__}\n" in (ROOT / "CITATION.cff").read_text()
