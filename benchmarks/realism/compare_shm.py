"""Set the simulator's hypermutation beside that of real memory cells.

Real and simulated reads are aligned to the same V alleles by the same aligner, and each allele
gives both sides the same number of reads, so that they have the same sampling noise.
"""

import argparse
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from gls_airr.alignment.aligner import Aligner
from gls_airr.alignment.frames import CORE, framed
from gls_airr.bases import Codes, Floats, Ints, differ
from gls_airr.formats.records import RecordSource
from gls_airr.germline import Allele, Reference
from gls_airr.reference.loading import load_reference, read_v_set
from gls_airr.simulation.repertoire import simulate
from gls_airr.simulation.settings import preset

MIN_READS = 100
LIGHT_LOAD = 10
COLOURS = {"real": "#222222", "simulated": "#d55e00"}


@dataclass(frozen=True)
class AlleleReads:
    allele: Allele
    rows: Codes
    net_gaps: Ints

    def head(self, count: int) -> "AlleleReads":
        return AlleleReads(self.allele, self.rows[:count], self.net_gaps[:count])

    @property
    def germline(self) -> Codes:
        return framed(self.allele)[CORE - len(self.allele.core) : CORE]

    @property
    def mutated(self) -> Any:
        return differ(self.rows, self.germline)

    def commonest_change(self, most_mutations: int = CORE) -> Floats:
        """For each site, the share of reads with its commonest change."""
        chosen = self.mutated.sum(axis=1) <= most_mutations
        shares = [((self.rows == base) & self.mutated)[chosen].mean(axis=0) for base in range(4)]
        return np.asarray(np.max(shares, axis=0))


def align(sequences: Sequence[str], reference: Reference) -> dict[str, AlleleReads]:
    aligner = Aligner(reference)
    parts = defaultdict(list)
    for start in range(0, len(sequences), 4096):
        for locus in aligner.align(sequences[start : start + 4096]).loci:
            for number, allele in enumerate(locus.v_frame.alleles):
                mine = locus.v.found & (locus.v.calls.best == number)
                rows = locus.v.rows[mine, CORE - len(allele.core) : CORE]
                parts[allele].append((rows, locus.v.net_gap[mine]))
    return {
        allele.name: AlleleReads(allele, *map(np.concatenate, zip(*pieces, strict=True)))
        for allele, pieces in parts.items()
    }


def loads(side: list[AlleleReads]) -> Ints:
    return np.concatenate([reads.mutated.sum(axis=1) for reads in side])


def site_rates(side: list[AlleleReads]) -> Floats:
    return np.concatenate([reads.mutated.mean(axis=0) for reads in side])


def figures(side: list[AlleleReads]) -> dict[str, str]:
    load, rates = loads(side), np.sort(site_rates(side))
    changes = np.concatenate([reads.commonest_change() for reads in side])
    light = [r for r in side if (r.mutated.sum(axis=1) <= LIGHT_LOAD).sum() >= 20]
    early = np.concatenate([reads.commonest_change(LIGHT_LOAD) for reads in light])
    transitions = sum(((r.rows ^ r.germline) == 2).sum() for r in side)
    pairs = sum((r.mutated[:, 1:] & r.mutated[:, :-1]).sum() for r in side)
    indels = np.concatenate([reads.net_gaps for reads in side]) != 0
    percentiles = np.percentile(load, [5, 25, 50, 75, 95])
    return {
        "mutations a read: mean": f"{load.mean():.1f}",
        "5th, 25th, 50th, 75th, 95th percentile": ", ".join(f"{p:.0f}" for p in percentiles),
        "coefficient of variation": f"{load.std() / load.mean():.2f}",
        "reads with at most 2 mutations": f"{(load <= 2).mean():.1%}",
        "site rate: median": f"{np.median(rates):.1%}",
        "site rate: 99th percentile": f"{np.percentile(rates, 99):.1%}",
        "mutations in the hottest tenth of sites": (
            f"{rates[-len(rates) // 10 :].sum() / rates.sum():.1%}"
        ),
        "changes in over 25% of reads, an allele": f"{(changes > 0.25).sum() / len(side):.1f}",
        f"the same, in reads with at most {LIGHT_LOAD} mutations": (
            f"{(early > 0.25).sum() / len(light):.1f}"
        ),
        "transitions": f"{transitions / load.sum():.1%}",
        "mutations whose next base is mutated too": f"{pairs / load.sum():.1%}",
        "reads with an indel in V": f"{indels.mean():.1%}",
    }


def plot(sides: dict[str, list[AlleleReads]], path: Path) -> None:
    figure = Figure(figsize=(9, 6), layout="constrained")
    axes = figure.subplot_mosaic([["load", "rank"], ["gene", "gene"]])
    for (name, side), sign in zip(sides.items(), (1, -1), strict=True):
        style: dict[str, Any] = {"color": COLOURS[name], "label": name}
        axes["load"].hist(loads(side), range(0, 72, 2), density=True, histtype="step", **style)
        rates = np.sort(site_rates(side))[::-1]
        axes["rank"].plot(np.arange(1, len(rates) + 1) / len(rates), rates, **style)
        top = max(side, key=lambda reads: len(reads.rows))
        positions = top.allele.positions[: len(top.germline)]
        axes["gene"].bar(positions, sign * top.mutated.mean(axis=0), width=1, **style)
    axes["load"].set(xlabel="mutations in V", ylabel="density of reads")
    axes["load"].legend(frameon=False)
    axes["rank"].set(xlabel="share of sites, hottest first", ylabel="reads mutated", xscale="log")
    axes["gene"].set(xlabel=f"IMGT position in {top.allele.name}", ylabel="reads mutated")
    axes["gene"].yaxis.set_major_formatter(lambda value, _: f"{abs(value):.1f}")
    figure.savefig(path, dpi=100)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("reads", type=Path, help="human IGH reads of memory cells")
    parser.add_argument("alleles", type=Path, help="FASTA of that person's V alleles")
    parser.add_argument("--plot", type=Path, help="PNG to write")
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()

    bundled = load_reference("human")
    d_and_j = (*bundled.select("D", "IGH"), *bundled.select("J", "IGH"))
    personal = Reference((*read_v_set(args.alleles, bundled), *d_and_j))
    with RecordSource([args.reads]) as source:
        reads = [read for chunk in source.chunks(4096) for read in chunk.sequences]
    real = {n: r for n, r in align(reads, personal).items() if len(r.rows) >= MIN_READS}

    settings = preset(
        "high-shm",
        seed=args.seed,
        reads=len(real) * max(len(r.rows) for r in real.values()) * 3 // 2,
        v_names=",".join(real),
        v_alleles_per_gene=2,
        min_prevalence_ratio=1,
        novel_snps="none",
    )
    settings = replace(settings, mutation_rate=float(site_rates(list(real.values())).mean()))
    simulated = align(simulate(personal, settings, with_truth=False).sequences, personal)
    counts = {name: min(len(r.rows), len(simulated[name].rows)) for name, r in real.items()}
    sides = {
        side: [aligned[name].head(count) for name, count in counts.items() if count >= MIN_READS]
        for side, aligned in (("real", real), ("simulated", simulated))
    }

    columns = [figures(side) for side in sides.values()]
    print(f"{len(sides['real'])} alleles, {len(loads(sides['real']))} reads a side")
    print(f"--mutation-rate {settings.mutation_rate:.3f}\n\n| | real | simulated |\n|---|---|---|")
    for name in columns[0]:
        print(f"| {name} | {columns[0][name]} | {columns[1][name]} |")
    correlation = np.corrcoef(site_rates(sides["real"]), site_rates(sides["simulated"]))[0, 1]
    print(f"\ncorrelation of site rates: {correlation:.2f}")
    if args.plot:
        plot(sides, args.plot)


if __name__ == "__main__":
    main()
