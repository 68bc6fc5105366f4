"""Reads, simulated or from a file, taken through the inference in memory."""

from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path

from gls_airr.alignment.annotate import CHUNK
from gls_airr.formats.fasta import read_fasta
from gls_airr.formats.records import RecordChunk, RecordSource
from gls_airr.germline import Allele, Reference
from gls_airr.inference.clones import find_clones
from gls_airr.inference.method import paper_method
from gls_airr.inference.profile.files import read_profile
from gls_airr.inference.refine.genotyping import Model
from gls_airr.inference.sample import Sample, read_sample
from gls_airr.inference.settings import ReadOptions, Settings
from gls_airr.reference.loading import load_reference
from gls_airr.simulation import repertoire
from gls_airr.simulation.settings import SimulationSettings

from .section import Plan

METHODS = {"paper": Settings(refine=False), "default": Settings()}
LABELS = {"whole": "whole reference", "paper": "`--no-refine`", "default": "default"}
LEVELS = {"low-shm": "low SHM", "high-shm": "high SHM"}


class _InMemory(RecordSource):
    def __init__(self, sequences: Sequence[str]) -> None:
        super().__init__(())
        self.paths = ("reads in memory",)
        self._sequences = sequences

    def chunks(self, size: int) -> Iterator[RecordChunk]:
        for start in range(0, len(self._sequences), size):
            yield RecordChunk([], list(self._sequences[start : start + size]), {})


@cache
def human(*paths: Path) -> Reference:
    return load_reference("human", paths)


def model_without(plan: Plan, person: str) -> Model:
    """A figure on a person must use nothing that was learned from that person."""
    assert plan.profiles
    return Model(read_profile(plan.profiles / f"{person}.tsv"))


def read_truth(path: Path) -> dict[str, str]:
    return {entry.name: entry.sequence for entry in read_fasta(path)}


def read_sequences(path: Path) -> list[str]:
    with RecordSource([path]) as source:
        return [sequence for chunk in source.chunks(CHUNK) for sequence in chunk.sequences]


def aligned(sequences: Sequence[str], reference: Reference) -> Sample:
    return read_sample(_InMemory(sequences), reference, ReadOptions())


def aligned_file(path: Path, reference: Reference) -> Sample:
    with RecordSource([path]) as source:
        return read_sample(source, reference, ReadOptions())


def paper_set(sample: Sample, settings: Settings = METHODS["paper"]) -> tuple[Allele, ...]:
    """The IGH V set of --no-refine, without the cost of weighing its alleles."""
    repertoire = sample.repertoires["IGH"]
    return paper_method(repertoire, find_clones(repertoire, settings.clones), settings)[0]


def simulated(
    settings: SimulationSettings, with_truth: bool = False
) -> tuple[repertoire.Sample, Sample]:
    """A simulation from the bundled human set, and its reads aligned to that set."""
    simulation = repertoire.simulate(human(), settings, with_truth)
    return simulation, aligned(simulation.sequences, human())
