import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from gls_airr_tools.main import TOOLS, main
from samples import DEMO, ROOT, fasta, read_rows, simulated, write_reads

from gls_airr import __version__


def run(line, expected=0):
    assert main(line.split()) == expected


@pytest.fixture(scope="module")
def steps(tmp_path_factory):
    folder = tmp_path_factory.mktemp("steps")
    sample = simulated(
        loci="IGH,IGK", reads=9000, v_genes=4, clone_size=1.5, novel_snps="1,2", novel_indels="-3"
    )
    write_reads(folder / "reads", sample.sequences)
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        run("assign-genes reads --out airr.tsv.gz")
        run("prune-reference airr.tsv.gz --out pruned")
        run("collapse-clones airr.tsv.gz --v-set pruned --out independent.tsv")
        run("build-bins independent.tsv --v-set pruned --out bins.tsv")
        run("call-alleles bins.tsv --v-set pruned --out called --calls calls.tsv")
        run("remove-templates calls.tsv --v-set called --out paper")
        run("cluster-alleles airr.tsv.gz --v-set paper --out clustered --calls clusters.tsv")
        run(
            "refine-genotype airr.tsv.gz --v-set clustered --out refined --j-out j "
            "--genotype genotype.tsv --candidates candidates.tsv"
        )
    return folder


@pytest.fixture
def there(steps, monkeypatch):
    monkeypatch.chdir(steps)
    return steps


def test_the_papers_steps_give_the_set_of_no_refine(there):
    run("infer-germline reads --no-refine --out-dir no-refine")
    assert fasta(there / "paper") == fasta(there / "no-refine" / "v_alleles.fasta")
    assert fasta(there / "pruned") != fasta(there / "called") != fasta(there / "paper")


def test_all_the_steps_give_the_genotype_of_the_main_command(there):
    run("infer-germline reads --cluster --out-dir whole")
    for own, theirs in (("refined", "v_alleles.fasta"), ("j", "j_alleles.fasta")):
        assert (there / own).read_text() == (there / "whole" / theirs).read_text()
    for table in ("genotype.tsv", "candidates.tsv"):
        assert (there / table).read_text() == (there / "whole" / table).read_text()
    assert any("_del" in name for name in fasta(there / "clustered"))


def test_alleles_cut_before_the_cysteine_are_not_found_again_as_clusters(there):
    cut = {name: sequence[:270] for name, sequence in fasta(there / "clustered").items()}
    write_reads(there / "cut", list(cut.values()), list(cut))
    run("cluster-alleles airr.tsv.gz --v-set cut --out cut-clustered --calls cut.tsv")
    assert fasta(there / "cut-clustered") == cut


def test_calls_give_fit_figures_and_reasons(there):
    rows = read_rows(there / "calls.tsv")
    assert all(float(row["ratio"]) >= 2.25 for row in rows if row["accepted"] == "T")
    assert {(row["accepted"], bool(row["reason"])) for row in rows} == {("T", False), ("F", True)}


def test_the_personal_set_annotates_the_reads(there):
    run("assign-genes reads --reference refined --reference j --out personal.tsv")
    calls = {row["v_call"].split(",")[0] for row in read_rows(there / "personal.tsv")}
    assert calls - {""} == set(fasta(there / "refined"))


def test_tables_survive_a_spreadsheet(there):
    for table in ("bins.tsv", "calls.tsv"):
        text = (there / table).read_text().replace(".", ",").replace("\t", ";")
        (there / f"saved_{table}").write_text(text, encoding="utf-16", newline="\r\n")
    run("call-alleles saved_bins.tsv --v-set pruned --out called2 --calls calls2")
    run("remove-templates saved_calls.tsv --v-set called2 --out paper2")
    assert fasta(there / "paper2") == fasta(there / "paper")


@pytest.mark.parametrize(
    ("line", "code", "message"),
    [
        ("assign-genes nothing --out new", 1, "nothing"),
        ("assign-genes reads --out reads", 2, "reads"),
        ("prune-reference reads --out new --min-prevalence 2", 2, "must be at most 1"),
        ("build-bins reads --v-set bins.tsv --out new", 1, "bins.tsv"),
        ("call-alleles calls.tsv --v-set pruned --out new --calls new2", 1, "calls.tsv"),
        ("call-alleles bins.tsv --v-set pruned --out new --calls new", 2, "new"),
        ("remove-templates bins.tsv --v-set called --out new", 1, "bins.tsv"),
        ("infer-germline reads --out-dir new --threads 0", 2, "whole number"),
    ],
)
def test_bad_input_gets_one_message_and_no_output(there, capsys, line, code, message):
    assert main(line.split()) == code
    error = capsys.readouterr().err
    assert message in error and error.count("\n") == 1
    assert not (there / "new").exists() and not list(there.glob(".gls*"))


def test_every_tool_is_a_console_script():
    scripts = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["scripts"]
    assert set(scripts) == {"gls-airr", *TOOLS}


@pytest.mark.parametrize("tool", TOOLS)
def test_help_has_an_example_and_loads_no_numpy(tool, capsys):
    code = (
        "import atexit, sys; from gls_airr_tools.main import main; "
        f"atexit.register(lambda: print('numpy' in sys.modules)); main(['{tool}', '--help'])"
    )
    shown = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert f"example:\n  {tool} " in shown.stdout and shown.stdout.endswith("\nFalse\n")
    with pytest.raises(SystemExit):
        main([tool, "--version"])
    assert capsys.readouterr().out == f"{tool} {__version__}\n"


def test_standard_input_to_standard_output():
    command = [sys.executable, "-c", "from gls_airr_tools.assign_genes import main; main()"]
    piped = subprocess.run(
        [*command, "-", "--out", "/dev/stdout"], input=DEMO.read_bytes(), capture_output=True
    )
    assert piped.stdout.count(b"\n") == 5001
    assert piped.stderr == b"5,000 records, 5,000 aligned.\n"


def test_a_message_holds_no_control_character(tmp_path, capsys):
    assert main(["assign-genes", str(tmp_path / "\x1b[31mé"), "--out", str(tmp_path / "o")]) == 1
    assert r"/\x1b[31mé: " in capsys.readouterr().err


def test_a_name_that_the_terminal_cannot_show_fails_no_run(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "ascii")
    command = [Path(sys.executable).with_name("infer-germline"), DEMO, "--out-dir", tmp_path / "é"]
    done = subprocess.run(command, capture_output=True)
    assert done.returncode == 0, done.stderr
    assert rb"/\xe9/report.html" in done.stdout
