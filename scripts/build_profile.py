"""Rebuild the bundled human mutation profile from the people in the data folder.

    python scripts/build_profile.py $GLS_AIRR_DATA
    python scripts/build_profile.py $GLS_AIRR_DATA --held-out profiles

With --held-out, it writes instead a profile without each person, as <person>.tsv, for the
benchmarks. Each person's genotype is inferred with no profile, so nobody's data reach another's.
"""

import argparse
import csv
import gzip
import sys
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from threadpoolctl import threadpool_limits

from gls_airr.alignment.frames import V_WIDTH
from gls_airr.formats.records import RecordSource
from gls_airr.inference.method import genotype_sample
from gls_airr.inference.profile.files import FOLDER, write_profile
from gls_airr.inference.profile.learning import Subject, learn_profile, subject_sites
from gls_airr.inference.profile.sites import Profile, Sites, joined, sites_of
from gls_airr.inference.refine.genotyping import Model
from gls_airr.inference.sample import read_sample
from gls_airr.inference.settings import Settings
from gls_airr.reference.loading import load_reference
from gls_airr.workers import ordered_map

# The data's notes say that this library holds a second person's cells.
MIXED = ("s21/PB_uns.fasta.gz",)


def people(data: Path) -> dict[str, list[Path]]:
    files = defaultdict(list)
    with (data / "people" / "samples.tsv").open() as sheet:
        for row in csv.DictReader(sheet, delimiter="\t"):
            if row["file"] not in MIXED:
                files[row["subject_id"]].append(data / "people" / row["file"])
    return {**files, "donor3": sorted((data / "real" / "donor3").glob("*.fasta.gz"))}


def counted(_: None, paths: list[Path]) -> Subject:
    reference, settings = load_reference("human"), Settings()
    with RecordSource(paths) as source:
        sample = read_sample(source, reference, settings.reads)
    genotype = genotype_sample(sample, reference, settings, model=Model(profile=None))
    print(sample.name, file=sys.stderr)
    return subject_sites(sample, [finding.allele for finding in genotype.called], settings)


def of_known_contexts(profile: Profile) -> Profile:
    """Without the sites around novel SNPs, it holds no base that the reference lacks."""

    def keys(sites: Sites) -> list[str]:
        return [str(key) for key in zip(*(column.tolist() for column in sites[:3]), strict=True)]

    known = keys(joined([sites_of(a, V_WIDTH)[1] for a in load_reference("human").alleles]))
    sites = {key: each.where(np.isin(keys(each), known)) for key, each in profile.sites.items()}
    return replace(profile, sites=sites)


def main(argv: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--held-out", type=Path, metavar="DIR")
    parser.add_argument("--bundle", action="store_true", help="with --held-out: write both")
    parser.add_argument("--processes", type=int, default=1)
    args = parser.parse_args(argv)
    files = people(args.data)
    with threadpool_limits(1):
        counts = ordered_map(counted, None, files.values(), args.processes)
        subjects = dict(zip(files, counts, strict=True))
    if args.held_out:
        args.held_out.mkdir(parents=True, exist_ok=True)
        for person in subjects:
            others = learn_profile((s for name, s in subjects.items() if name != person), person)
            write_profile(args.held_out / f"{person}.tsv", of_known_contexts(others))
    if args.bundle or not args.held_out:
        with TemporaryDirectory() as folder:
            path = Path(folder, "human.tsv")
            write_profile(path, of_known_contexts(learn_profile(subjects.values(), "human")))
            (FOLDER / "human.tsv.gz").write_bytes(gzip.compress(path.read_bytes(), mtime=0))


if __name__ == "__main__":
    main()
