"""gls-airr: every tool as a subcommand."""

import sys
from collections.abc import Sequence
from importlib import import_module
from types import ModuleType

from . import cli

TOOLS = {
    "infer-germline": "find one subject's alleles, and write a report",
    "infer-cohort": "do so for every subject of a sample sheet",
    "summarise-cohort": "check and compare subjects that are already inferred",
    "assign-genes": "annotate reads with V, D and J calls",
    "prune-reference": "choose a small set of known V alleles to start from",
    "collapse-clones": "keep the reads whose mutations are independent",
    "build-bins": "count mutations by position and mutation load",
    "call-alleles": "find further alleles from those counts",
    "remove-templates": "drop alleles that only stood in for a new one",
    "cluster-alleles": "find alleles with indels or far from the reference",
    "refine-genotype": "improve a set, and give each allele a confidence",
    "infer-haplotype": "place alleles on chromosomes, and find deleted genes",
    "report-genotype": "write the report and the standard exports",
    "compare-sets": "compare allele sets with each other or with the truth",
    "simulate-repertoire": "simulate reads with known alleles",
    "learn-profile": "learn a mutation profile from several subjects' results",
    "split-reads": "cut one sample into parts, for separate jobs",
    "join-pairs": "join R1 and R2 into one read for each pair",
}


def tool_module(name: str) -> ModuleType:
    return import_module(f".{name.replace('-', '_')}", __package__)


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    if words and words[0] in TOOLS:
        if argv is None:
            # The tool then takes the process for its own, as when it is run by its name.
            del sys.argv[1]
        return int(tool_module(words[0]).main(None if argv is None else words[1:]))
    listing = "\n".join(f"  {name:21}{job}" for name, job in TOOLS.items())
    parser = cli.new_parser(
        "gls-airr",
        f"Find the germline alleles that one individual carries.\n\ntools:\n{listing}",
        "gls-airr infer-germline reads.fasta.gz --out-dir results",
    )
    parser.add_argument("tool", choices=TOOLS, metavar="TOOL", help="one of the tools above")
    return cli.run(parser, lambda _: parser.error("the tool's name must come first"), words)
