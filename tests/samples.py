"""Simulated samples and small helpers that the inference and tool tests share."""

import csv
import gzip
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from gls_airr.formats.records import RecordSource
from gls_airr.inference.method import genotype_sample
from gls_airr.inference.sample import read_sample
from gls_airr.inference.settings import ReadOptions, Settings
from gls_airr.reference.loading import load_reference
from gls_airr.simulation.repertoire import simulate
from gls_airr.simulation.settings import preset

ROOT = Path(__file__).parents[1]
DEMO = ROOT / "test-data" / "reads.fasta.gz"
HUMAN = load_reference("human")
ALLELES = {allele.name: allele for allele in HUMAN.alleles}


@cache
def simulated(name="low-shm", **changes):
    return simulate(HUMAN, preset(name, **{"reads": 3000, "v_genes": 8, **changes}))


def write_reads(path, sequences, ids=None):
    ids = ids or [f"read{i}" for i in range(len(sequences))]
    path.write_text("".join(f">{i}\n{s}\n" for i, s in zip(ids, sequences, strict=True)))
    return path


def write_rows(path, rows):
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]), delimiter="\t")
        writer.writeheader()
        writer.writerows(rows)
    return path


def read_rows(path):
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def fasta(path):
    records = (record.partition("\n") for record in path.read_text().split(">")[1:])
    return {name: sequence.replace("\n", "") for name, _, sequence in records}


def sample_of(sequences, ids=None, reference=HUMAN, **options):
    with TemporaryDirectory() as folder:
        path = write_reads(Path(folder) / "reads", sequences, ids)
        with RecordSource([path]) as source:
            return read_sample(source, reference, ReadOptions(**options))


def genotype_of(sequences, ids=None, reference=HUMAN, **settings):
    return genotype_sample(sample_of(sequences, ids, reference), reference, Settings(**settings))


def cores(genotype):
    return {allele.core for allele in genotype.alleles("V")}


def true_cores(simulation):
    return set(simulation.truth_v.values())


def novel_names(genotype):
    return sorted(finding.allele.name for finding in genotype.called if finding.novel)


def changed(sequence, *places):
    """The sequence with another base at each place."""
    bases = list(sequence)
    for place in places:
        bases[place] = {"A": "C", "C": "G", "G": "T", "T": "A"}[bases[place]]
    return "".join(bases)


def random_bases(rng, count):
    return "".join(rng.choices("ACGT", k=count))


def rearranged(rng, v, count, mutations=0, j="IGHJ4*02"):
    """Reads of unrelated clones, each with up to so many random mutations."""
    v = ALLELES[v].sequence if v in ALLELES else v
    return [
        changed(v, *rng.sample(range(len(v) - 11), rng.randint(0, mutations)))
        + random_bases(rng, rng.randint(15, 36))
        + ALLELES[j].sequence[rng.randint(0, 5) :]
        for _ in range(count)
    ]
