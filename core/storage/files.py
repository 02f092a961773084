"""Compare, move and copy single files, also where Windows or a network drive makes that hard."""

from __future__ import annotations

import os
import re
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from stat import S_ISDIR

from ..errors import DiskFull, FileError, cause_of, is_disk_full
from ..reporting.messages import quoted, tr
from .long_paths import reachable, without_prefix

# Seconds to wait between tries. Virus scanners and indexers open a new file for a moment.
_PAUSES = (0.02, 0.08, 0.2, 0.5)
_IN_USE = (32, 33)  # Windows: ERROR_SHARING_VIOLATION, ERROR_LOCK_VIOLATION
# SQLite, GDAL and its libraries tell of a full disk or quota only in words.
_NO_ROOM = re.compile(
    r"(?i)no space left|disk is full|disk full\?|disk space|not enough space|quota exceeded"
    r"|file too large|disk I/O error|I/O failure|write error"
    r"|failed writing \d+ bytes|failed to write scanline"
)


def same_stat(first: os.stat_result, second: os.stat_result) -> bool:
    """Whether two are known to be one file. Some network drives give every file inode 0."""
    return first.st_ino != 0 and os.path.samestat(first, second)


def same_file(first: str | Path, second: str | Path) -> bool:
    """Whether two paths name one file, through links too, even if it is yet to be made."""
    with suppress(OSError, ValueError):
        stats = os.stat(first), os.stat(second)
        if all(stat.st_ino for stat in stats):
            return same_stat(*stats)
    return os.path.normcase(real_path(first)) == os.path.normcase(real_path(second))


def real_path(path: str | Path) -> Path:
    """The absolute path with links followed, whether or not the file exists."""
    return Path(without_prefix(os.path.realpath(path)))


def is_within(path: Path, folder: Path) -> bool:
    """Whether `path` is `folder` or lies in it, through links too."""
    real = real_path(path)
    return any(same_file(each, folder) for each in (real, *real.parents))


def cannot_read(path: object, cause: object) -> FileError:
    """The error for a failed read. `cause` is a translated text or an OSError."""
    return FileError(
        tr("Cannot read {path}: {cause}", path=_quoted_path(path), cause=cause_of(cause))
    )


def cannot_write(path: object, cause: object) -> FileError:
    """The error for a failed write. `cause` is a translated text or an OSError."""
    words = cause_of(cause)
    kind = DiskFull if is_disk_full(cause) or _NO_ROOM.search(words) else FileError
    return kind(tr("Cannot write {path}: {cause}", path=_quoted_path(path), cause=words))


def output_is_input(path: object) -> FileError:
    """The error for an output that would replace an input."""
    path = _quoted_path(path)
    return FileError(tr("The output {path} is the input. Choose another output.", path=path))


def outputs_clash(path: object) -> FileError:
    """The error for two outputs with one path."""
    return FileError(tr("Two outputs would both be written to {path}.", path=_quoted_path(path)))


@contextmanager
def write_errors(path: object) -> Iterator[None]:
    """Turn an OSError of this block into the error of `cannot_write`."""
    try:
        yield
    except OSError as error:
        raise cannot_write(path, error) from error


def refuse_overwriting(source: str | Path, destination: str | Path) -> None:
    """Raise an error if an output is an input."""
    if same_file(source, destination):
        raise output_is_input(destination)


def partial_path(destination: Path) -> Path:
    """A free, hidden name beside `destination`, on the same disk, for unfinished work."""
    return reachable(destination.with_name(f".gktm-{os.urandom(6).hex()}.partial"))


def check_space(folder: Path) -> None:
    """Raise OSError if the disk is full. Some drivers lose their last buffer without a word."""
    probe = partial_path(folder / "probe")
    try:
        probe.write_bytes(bytes(1 << 16))
    finally:
        probe.unlink(missing_ok=True)


def check_replaceable(destination: Path) -> None:
    """Refuse a folder or a write-protected file, which a rename would not respect."""
    destination = reachable(destination)
    with write_errors(destination), suppress(FileNotFoundError, NotADirectoryError):
        # Since Python 3.14, `is_dir` would hide that the disk refuses the name.
        if S_ISDIR(destination.stat().st_mode):
            raise cannot_write(destination, tr("it is a folder."))
        if not os.access(destination, os.W_OK):
            raise cannot_write(destination, tr("it is write-protected."))


def is_held(path: Path) -> bool:
    """Whether some program has the file open in a way that forbids a rename, as on Windows."""
    try:
        os.rename(path, path)
    except OSError as error:
        return getattr(error, "winerror", None) in _IN_USE
    return False


def refuse_held(path: Path) -> None:
    """Wait a moment for a file that some program holds, and then raise an error."""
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


def move(source: str | Path, target: str | Path) -> None:
    """Rename a file or folder, replacing a file at `target`. Waits a moment if either is open."""
    _patiently(lambda: os.replace(source, target))


def remove(path: str | Path) -> None:
    """Delete a file. Waits a moment if it is open."""
    _patiently(lambda: os.unlink(path))


def sync(path: str | Path) -> None:
    """Make sure that a file's content is on the disk, unless another program has locked it."""
    with suppress(PermissionError), open(path, "rb+", buffering=0) as stream:
        os.fsync(stream.fileno())


def _quoted_path(path: object) -> str:
    """Quote a path whole, so that a hidden folder in it can still be found and replaced."""
    return quoted(without_prefix(path), limit=1000)


def _patiently(action: Callable[[], None]) -> None:
    for pause in _PAUSES:
        with suppress(PermissionError):
            return action()
        time.sleep(pause)
    return action()
