"""gls-airr: every tool as a subcommand."""

import sys
from collections.abc import Sequence
from importlib import import_module
from types import ModuleType

from . import cli

TOOLS = {
    "infer-germline": "reads in, genotype and report out: the whole method",
    "infer-cohort": "a sample sheet in, every subject's results and the cohort's out",
    "summarise-cohort": "check the samples and compare the subjects of finished results",
    "assign-genes": "annotate reads with V, D and J calls",
    "prune-reference": "keep the fewest V alleles that the reads surely hold",
    "collapse-clones": "keep the reads whose mutations are independent",
    "build-bins": "count mutations by position and mutation load",
    "call-alleles": "find further alleles in the mutation accumulation plots",
    "remove-templates": "drop alleles that only stood in for a new one",
    "cluster-alleles": "find alleles with indels or far from the reference",
    "refine-genotype": "weigh every allele on all clones, and give its confidence",
    "infer-haplotype": "place the alleles on their chromosomes, and find deleted genes",
    "report-genotype": "write the report and the standard exports",
    "compare-sets": "compare allele sets with each other or with the truth",
    "simulate-repertoire": "simulate reads with known alleles",
    "learn-profile": "learn a mutation profile from several subjects' results",
    "split-reads": "cut one sample into parts, to be annotated as separate jobs",
    "join-pairs": "make one read of each pair of mates",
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
        f"Find the germline V alleles that one individual carries.\n\ntools:\n{listing}",
        "gls-airr infer-germline reads.fasta.gz --out-dir results",
    )
    parser.add_argument("tool", choices=TOOLS, metavar="TOOL", help="one of the tools above")
    return cli.run(parser, lambda _: parser.error("the tool's name must come first"), words)
