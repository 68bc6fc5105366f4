"""D alleles and haplotypes, on GenAIRR's diploid subjects and on real people.

    python benchmarks/haplotypes.py simulated --genairr PYTHON --work DIR [--seeds 1 2 ...]
    python benchmarks/haplotypes.py people --work DIR

It needs the simulator, the scorer and the people in ../shared, and a Python with genairr==2.3.1.
DIR keeps each sample with its V and J genotype; empty it when those steps change.
"""

import argparse
import pickle
import subprocess
import sys
import time
from collections import Counter
from dataclasses import replace
from importlib import import_module
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from gls_airr.formats.records import RecordSource
from gls_airr.inference.clones import find_clones
from gls_airr.inference.d_alleles.genotyping import add_d_alleles, infer_d, personal_d_set
from gls_airr.inference.genotype import CALLED
from gls_airr.inference.genotype_tables import write_alleles
from gls_airr.inference.haplotype.phasing import infer_haplotypes
from gls_airr.inference.haplotype.placements import DELETED, write_haplotypes
from gls_airr.inference.masks.library import as_judged
from gls_airr.inference.method import genotype_sample
from gls_airr.inference.profile.files import NO_PROFILE, choose_profile
from gls_airr.inference.refine.genotyping import Model
from gls_airr.inference.repertoire import Reads, Repertoire
from gls_airr.inference.sample import read_sample
from gls_airr.inference.settings import Settings
from gls_airr.reference.loading import load_reference

HUMAN, SETTINGS = load_reference("human"), Settings()
SIMULATIONS = (("j", 0), ("d", 0), ("j", 15), ("none", 0))
TWO_ANCHORS = ("s2", "s6")
HIDDEN = ("IGHD3-10*03", "IGHD3-16*03")


def genotyped(kept, paths, profile, half=None):
    """The heavy chains of a sample, or every other one, and their genotype."""
    if not kept.exists():
        with RecordSource(paths) as source:
            sample = read_sample(source, HUMAN, SETTINGS.reads)
        reads = sample.repertoires["IGH"].reads
        if half is not None:
            reads = Reads._make(np.ascontiguousarray(array[half::2]) for array in reads)
        sample = replace(sample, repertoires={"IGH": Repertoire("IGH", HUMAN, reads)})
        model = Model(choose_profile(profile, "human"))
        genotype = genotype_sample(sample, HUMAN, SETTINGS, model=model)
        kept.write_bytes(pickle.dumps((as_judged(sample, genotype.summary["options"]), genotype)))
    return pickle.loads(kept.read_bytes())


def phased(sample, genotype):
    genotype = add_d_alleles(genotype, sample, HUMAN, SETTINGS)
    return genotype, infer_haplotypes(sample, genotype, SETTINGS.clones)[0]


def novel_d(genotype):
    return [f.allele for f in genotype.called if f.novel and f.allele.segment == "D"]


def simulated(args):
    sys.path.insert(0, str(args.shared / "tools"))
    scorer = import_module("score_haplotype")
    totals = {setting: Counter() for setting in SIMULATIONS}
    for seed in args.seeds:
        for anchor, mutations in SIMULATIONS:
            folder = args.work / f"{anchor}-{mutations}-{seed}"
            if not (folder / "truth_haplotype.tsv").exists():
                options = f"--anchor {anchor} --mutations {mutations} --seed {seed}".split()
                simulator = args.shared / "tools" / "simulate_diploid.py"
                subprocess.run([args.genairr, simulator, folder, *options], check=True)
            sample, genotype = genotyped(folder / "kept.pickle", [folder / "reads.fasta.gz"], None)
            start = time.process_time()
            genotype, haplotype = phased(sample, genotype)
            score = Counter(samples=1, seconds=round(time.process_time() - start, 1))
            write_haplotypes(folder / "haplotype.tsv", [haplotype])
            write_alleles(folder / "d_alleles.fasta", personal_d_set(HUMAN, genotype))
            score.update(scorer.score_phase(folder, folder))
            score.update(scorer.score_d(folder, folder))
            truth = {row["sequence"] for row in scorer.rows(folder / "truth_haplotype.tsv")}
            for allele in novel_d(genotype):
                score["novel_d" if allele.sequence in truth else "false_novel_d"] += 1
            print(folder.name, dict(+score), flush=True)
            totals[anchor, mutations].update(score)
    for (anchor, mutations), total in totals.items():
        print(f"--anchor {anchor} --mutations {mutations}:", dict(total))


def compared(first, second):
    """Of the alleles that both place, how many agree, under the better naming of chromosomes."""
    one, other = (
        {
            p.finding.allele.sequence: set(h.chromosomes(p.finding))
            for p in h.placements
            if p.finding
        }
        for h in (first, second)
    )
    pairs = [(sides, other[key]) for key, sides in one.items() if sides and other.get(key)]
    same = max(sum(a == {abs(n - side) for side in b} for a, b in pairs) for n in (0, 3))
    one_sided = sum(len(a) == len(b) == 1 for a, b in pairs)
    return f"{same} of {len(pairs)} agree ({one_sided} on one chromosome)"


def described(genotype, haplotype):
    placed = {p.finding for p in haplotype.placements if p.finding and p.chromosome}
    deleted = {p.gene for p in haplotype.placements if p.status == DELETED}
    return (
        f"{genotype.summary['loci']['IGH']['clones']} clones, {len(placed)} of "
        f"{len(genotype.called)} alleles placed, {len(deleted)} genes deleted, anchors "
        f"{[anchor.name for anchor in haplotype.anchors]}, "
        f"novel D {[allele.name for allele in novel_d(genotype)]}"
    )


def found_again(sample, genotype):
    """Whether the subject's HIDDEN alleles are called as novel when the reference lacks them."""
    carried = {allele.sequence for allele in genotype.alleles("D") if allele.name in HIDDEN}
    if not carried:
        return Counter()
    fewer = replace(HUMAN, alleles=tuple(a for a in HUMAN.alleles if a.name not in HIDDEN))
    whole = sample.repertoires["IGH"]
    clones = find_clones(whole, SETTINGS.clones)
    findings = infer_d(replace(whole, reference=fewer), clones, SETTINGS)
    novel = {f.allele.sequence for f in findings if f.novel and f.status == CALLED}
    return Counter(hidden=len(carried), found=len(novel & carried), other=len(novel - carried))


def people(args):
    data = args.shared / "data"
    files = {"donor3": [data / "real" / "donor3" / "naive_IGH.fasta.gz"]}
    for line in (data / "people" / "samples.tsv").read_text().splitlines()[1:]:
        name, _, file, *_ = line.split("\t")
        files.setdefault(name, []).append(data / "people" / file)
    total = Counter()
    for name, paths in files.items():
        sample, genotype = genotyped(args.work / f"{name}.pickle", paths, NO_PROFILE)
        genotype, haplotype = phased(sample, genotype)
        print(f"{name}: {described(genotype, haplotype)}", flush=True)
        if name != "donor3":
            j6 = sum(allele.gene == "IGHJ6" for allele in genotype.alleles("J")) > 1
            anchors = [anchor.name for anchor in haplotype.anchors]
            placed = {p.finding for p in haplotype.placements if p.finding and p.chromosome}
            total.update(people=1, phased=int(bool(anchors)), heterozygous_j6=int(j6))
            total.update(j6_anchor=int("IGHJ6" in anchors))
            total.update(half_placed=int(2 * len(placed) >= len(genotype.called)))
            total.update(found_again(sample, genotype))
        if name in TWO_ANCHORS:
            genes = ({allele.gene for allele in genotype.alleles(s)} for s in "JD")
            alone = [infer_haplotypes(sample, genotype, SETTINGS.clones, own)[0] for own in genes]
            print("  J anchors against D anchors:", compared(*alone))
        if name in TWO_ANCHORS or novel_d(genotype):
            halves = [
                phased(*genotyped(args.work / f"{name}-{half}.pickle", paths, NO_PROFILE, half))
                for half in (0, 1)
            ]
            print("  halves:", compared(*(h for _, h in halves)))
            print(*(f"  half: {described(*half)}" for half in halves), sep="\n")
    print(dict(total))


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("part", choices=("simulated", "people"))
    parser.add_argument("--work", type=Path, required=True)
    parser.add_argument("--shared", type=Path, default=Path(__file__).parents[2] / "shared")
    parser.add_argument("--genairr", default=sys.executable)
    parser.add_argument("--seeds", type=int, nargs="+", default=range(1, 11))
    args = parser.parse_args()
    args.work.mkdir(parents=True, exist_ok=True)
    with threadpool_limits(1):
        {"simulated": simulated, "people": people}[args.part](args)


if __name__ == "__main__":
    main()
