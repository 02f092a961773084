"""Files that appear whole or not at all."""

from __future__ import annotations

import os
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from ..errors import FileError
from ..reporting.messages import quoted, tr

# Seconds. Virus scanners and indexers open a new file for a moment.
_PAUSES = (0.02, 0.08, 0.2, 0.5)
_IN_USE = (32, 33)  # Windows: ERROR_SHARING_VIOLATION, ERROR_LOCK_VIOLATION


def same_stat(first: os.stat_result, second: os.stat_result) -> bool:
    """Whether two are known to be one file. Some network drives give every file inode 0."""
    return first.st_ino != 0 and os.path.samestat(first, second)


def same_file(first: str | Path, second: str | Path) -> bool:
    """Whether two paths name one file, through links too, even if it is yet to be made."""
    with suppress(OSError, ValueError):
        stats = os.stat(first), os.stat(second)
        if all(stat.st_ino for stat in stats):
            return same_stat(*stats)
    return len({os.path.normcase(os.path.realpath(path)) for path in (first, second)}) == 1


def refuse_overwriting(source: str | Path, destination: str | Path) -> None:
    if same_file(source, destination):
        raise FileError(
            tr("The output {path} is the input. Choose another output.", path=quoted(destination))
        )


def cannot_read(path: object, cause: object) -> FileError:
    cause = getattr(cause, "strerror", None) or cause
    return FileError(tr("Cannot read {path}: {cause}", path=quoted(path), cause=cause))


def cannot_write(path: object, cause: object) -> FileError:
    cause = getattr(cause, "strerror", None) or cause
    return FileError(tr("Cannot write {path}: {cause}", path=quoted(path), cause=cause))


def partial_path(destination: Path) -> Path:
    """A free, hidden name beside `destination`, on the same disk, for unfinished work."""
    return destination.with_name(f".gktm-{os.urandom(6).hex()}.partial")


def check_replaceable(destination: Path) -> None:
    """Refuse a folder or a write-protected file, which a rename would not respect."""
    if destination.is_dir():
        raise cannot_write(destination, tr("it is a folder."))
    if destination.exists() and not os.access(destination, os.W_OK):
        raise cannot_write(destination, tr("it is write-protected."))


def is_held(path: Path) -> bool:
    """Whether some program has the file open in a way that forbids a rename, as on Windows."""
    try:
        os.rename(path, path)
    except OSError as error:
        return getattr(error, "winerror", None) in _IN_USE
    return False


def refuse_held(path: Path) -> None:
    for pause in _PAUSES:
        if not is_held(path):
            return
        time.sleep(pause)
    raise cannot_write(
        path,
        tr(
            "it is open in QGIS or another program. Remove its layer from the project or close "
            "that program, or choose another name."
        ),
    )


def move(source: Path, target: Path) -> None:
    """`os.replace`, which waits a moment for a file that is open."""
    for pause in _PAUSES:
        with suppress(PermissionError):
            return os.replace(source, target)
        time.sleep(pause)
    return os.replace(source, target)


@contextmanager
def atomic_writer(path: str | Path) -> Iterator[BinaryIO]:
    """A stream whose content replaces `path` only if the block ends well."""
    try:
        if os.path.exists(path) and not (os.path.isfile(path) or os.path.isdir(path)):
            # A pipe or device must be written to, never replaced.
            with open(path, "wb") as stream:
                yield stream
            return
        destination = Path(os.path.realpath(path))
        check_replaceable(destination)
        refuse_held(destination)
        partial = partial_path(destination)
        try:
            with partial.open("xb") as stream:
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            if destination.exists():
                shutil.copymode(destination, partial)
                refuse_held(destination)
            move(partial, destination)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise cannot_write(path, error) from error
