"""The figures of docs/measurements.md, on the people of the public samples.

python -m benchmarks.cohorts people DIR      infer-cohort on them all, into DIR/people
python -m benchmarks.cohorts identity DIR    exchanged labels and mixtures, after `people`
python -m benchmarks.cohorts large DIR       500 mosaics of DIR/people, summarised
python -m benchmarks.cohorts resume DIR      a run that is killed half way, against a whole one
"""

import argparse
import csv
import json
import random
import shutil
import subprocess
import time
from collections import Counter, defaultdict
from pathlib import Path

from threadpoolctl import threadpool_limits

from benchmarks.data.location import DATA
from benchmarks.speed.timing import measure, tool
from gls_airr.cohort.sheet import read_sheet
from gls_airr.formats.fasta import write_fasta
from gls_airr.formats.records import RecordSource
from gls_airr.inference.fingerprints.fingerprint import fingerprint, from_json, tally
from gls_airr.inference.fingerprints.verdicts import MIXTURE, SWAP, judge_samples
from gls_airr.inference.sample import read_sample
from gls_airr.inference.settings import Settings
from gls_airr.reference.loading import load_reference

SHEET = DATA / "people" / "samples.tsv"
TABLES = ("genotype.tsv", "candidates.tsv", "haplotype.tsv")


def rows_of(path):
    with path.open(newline="") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def write_rows(path, rows):
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]), delimiter="\t")
        writer.writeheader()
        writer.writerows(rows)


def show_cost(cost):
    print(f"{cost.cpu:.0f} CPU s, {cost.wall:.0f} s in all, {cost.megabytes:,.0f} MB at most")


def show_flags(folder):
    for row in rows_of(folder / "samples.tsv"):
        if row["reason"]:
            print(*(row[key] for key in ("subject_id", "sample_id", "identity", "reason")))


def people(args):
    shutil.rmtree(out := args.work / "people", ignore_errors=True)
    show_cost(measure(tool("infer-cohort"), args.sheet, "--out-dir", out, "--threads", 2))
    show_flags(out)


def identity(args):
    entries = read_sheet(args.sheet, "human")
    saved = [json.loads(p.read_text()) for p in args.work.glob("people/.finished/samples/*.json")]
    saved = {(each["name"], each["records"]): from_json(each) for each in saved}
    prints = [
        saved[row["sample_id"], int(row["records"])]
        for row in rows_of(args.work / "people/samples.tsv")
    ]
    subjects = [entry.subject for entry in entries]
    before = judge_samples(prints, subjects)[0]
    clean = [i for i, verdict in enumerate(before) if not verdict.flagged]
    deep = [i for i in clean if prints[i].loci["IGH"].clones >= 500]
    swaps(prints, subjects, clean, deep, random.Random(args.seed), args.trials)
    naive = [i for i in deep if prints[i].loci["IGH"].median_mutations <= 1]
    for kind, guests in (("naive", naive), ("any", clean)):
        rng, found = random.Random(args.seed), Counter()
        for _ in range(args.trials):
            host = rng.choice(naive)
            count = prints[host].records // 10
            others = (i for i in guests if subjects[i] != subjects[host])
            guest = rng.choice([i for i in others if prints[i].records >= count])
            mixed = mixture(entries[host], entries[guest], count, rng, args.work)
            verdict = judge_samples([*prints[:host], mixed, *prints[host + 1 :]], subjects)[0][host]
            found["in the cohort"] += verdict.identity == MIXTURE
            found["alone"] += judge_samples([mixed], [""])[0][0].identity == MIXTURE
            found["guest named"] += verdict.guest == subjects[guest]
            found["guest misnamed"] += verdict.guest not in ("", subjects[guest])
        print(f"{args.trials} mixtures with 10% more reads from {kind} samples: {dict(found)}")


def swaps(prints, subjects, clean, deep, rng, trials):
    """By how many clean samples the two subjects have, since a label needs a witness."""
    sizes = Counter(subjects[i] for i in clean)
    pairs = defaultdict(list)
    for i in deep:
        for j in (j for j in deep if subjects[j] > subjects[i]):
            few, many = sorted(sizes[subjects[k]] for k in (i, j))
            pairs["2+ and 2+" if few > 1 else f"1 and {min(many, 3)}"].append((i, j))
    for kind, own in sorted(pairs.items()):
        found = Counter()
        for i, j in rng.sample(own, min(trials, len(own))):
            labels = list(subjects)
            labels[i], labels[j] = labels[j], labels[i]
            verdicts = judge_samples(prints, labels)[0]
            found["trials"] += 1
            found["both found, with their subjects"] += all(
                (verdicts[k].identity, verdicts[k].best_match) == (SWAP, subjects[k])
                for k in (i, j)
            )
            found["others flagged"] += sum(verdicts[k].flagged for k in clean if k not in (i, j))
        print(f"Exchanges between subjects with {kind} samples: {dict(found)}")


def records_of(entry):
    with RecordSource(entry.files[0]) as source:
        return [pair for c in source.chunks(4096) for pair in zip(c.ids, c.sequences, strict=True)]


def mixture(host, guest, count, rng, work):
    """Whole cells are added, since a library's contigs are in the order of their cells."""
    ours, theirs = records_of(host), records_of(guest)
    start = rng.randrange(len(theirs) - count + 1)
    write_fasta(path := work / "mixture.fasta", ours + theirs[start : start + count])
    with RecordSource([path]) as source:
        sample = read_sample(source, load_reference("human"), Settings().reads)
    return fingerprint("", sample.fates, tally(sample, Settings().clones))


def large(args):
    """Each subject has each gene from a real one, a novel allele, and one to three samples."""
    rng, donors = random.Random(args.seed), []
    for folder in sorted((args.work / "people/subjects").iterdir()):
        summary = json.loads((folder / "summary.json").read_text())
        if len(summary["loci"]) == 3:
            tables = {name: defaultdict(list) for name in TABLES}
            for name in TABLES:
                for row in rows_of(folder / name):
                    tables[name][row["gene"]].append(row)
            donors.append((summary, tables, folder))
    genes = sorted({gene for _, tables, _ in donors for name in TABLES for gene in tables[name]})
    shutil.rmtree(top := args.work / "mosaics", ignore_errors=True)
    summaries = {}
    for number in range(args.subjects):
        (folder := top / f"subject{number:03}").mkdir(parents=True)
        source = {gene: rng.choice(donors) for gene in genes}
        for name in TABLES:
            rows = [row for gene in genes for row in source[gene][1][name][gene]]
            write_rows(folder / name, [*rows, private(rows, rng)] if name == TABLES[0] else rows)
        summary, _, original = rng.choice(donors)
        samples = [mosaic(summary, source, i) for i in range(number % 3 + 1)]
        summaries[folder] = {**summary, "samples": samples}
        (folder / "report.html").symlink_to((original / "report.html").resolve())
    exchanged = rng.sample([each["samples"] for each in summaries.values()][2::3], 10)
    for first, second in zip(exchanged[::2], exchanged[1::2], strict=True):
        first[0], second[0] = second[0], first[0]
    for folder, summary in summaries.items():
        (folder / "summary.json").write_text(json.dumps(summary, indent=2))
    show_cost(measure(tool("summarise-cohort"), *summaries, "--out-dir", args.work / "large"))
    verdicts = Counter(row["identity"] for row in rows_of(args.work / "large/samples.tsv"))
    print(f"With {len(exchanged)} samples swapped: {dict(verdicts)}")


def private(rows, rng):
    row = rng.choice([r for r in rows if r["segment"] == "V" and r["novel"] == "F"])
    gapped = row["sequence_gapped"]
    place = rng.choice([i for i in range(300) if gapped[i] != "."])
    base = rng.choice("ACGT".replace(gapped[place], ""))
    change, gapped = (
        f"{gapped[place]}{place + 1}{base}",
        gapped[:place] + base + gapped[place + 1 :],
    )
    return row | {
        "allele": f"{row['allele']}_{change}",
        "template": row["allele"],
        "changes": change,
        "novel": "T",
        "sequence": gapped.replace(".", ""),
        "sequence_gapped": gapped,
    }


def mosaic(summary, source, number):
    markers = defaultdict(list)
    for gene, (donor, _, _) in source.items():
        sample = donor["samples"][number % len(donor["samples"])]
        if locus := sample["loci"].get(gene[:3]):
            markers[gene[:3]] += [m for m in locus["markers"].split() if m.startswith(f"{gene}*")]
    sample = summary["samples"][0]
    loci = {k: {**v, "markers": " ".join(markers[k])} for k, v in sample["loci"].items()}
    return {**sample, "name": f"visit{number + 1}", "loci": loci, "guest_odds": 0}


def resume(args):
    rows = [row for row in rows_of(args.sheet) if row["subject_id"] in args.some.split(",")]
    sheet = args.work / "some.tsv"
    write_rows(sheet, [row | {"file": args.sheet.resolve().parent / row["file"]} for row in rows])
    whole, killed = args.work / "whole", args.work / "killed"
    for folder in (whole, killed):
        shutil.rmtree(folder, ignore_errors=True)
    measure(tool("infer-cohort"), sheet, "--out-dir", whole)
    command = [tool("infer-cohort"), sheet, "--out-dir", killed, "--threads", "2"]
    # Once among the samples, and once among the subjects.
    for pattern, total in (
        (".finished/samples/*", len(rows)),
        ("subjects/*", args.some.count(",") + 1),
    ):
        with subprocess.Popen(command) as run:
            while run.poll() is None and len(list(killed.glob(pattern))) < total // 2:
                time.sleep(0.02)
            run.kill()
        print(f"Killed (exit {run.returncode}) at {len(list(killed.glob(pattern)))} of {pattern}")
    subprocess.run(command, check=True)
    first, second = (
        {p.relative_to(top): p.is_file() and p.read_bytes() for p in top.rglob("*")}
        for top in (whole, killed)
    )
    differing = [str(p) for p in first.keys() | second.keys() if first.get(p) != second.get(p)]
    print(f"Of {len(first)} files and folders, these differ: {differing}")
    raise SystemExit(bool(differing))


def main():
    commands = {each.__name__: each for each in (people, identity, large, resume)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("command", choices=commands)
    parser.add_argument("work", type=Path)
    parser.add_argument("--sheet", type=Path, default=SHEET)
    parser.add_argument("--seed", type=int, default=101)
    parser.add_argument("--trials", type=int, default=20)
    parser.add_argument("--subjects", type=int, default=500, help="for large")
    parser.add_argument("--some", default="normal3,patient6,s28,s31", help="for resume")
    args = parser.parse_args()
    args.work.mkdir(parents=True, exist_ok=True)
    with threadpool_limits(1):
        commands[args.command](args)


if __name__ == "__main__":
    main()
