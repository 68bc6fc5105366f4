"""Simulated samples, made once and kept in a cache folder."""

import gzip
import random
import shutil
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from importlib import import_module
from pathlib import Path

from benchmarks.accuracy.samples import read_sequences

from .timing import measure, tool

COPIES = 10
_READS = "reads.fasta.gz"
_SEED = 1001
_MATE_LENGTH = 300


class Samples:
    def __init__(self, cache: Path) -> None:
        self._cache = cache

    def simulated(self, count: int, species: str = "human", loci: str = "IGH") -> Path:
        make = partial(_simulate, count, species, loci)
        return self._kept(f"{species}-{loci}-{count}", make) / _READS

    def copies(self, count: int) -> Path:
        """So many reads, ten of each molecule, shuffled."""
        make = partial(_copy, self.simulated(count // COPIES))
        return self._kept(f"copies-{count}", make) / _READS

    def pairs(self, count: int) -> list[Path]:
        folder = self._kept(f"pairs-{count}", partial(_sequence, self.simulated(count)))
        return sorted(folder.iterdir())

    def _kept(self, name: str, make: Callable[[Path], None]) -> Path:
        folder, unfinished = self._cache / name, self._cache / f"{name}.part"
        if not folder.exists():
            print(f"making {folder}", file=sys.stderr)
            shutil.rmtree(unfinished, ignore_errors=True)
            unfinished.mkdir(parents=True)
            # Elsewhere, since the peak memory of a later command starts from this process's.
            with ProcessPoolExecutor(1) as pool:
                pool.submit(make, unfinished).result()
            unfinished.rename(folder)
        return folder


def _simulate(count: int, species: str, loci: str, folder: Path) -> None:
    options = f"--preset high-shm --reads {count} --seed {_SEED} --species {species} --loci {loci}"
    measure(tool("simulate-repertoire"), *options.split(), "--no-truth-table", "--out-dir", folder)


def _copy(molecules: Path, folder: Path) -> None:
    reads = read_sequences(molecules) * COPIES
    random.Random(_SEED).shuffle(reads)
    with gzip.open(folder / _READS, "wt", compresslevel=1) as file:
        file.writelines(f">read{number}\n{read}\n" for number, read in enumerate(reads, 1))


def _sequence(molecules: Path, folder: Path) -> None:
    sys.path.append(str(Path(__file__).resolve().parents[2] / "tests"))
    sequencer = import_module("mates")
    sequencer.write_mates(folder, sequencer.mates(read_sequences(molecules), _MATE_LENGTH, _SEED))
