"""Each command of the first release, run with every flag that it had.

release_1/flags.json lists them with their defaults. Never regenerate it.
"""

import json
from pathlib import Path

import pytest
from gls_airr_tools.main import main
from samples import fasta

from gls_airr.options import flag_name

HERE = Path(__file__).parent
FLAGS = json.loads((HERE / "release_1/flags.json").read_text())
NOVEL = "IGHV3-73*02_C255G_G298A"

_READS = "{old}/rearrangements.tsv.gz"
_SET = "--v-set {old}/pruned.fasta"
# The flags that have no default, then a file that is written and some text that it must hold.
RUNS = {
    "infer-germline": (f"{_READS} --out-dir {{new}} --sample-name Zoe", "v_alleles.fasta", NOVEL),
    "assign-genes": (f"{_READS} --out {{new}}/out", "out", "IGHV3-73*02"),
    "prune-reference": (f"{_READS} --out {{new}}/out", "out", ">IGHV3-73*02"),
    "collapse-clones": (f"{_READS} {_SET} --out {{new}}/out", "out", "IGHV3-73*02"),
    "build-bins": (f"{_READS} {_SET} --out {{new}}/out", "out", "IGHV3-73*02"),
    "call-alleles": (
        f"{{old}}/bins.tsv.gz {_SET} --out {{new}}/out --calls {{new}}/calls",
        "calls",
        "IGHV3-73*02",
    ),
    "remove-templates": (
        "{old}/calls.tsv --v-set {old}/../release_1/called.fasta --out {new}/out",
        "out",
        NOVEL,
    ),
    "cluster-alleles": (
        f"{_READS} {_SET} --out {{new}}/out --calls {{new}}/calls",
        "out",
        ">IGHV3-73*02",
    ),
    "refine-genotype": (
        f"{_READS} {_SET} --out {{new}}/out --genotype {{new}}/genotype --candidates {{new}}/rest "
        "--gapped-out {new}/gapped --j-out {new}/j --summary {new}/summary.json",
        "gapped",
        NOVEL,
    ),
    "report-genotype": (
        f"{_READS} --genotype {{old}}/genotype.tsv --candidates {{old}}/candidates.tsv "
        "--summary {old}/summary.json --out-dir {new} --sample-name Zoe",
        "genotype.airr.json",
        "Zoe_IGH",
    ),
    "compare-sets": (
        "{old}/v_alleles.fasta --label Zoe --truth {old}/v_alleles.fasta --out-dir {new} "
        f"--true-table {_READS} --inferred-table {_READS}",
        "summary.tsv",
        "Zoe",
    ),
    "simulate-repertoire": ("--out-dir {new} --reads 50", "truth_v.fasta", ">IGHV"),
    "split-reads": (f"{_READS} --out-dir {{new}} --parts 2", "part_002.tsv.gz", ""),
}


def command(tool, folder, **values):
    """Every switch is on, and every other flag has its old default unless `values` has it."""
    line = f"{tool} {RUNS[tool][0]}" + " --reference {old}/pruned.fasta" * (
        "--reference" in FLAGS[tool]
    )
    words = [word.format(old=HERE / "format_1", new=folder) for word in line.split()]
    for flag, value in {**FLAGS[tool], **values}.items():
        if flag not in words:
            assert value is not None, f"RUNS needs {flag}"
            words.append(flag if value is False else f"{flag}={value}")
    return words


@pytest.mark.parametrize("tool", FLAGS)
def test_a_command_runs_with_all_its_flags(tool, tmp_path):
    assert main(command(tool, tmp_path)) == 0
    _, name, text = RUNS[tool]
    assert (written := (tmp_path / name).read_bytes()) and text.encode() in written


def test_every_threshold_still_reaches_the_method(tmp_path):
    numbers = {flag: v for flag, v in FLAGS["infer-germline"].items() if type(v) in (int, float)}
    del numbers["--threads"]
    changed = {flag: v + 1 if type(v) is int else 0.9 * v for flag, v in numbers.items()}
    assert main(command("infer-germline", tmp_path, **changed)) == 0
    options = json.loads((tmp_path / "summary.json").read_text())["options"]
    groups = [group for group in options.values() if isinstance(group, dict)]
    used = {flag_name(name): value for group in groups for name, value in group.items()}
    assert len(changed) > 20 and changed.items() <= used.items()
    assert options["cluster"] and not options["refine"] and fasta(tmp_path / "v_alleles.fasta")
