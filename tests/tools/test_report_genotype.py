import json
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pytest
from gls_airr_tools import infer_germline, report_genotype, simulate_repertoire

from gls_airr.reporting.report import REPORT_FILES

Capture = pytest.CaptureFixture[str]


def infer(folder: Path, *simulation: str) -> Path:
    sample = ["--reads=1500", "--v-genes=4", "--novel-snps=3", "--novel-ratio=1"]
    sample += ["--templates=kept"]
    assert simulate_repertoire.main([*sample, *simulation, "--out-dir", str(folder)]) == 0
    assert infer_germline.main([str(folder / "reads.fasta.gz"), "--out-dir", str(folder)]) == 0
    return folder


@pytest.fixture(scope="module")
def run(tmp_path_factory: pytest.TempPathFactory) -> Path:
    return infer(tmp_path_factory.mktemp("run"))


def arguments(run: Path, out: Path, *more: str | Path) -> list[str]:
    files = "--genotype", run / "genotype.tsv", "--candidates", run / "candidates.tsv"
    return list(map(str, [run / "rearrangements.tsv.gz", *files, "--out-dir", out, *more]))


def refusal(argv: list[str], out: Path, capsys: Capture) -> str:
    capsys.readouterr()
    assert report_genotype.main(argv) == 1
    assert not out.exists()
    (message,) = capsys.readouterr().err.splitlines()
    return message


def assert_repeats(run: Path, out: Path) -> None:
    more = "--summary", run / "summary.json", "--sample-name", "reads", "--threads", "2"
    assert report_genotype.main(arguments(run, out, *more)) == 0
    for name in REPORT_FILES:
        assert (out / name).read_bytes() == (run / name).read_bytes(), name


def test_it_writes_what_infer_germline_wrote(run: Path, tmp_path: Path) -> None:
    assert_repeats(run, tmp_path)


def test_it_ignores_the_primers_that_the_inference_ignored(tmp_path: Path) -> None:
    run = infer(tmp_path / "run", "--primer-length", "24")
    assert "primer" in (run / "summary.json").read_text()
    assert_repeats(run, tmp_path / "out")


def test_without_a_summary_no_option_is_claimed(run: Path, tmp_path: Path) -> None:
    assert report_genotype.main(arguments(run, tmp_path)) == 0
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "not recorded; give" in page and "<bdi>rearrangements</bdi>" in page
    assert "defaults" not in page and "then refined" not in page


def test_other_reads_than_the_run_had_get_a_warning(
    run: Path, tmp_path: Path, capsys: Capture
) -> None:
    more = "--summary", run / "summary.json", "--productive-only"
    assert report_genotype.main(arguments(run, tmp_path, *more)) == 0
    for text in capsys.readouterr().err, (tmp_path / "report.html").read_text("utf-8"):
        assert "Warning: The genotype was inferred from 1,500 records, but" in text


def test_the_germline_set_as_reference_gives_the_same_set_and_nothing_novel(
    run: Path, tmp_path: Path
) -> None:
    again = [run / "reads.fasta.gz", "--reference", run / "germline_set.airr.json"]
    assert infer_germline.main([*map(str, again), "--out-dir", str(tmp_path)]) == 0
    for name in "v_alleles.fasta", "v_alleles_gapped.fasta", "j_alleles.fasta":
        assert (tmp_path / name).read_text() == (run / name).read_text()
    first, second = (json.loads((f / "summary.json").read_bytes()) for f in (run, tmp_path))
    assert len(first["loci"]["IGH"]["novel"]) == 1 and second["loci"]["IGH"]["novel"] == []
    assert '"file:germline_set.airr.json"' in (tmp_path / "genotype.airr.json").read_text()


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda _: "", "is not a summary JSON"),
        (lambda _: "allele\tgene\n", "is not a summary JSON"),
        (lambda _: [1], "is not a summary JSON"),
        (lambda s: json.dumps(s)[:99], "is not valid JSON"),
        (lambda s: {**s, "format_version": 7}, "has format_version 7"),
        (lambda s: {**s, "warnings": None}, "warnings must be a list"),
        (lambda s: {**s, "warnings": [3]}, "each of the warnings must be text"),
        (lambda s: {**s, "options": []}, "options.clones.junction_distance must be a number"),
        (lambda s: json.dumps(s).replace('distance": 0.15', 'distance": 9'), "must be at most 0.5"),
        (lambda s: {**s, "reference": {"species": "macaque"}}, "is for the species 'macaque'"),
    ],
)
def test_a_bad_summary(
    damage: Callable[[Any], Any], message: str, run: Path, tmp_path: Path, capsys: Capture
) -> None:
    content = damage(json.loads((run / "summary.json").read_bytes()))
    path, out = tmp_path / "bad.json", tmp_path / "out"
    path.write_text(content if isinstance(content, str) else json.dumps(content))
    said = refusal(arguments(run, out, "--summary", path), out, capsys)
    assert said.startswith(f"report-genotype: error: {path}") and message in said


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda lines: lines[:1], "holds no V allele"),
        (lambda lines: [*lines, lines[1]], "more than once"),
        (lambda lines: [line.replace("IGHV", "XV") for line in lines], "is not in the reference"),
        (lambda lines: [line.replace("IGHV", "\x1bV") for line in lines], r"line 2: '\x1bV"),
        (lambda lines: [line.replace("\tIGH\t", "\tIGK\t") for line in lines], "has no IGK read"),
    ],
)
def test_a_genotype_that_does_not_belong(
    damage: Callable[[list[str]], list[str]],
    message: str,
    run: Path,
    tmp_path: Path,
    capsys: Capture,
) -> None:
    path, out = tmp_path / "bad.tsv", tmp_path / "out"
    path.write_text("\n".join(damage((run / "genotype.tsv").read_text().splitlines())) + "\n")
    assert message in refusal(arguments(run, out, "--genotype", path), out, capsys)


def test_no_slow_library_is_imported(run: Path, tmp_path: Path) -> None:
    script = (
        "import sys; from gls_airr_tools.report_genotype import main; assert main() == 0; "
        "print(*sorted({'airr', 'matplotlib', 'pandas', 'scipy.stats'} & set(sys.modules)))"
    )
    command = [sys.executable, "-c", script, *arguments(run, tmp_path, "--sample-name", "Иван")]
    assert subprocess.run(command, capture_output=True, check=True).stdout.strip() == b""
