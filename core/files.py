"""Files that appear whole or not at all."""

from __future__ import annotations

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from .errors import FileError
from .text import quoted, tr


def same_file(first: str | Path, second: str | Path) -> bool:
    """Whether two paths name one file, through links too, even if it is yet to be made."""
    try:
        return os.path.samefile(first, second)
    except (OSError, ValueError):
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
        partial = partial_path(destination)
        try:
            with partial.open("xb") as stream:
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            if destination.exists():
                shutil.copymode(destination, partial)
            os.replace(partial, destination)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise cannot_write(path, error) from error
