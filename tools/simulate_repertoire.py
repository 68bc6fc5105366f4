"""simulate-repertoire: reads with known alleles."""

import argparse
from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path

from gls_airr.options import flag_name
from gls_airr.simulation.settings import PRESETS, SimulationSettings, preset

from . import cli

# The first setting under each heading of the help.
_HEADINGS = {
    "reads": "sample",
    "v_genes": "advanced: known alleles",
    "novel_snps": "novel alleles",
    "mutation_rate": "advanced: somatic hypermutation",
    "clone_size": "advanced: clones",
    "sequencing_error": "advanced: library and sequencing",
    "chromosomes": "advanced: chromosomes and junctions",
}


def build_parser() -> argparse.ArgumentParser:
    parser = cli.new_parser(
        "simulate-repertoire",
        "Simulate B or T cell receptor reads from a random genotype, and write their truth.",
        "simulate-repertoire --preset high-shm --reads 50000 --seed 1 --out-dir simulated",
    )
    parser.add_argument(
        "--out-dir", type=Path, required=True, metavar="DIR", help="folder for the outputs"
    )
    parser.add_argument(
        "--preset",
        choices=PRESETS,
        default="low-shm",
        help="the defaults of the options below (default: %(default)s)",
    )
    parser.add_argument("--no-truth-table", action="store_true", help="do not write truth.tsv.gz")
    cli.add_reference_options(parser)
    _add_settings(parser)
    return parser


def _add_settings(parser: argparse.ArgumentParser) -> None:
    """Flags that are absent from the result unless given, since the preset has their defaults."""
    for item in fields(SimulationSettings):
        if item.name in _HEADINGS:
            group = parser.add_argument_group(_HEADINGS[item.name])
        flag, meaning, kind = flag_name(item.name), item.metadata["meaning"], type(item.default)
        if kind is bool:
            group.add_argument(flag, action="store_true", default=argparse.SUPPRESS, help=meaning)
            continue
        values = {name: getattr(settings, item.name) for name, settings in PRESETS.items()}
        if len(set(values.values())) > 1:
            meaning += f" ({'; '.join(f'{name}: {value}' for name, value in values.items())})"
        elif item.default != "":
            meaning += f" (default: {item.default})"
        metavar = {int: "N", float: "X"}.get(kind, "TEXT")
        group.add_argument(
            flag, type=kind, default=argparse.SUPPRESS, metavar=metavar, help=meaning
        )


def _simulate(args: argparse.Namespace) -> None:
    given = {f.name: getattr(args, f.name) for f in fields(SimulationSettings) if f.name in args}
    settings = preset(args.preset, **given)

    from gls_airr.reference.loading import load_reference
    from gls_airr.simulation.files import write_sample
    from gls_airr.simulation.repertoire import Simulator

    simulator = Simulator(load_reference(args.species, args.reference), settings)
    write_sample(simulator, args.out_dir, not args.no_truth_table, args.reference)


def main(argv: Sequence[str] | None = None) -> int:
    return cli.run(build_parser(), _simulate, argv)
