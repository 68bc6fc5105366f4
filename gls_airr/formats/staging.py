"""Outputs are written aside and moved into place only when all of them are complete."""

import errno
import os
import re
import shutil
import stat
import sys
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from gls_airr.errors import GlsAirrError, InputError, UsageError
from gls_airr.formats import unfinished
from gls_airr.formats.containers import file_meant
from gls_airr.interrupts import signals_held

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_STREAMS = {"-": 1, "/dev/stdout": 1, "/dev/stderr": 2}


@contextmanager
def staged_files(targets: Sequence[Path], inputs: Sequence[Path]) -> Iterator[list[Path]]:
    """An empty temporary file for each target, with the same name; `-` is standard output."""
    targets = [Path(target) for target in targets]
    _check_targets(targets, inputs)
    with ExitStack() as stack:
        staged: list[Path] = []
        for target in targets:
            with _writing(target):
                folder = stack.enter_context(unfinished.workspace(_staging_place(target)))
                staged.append(folder / "new" / target.name)
                staged[-1].touch()
        with _writing(", ".join(map(str, targets)), only=_NO_ROOM):
            yield list(staged)
        _commit(list(zip(staged, targets, strict=True)))


@contextmanager
def staged_directory(
    directory: Path, names: Iterable[str], inputs: Sequence[Path]
) -> Iterator[Path]:
    """A temporary folder whose files go to `directory`, where they replace all of `names`."""
    directory, names = Path(directory), list(names)
    with ExitStack() as stack:
        with _writing(directory):
            final = Path(os.path.realpath(directory))
            nearest = next(path for path in (final, *final.parents) if path.exists())
            if not nearest.is_dir():
                raise GlsAirrError(f"cannot write to {directory}: {nearest} is not a folder")
            _check_targets([directory / name for name in names], inputs)
            folder = stack.enter_context(unfinished.workspace(nearest)) / "new"
        with _writing(directory, only=_NO_ROOM):
            yield folder
        written = sorted(path.name for path in folder.iterdir())
        with _writing(directory):
            if not final.exists():
                for name in written:
                    _sync(folder / name)
                with signals_held():
                    final.parent.mkdir(parents=True, exist_ok=True)
                    folder.rename(final)
                    unfinished.note_delivery()
                return
        _check_targets([directory / name for name in written], inputs)
        _commit([(folder / name, directory / name) for name in dict.fromkeys(names + written)])


@contextmanager
def _writing(target: object, only: Sequence[int] = ()) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if isinstance(error, BrokenPipeError) or (only and error.errno not in only):
            raise
        raise GlsAirrError(f"cannot write to {target}: {error.strerror or error}") from error


def _descriptor(target: Path) -> int | None:
    """The open file that a name such as /dev/stdout stands for."""
    numbered = re.fullmatch(r"/(?:dev|proc/self)/fd/([0-9]{1,9})", str(target))
    return int(numbered[1]) if numbered else _STREAMS.get(target.as_posix())


def _is_stream(target: Path) -> bool:
    return _descriptor(target) is not None or (target.exists() and not target.is_file())


def _identity(path: Path, descriptor: int | None) -> object:
    """Equal for two names of one regular file, and None for a device or a pipe."""
    try:
        status = os.stat(path if descriptor is None else descriptor)
    except OSError:
        return os.path.realpath(path)
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None


def _check_targets(targets: Sequence[Path], inputs: Sequence[Path]) -> None:
    read = {_identity(path, 0 if str(path) == "-" else None): path for path in inputs}
    for folder in filter(os.path.isdir, inputs):
        # A folder that cannot be read is for its reader to refuse.
        with suppress(InputError):
            inside = Path(file_meant(folder))
            read[_identity(inside, None)] = inside
    seen = set()
    for target in targets:
        with _writing(target):
            descriptor = _descriptor(target)
            if descriptor is None and target.is_dir():
                raise GlsAirrError(f"cannot write to {target}: it is a folder")
            if descriptor is None and target.exists() and not os.access(target, os.W_OK):
                raise GlsAirrError(f"cannot write to {target}: it is read-only")
        if (identity := _identity(target, descriptor)) is None:
            continue
        if identity in read:
            raise UsageError(f"the output {target} would overwrite the input {read[identity]}")
        if identity in seen:
            raise UsageError(f"two outputs would go to the same file, {target}")
        seen.add(identity)


def _staging_place(target: Path) -> Path:
    parent = Path(os.path.realpath(target)).parent
    # Galaxy may grant a job its output file but not the folder around it.
    if _is_stream(target) or (target.exists() and not os.access(parent, os.W_OK)):
        return Path(tempfile.gettempdir())
    if not parent.is_dir():
        raise GlsAirrError(f"cannot write to {target}: there is no folder {target.parent}")
    return parent


def _sync(path: Path) -> None:
    """Some file systems report a full disk only now."""
    descriptor = os.open(path, os.O_RDWR if sys.platform == "win32" else os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def _commit(moves: Sequence[tuple[Path, Path]]) -> None:
    """Replace every target or none. A target with no staged file is removed."""
    files = []
    for staged, target in moves:
        with _writing(target):
            if not _is_stream(target):
                files.append((staged, target))
                if staged.exists():
                    _sync(staged)
            elif staged.exists():
                _pour(staged, target)
    with signals_held(), ExitStack() as undo:
        for staged, target in files:
            with _writing(target):
                _replace(staged, target, undo)
        undo.pop_all()
        unfinished.note_delivery()


def _pour(staged: Path, target: Path) -> None:
    descriptor = _descriptor(target)
    if sys.stdout is not None:
        sys.stdout.flush()
    # Opening /dev/stdout anew would empty a file that the shell is appending to.
    place = target if descriptor is None else os.dup(descriptor)
    with open(place, "wb") as stream, staged.open("rb") as file:
        shutil.copyfileobj(file, stream)


def _replace(staged: Path, target: Path, undo: ExitStack) -> None:
    earlier = staged.parent.with_name("old") / staged.name
    if not staged.exists():
        if os.path.lexists(target):
            target.rename(earlier)
            undo.callback(earlier.rename, target)
        return
    target = Path(os.path.realpath(target))
    if not target.exists():
        undo.callback(target.unlink, missing_ok=True)
        shutil.move(staged, target)
        return
    shutil.copymode(target, staged)
    try:
        os.link(target, earlier)
    except OSError:
        shutil.copy2(target, earlier)
    try:
        os.replace(staged, target)
        undo.callback(os.replace, earlier, target)
    except OSError as error:
        if error.errno not in (errno.EXDEV, errno.EBUSY, errno.EACCES, errno.EPERM):
            raise
        # A mounted file, or one in a folder that is not ours, can only be filled in place.
        earlier.unlink()
        shutil.copyfile(target, earlier)
        undo.callback(shutil.copyfile, earlier, target)
        shutil.copyfile(staged, target)
