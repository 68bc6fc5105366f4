"""The arguments of the Python interface: one path or several, or a DataFrame of reads."""

from collections.abc import Callable, Iterable, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from gls_airr.errors import UsageError
from gls_airr.formats.records import RecordSource
from gls_airr.germline import Reference
from gls_airr.pairs.source import open_reads
from gls_airr.progress import Stage

if TYPE_CHECKING:
    from pandas import DataFrame

FileName = str | PathLike[str]
FileNames = FileName | Iterable[FileName]
Reads: TypeAlias = "FileNames | DataFrame"


def paths_of(names: FileNames) -> list[Path]:
    return [Path(names)] if isinstance(names, str | PathLike) else [Path(name) for name in names]


def opened(
    reads: Reads,
    reference: Reference,
    threads: int,
    progress: Callable[[str], None] = lambda _: None,
    mates: Sequence[Sequence[int]] = (),
) -> RecordSource:
    if threads < 1:
        raise UsageError("give at least one thread")
    # Asking pandas would load it for every run.
    if hasattr(reads, "to_csv"):
        from gls_airr.formats.data_frames import FrameSource

        return FrameSource(reads)
    if not (paths := paths_of(reads)):
        raise UsageError("give at least one file of reads")
    joining = Stage(progress, "Joining", "pairs", estimated=True)
    return open_reads(paths, reference, threads, mates, progress=joining)
