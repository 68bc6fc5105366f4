"""D alleles, the ends of V and J, constant regions and haplotypes: simulated, and in real people.

    python -m benchmarks.haplotypes simulated --genairr PYTHON --work DIR [--seeds 1 2 ...]
    python -m benchmarks.haplotypes ends --work DIR [--seeds 1 2 ...]
    python -m benchmarks.haplotypes people --work DIR
    python -m benchmarks.haplotypes classes --work DIR

All but `ends` need the public samples and tools, and `simulated` a Python with genairr==2.3.1.
DIR keeps each sample with its V and J genotype; delete its .pickle files when those steps change.
"""

import argparse
import gzip
import pickle
import subprocess
import sys
import time
from collections import Counter, defaultdict
from dataclasses import replace
from importlib import import_module
from itertools import product
from pathlib import Path
from zlib import crc32

import numpy as np
from Bio.SeqIO.FastaIO import SimpleFastaParser
from threadpoolctl import threadpool_limits

from benchmarks.data.location import DATA, TOOLS
from gls_airr.alignment.aligner import Aligner
from gls_airr.alignment.annotate import CHUNK
from gls_airr.alignment.constant import c_call_cells
from gls_airr.formats.fasta import write_fasta
from gls_airr.formats.records import RecordSource
from gls_airr.inference.clones import find_clones
from gls_airr.inference.d_alleles.genotyping import add_d_alleles, infer_d, personal_d_set
from gls_airr.inference.d_alleles.junctions import judged_clones
from gls_airr.inference.ends.stretches import End
from gls_airr.inference.findings import CALLED
from gls_airr.inference.genotype_tables import write_alleles
from gls_airr.inference.haplotype.calls import call_clones
from gls_airr.inference.haplotype.gene_maps import gene_map
from gls_airr.inference.haplotype.linkage import Linkage
from gls_airr.inference.haplotype.phasing import infer_haplotypes
from gls_airr.inference.haplotype.placements import DELETED, write_haplotypes
from gls_airr.inference.masks.library import as_judged
from gls_airr.inference.method import genotype_sample
from gls_airr.inference.profile.files import NO_PROFILE, choose_profile
from gls_airr.inference.refine.genotyping import Model
from gls_airr.inference.refine.parameters import Parameters
from gls_airr.inference.sample import read_sample
from gls_airr.inference.settings import Settings
from gls_airr.reference.loading import load_reference
from gls_airr.simulation.repertoire import simulate
from gls_airr.simulation.settings import preset

HUMAN, SETTINGS = load_reference("human"), Settings()
SIMULATIONS = (("j", 0), ("d", 0), ("j", 15), ("none", 0))
TWO_ANCHORS = ("s2", "s6")
HIDDEN = ("IGHD3-10*03", "IGHD3-16*03")


def read_records(path):
    """Whole headers, each with its sequence."""
    with gzip.open(path, "rt") as lines:
        return list(SimpleFastaParser(lines))


def genotyped(kept, paths, profile, half=None):
    """A sample, or half of its cells, and its V and J genotype."""
    if not kept.exists():
        if half is not None:
            records = (r for path in paths for r in read_records(path))
            chosen = [
                r for r in records if crc32(r[0].partition("_contig")[0].encode()) % 2 == half
            ]
            paths = [kept.with_suffix(".fasta")]
            write_fasta(paths[0], chosen)
        with RecordSource(paths) as source:
            sample = read_sample(source, HUMAN, SETTINGS.reads)
        model = Model(choose_profile(profile, "human"))
        genotype = genotype_sample(sample, HUMAN, SETTINGS, model=model)
        kept.write_bytes(pickle.dumps((as_judged(sample, genotype.summary["options"]), genotype)))
    return pickle.loads(kept.read_bytes())


def phased(sample, genotype):
    genotype = add_d_alleles(genotype, sample, HUMAN, SETTINGS)
    return genotype, infer_haplotypes(sample, genotype, SETTINGS.clones)[0]


def novel_d(genotype):
    return [f.allele for f in genotype.called if f.novel and f.allele.segment == "D"]


def novel_ends(findings):
    """The novel V and J alleles with a change where recombination trims."""
    ends = (
        (f, End.of(f.allele, Parameters())) for f in findings if f.novel and f.allele.kind.anchored
    )
    return [
        f
        for f, end in ends
        if {str(f.allele.positions[i]) for i in end.places} & {c[1:-1] for c in f.changes}
    ]


def ends(args):
    """Naive samples with one allele that differs in one of V's last five bases, and with none."""
    totals = defaultdict(Counter)
    for seed, kind in product(args.seeds, ("absent", "kept", "none")):
        place = 1 + seed % 5
        options = {} if kind == "none" else {"templates": kind, "novel_v_ends": str(place)}
        settings = preset(
            "low-shm",
            reads=20_000,
            seed=100 + seed,
            mutation_rate=0,
            sequencing_error=0.001,
            **options,
        )
        made, path = simulate(HUMAN, settings, with_truth=False), args.work / f"{kind}-{seed}.fasta"
        write_fasta(path, zip(made.ids, made.sequences, strict=True))
        sample, genotype = genotyped(path.with_suffix(".pickle"), [path], None)
        genotype = add_d_alleles(genotype, sample, HUMAN, SETTINGS)
        truth = (*made.genotype.v, *made.genotype.d, *made.genotype.j)
        wanted = [t.allele for t in made.genotype.v if t.novel and t.allele.core == t.template.core]
        called = {finding.allele.sequence for finding in genotype.called}
        novel = [*(f.allele for f in novel_ends(genotype.called)), *novel_d(genotype)]
        score = Counter(samples=1, found=sum(allele.sequence in called for allele in wanted))
        score.update(false=len({a.sequence for a in novel} - {t.allele.sequence for t in truth}))
        print(
            path.stem, [allele.name for allele in wanted], f"place {place}", dict(score), flush=True
        )
        totals[kind].update(score)
    for kind, total in totals.items():
        print(f"template {kind}:", dict(total))


def simulated(args):
    sys.path.insert(0, str(TOOLS))
    scorer = import_module("score_haplotype")
    totals = {setting: Counter() for setting in SIMULATIONS}
    for seed in args.seeds:
        for anchor, mutations in SIMULATIONS:
            folder = args.work / f"{anchor}-{mutations}-{seed}"
            if not (folder / "truth_haplotype.tsv").exists():
                options = f"--anchor {anchor} --mutations {mutations} --seed {seed}".split()
                simulator = TOOLS / "simulate_diploid.py"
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
            score.update(
                false_ends=sum(f.allele.sequence not in truth for f in novel_ends(genotype.called))
            )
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
    heavy = [finding for finding in genotype.called if finding.allele.locus == "IGH"]
    deleted = {p.gene for p in haplotype.placements if p.status == DELETED}
    return (
        f"{genotype.summary['loci']['IGH']['clones']} clones, {len(placed)} of "
        f"{len(heavy)} alleles placed, {len(deleted)} genes deleted, anchors "
        f"{[anchor.name for anchor in haplotype.anchors]}, "
        f"novel D {[allele.name for allele in novel_d(genotype)]}, "
        f"novel ends {[finding.allele.name for finding in novel_ends(genotype.called)]}"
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


def clones_in_phase(sample, genotype, by_j):
    """Of the clones with a heterozygous D gene and an allele that J has phased, how many agree.

    This tests a D anchor that has too few clones to place an allele by itself.
    """
    repertoire = sample.repertoires["IGH"]
    reads = judged_clones(repertoire, find_clones(repertoire, SETTINGS.clones))
    called = [finding for finding in genotype.called if finding.allele.locus == "IGH"]
    calls = call_clones(repertoire, reads, called, [], gene_map("human", "IGH"))
    sides = (by_j.chromosomes(unit.findings[0]) for unit in calls.units)
    side = np.array([*(own[0] if len(own) == 1 else 0 for own in sides), 0])
    phased_side = np.where(side[calls.of["J"]] > 0, side[calls.of["J"]], side[calls.of["V"]])
    agree = total = 0
    for pair in Linkage(calls, gene_map("human", "IGH")).heterozygous():
        if pair.segment == "D":
            told = np.isin(calls.of["D"], pair.sides) & (phased_side > 0)
            same = int(((calls.of["D"] == pair.sides[0][0]) == (phased_side == 1))[told].sum())
            agree, total = agree + max(same, int(told.sum()) - same), total + int(told.sum())
    return f"{agree} of {total}"


def classes(args):
    """c_call against the class in the headers."""
    aligner, tally = Aligner(HUMAN), Counter()
    for path in (p for name, paths in files_of(args).items() if name != "donor3" for p in paths):
        records = read_records(path)
        for start in range(0, len(records), CHUNK):
            chunk = records[start : start + CHUNK]
            alignment = aligner.align([sequence for _, sequence in chunk])
            heavy = {
                i
                for locus in alignment.loci
                if locus.locus == "IGH"
                for i in locus.reads[locus.v.found]
            }
            for i, call in enumerate(c_call_cells(alignment, "human")):
                if stated := chunk[i][0].partition(" ")[2]:
                    outcome = "agree" if call.startswith(stated) else "other" if call else "no call"
                    tally.update({outcome: 1, "with a subclass": int(len(call) > len(stated))})
                elif i in heavy:
                    tally["no class in the header, " + ("called" if call else "nor a call")] += 1
    print(dict(tally))


def files_of(args):
    files = {"donor3": [DATA / "real" / "donor3" / "naive_IGH.fasta.gz"]}
    for line in (DATA / "people" / "samples.tsv").read_text().splitlines()[1:]:
        name, _, file, *_ = line.split("\t")
        files.setdefault(name, []).append(DATA / "people" / file)
    return {name: files[name] for name in args.people or files}


def people(args):
    total = Counter()
    for name, paths in files_of(args).items():
        sample, genotype = genotyped(args.work / f"{name}.pickle", paths, NO_PROFILE)
        genotype, haplotype = phased(sample, genotype)
        print(f"{name}: {described(genotype, haplotype)}", flush=True)
        if name != "donor3":
            j6 = sum(allele.gene == "IGHJ6" for allele in genotype.alleles("J")) > 1
            anchors = [anchor.name for anchor in haplotype.anchors]
            placed = {p.finding for p in haplotype.placements if p.finding and p.chromosome}
            total.update(people=1, phased=int(bool(anchors)), heterozygous_j6=int(j6))
            total.update(j6_anchor=int("IGHJ6" in anchors))
            total.update(
                half_placed=int(
                    2 * len(placed) >= sum(f.allele.locus == "IGH" for f in genotype.called)
                )
            )
            total.update(found_again(sample, genotype))
        if name in TWO_ANCHORS:
            genes = ({allele.gene for allele in genotype.alleles(s)} for s in "JD")
            alone = [infer_haplotypes(sample, genotype, SETTINGS.clones, own)[0] for own in genes]
            print("  J anchors against D anchors:", compared(*alone))
            print("  clones whose D agrees with J:", clones_in_phase(sample, genotype, alone[0]))
        if name in TWO_ANCHORS or novel_d(genotype) or novel_ends(genotype.called):
            halves = [
                phased(*genotyped(args.work / f"{name}-{half}.pickle", paths, NO_PROFILE, half))
                for half in (0, 1)
            ]
            print("  halves:", compared(*(h for _, h in halves)))
            print(*(f"  half: {described(*half)}" for half in halves), sep="\n")
            for finding in novel_ends(genotype.called):
                own = [
                    [
                        f"{f.status} {f.confidence}"
                        for f in (*g.called, *g.candidates)
                        if f.allele == finding.allele
                    ]
                    for g, _ in halves
                ]
                print(f"  {finding.allele.name}, {finding.evidence.clones} clones; halves: {own}")
    print(dict(total))


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parts = {part.__name__: part for part in (simulated, ends, people, classes)}
    parser.add_argument("part", choices=parts)
    parser.add_argument("--work", type=Path, required=True)
    parser.add_argument("--genairr", default=sys.executable)
    parser.add_argument("--seeds", type=int, nargs="+", default=range(1, 11))
    parser.add_argument("--people", nargs="+", help="only these, in this order")
    args = parser.parse_args()
    args.work.mkdir(parents=True, exist_ok=True)
    with threadpool_limits(1):
        parts[args.part](args)


if __name__ == "__main__":
    main()
