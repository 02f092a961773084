"""Build a dataset's files in a hidden folder, and move them into place only when whole."""

from __future__ import annotations

import errno
import os
import shutil
from collections.abc import Sequence
from pathlib import Path

from .errors import FileError
from .files import cannot_write, check_replaceable, partial_path, refuse_overwriting

# Files of the old dataset that would corrupt or mislabel the new one.
_STALE_ENDINGS = ("-wal", "-shm", "-journal", ".aux.xml", ".ovr", ".msk")
_STALE_SUFFIXES = {
    ".shp": (".qix", ".sbn", ".sbx", ".qpj", ".prj", ".cpg"),
    ".tif": (".tfw",),
    ".gml": (".gfs",),
}


class Staging:
    """`path` is where to write what is to become `destination`."""

    def __init__(self, destination: str) -> None:
        self.destination = Path(os.path.realpath(destination))
        self._folder = partial_path(self.destination)
        self.path = self._folder / "new" / self.destination.name
        self._moves: list[tuple[Path, Path]] = []
        try:
            check_replaceable(self.destination)
            for folder in (self._folder, self.path.parent, self._folder / "old"):
                folder.mkdir()
        except OSError as error:
            self.discard()
            raise cannot_write(self.destination, error) from error

    def explain(self, cause: object) -> FileError:
        """A write error that names the destination, and a full disk if that is why."""
        try:
            self._probe()
        except OSError as error:
            cause = error
        if not isinstance(cause, OSError):
            cause = str(cause).replace(str(self.path.parent), str(self.destination.parent))
        return cannot_write(self.destination, cause)

    def secure(self, protected: Sequence[str]) -> None:
        """Make sure that the files are on the disk and that none would replace an input."""
        try:
            # Some drivers lose their last buffer on a full disk without a word.
            self._probe()
            for file in self.path.parent.iterdir():
                for path in protected:
                    refuse_overwriting(path, self.destination.with_name(file.name))
                if file.is_file():
                    with file.open("rb+") as stream:
                        os.fsync(stream.fileno())
        except OSError as error:
            raise cannot_write(self.destination, error) from error

    def require_room(self, copies: int) -> None:
        """Refuse unless the disk could hold the staged file that many more times."""
        if shutil.disk_usage(self._folder).free < copies * self.path.stat().st_size:
            raise cannot_write(self.destination, os.strerror(errno.ENOSPC))

    def publish(self, protected: Sequence[str]) -> None:
        """Move the files into place, the main one last. `undo` takes that back."""
        destination = self.destination
        files = sorted(self.path.parent.iterdir(), key=lambda file: file == self.path)
        names = {file.name for file in files} | {destination.name + end for end in _STALE_ENDINGS}
        names |= {destination.stem + s for s in _STALE_SUFFIXES.get(destination.suffix.lower(), ())}
        names -= {Path(p).name for p in protected if Path(p).resolve().parent == destination.parent}
        try:
            for name in sorted(names, key=lambda name: name != destination.name):
                if os.path.lexists(destination.with_name(name)):
                    self._move(destination.with_name(name), self._folder / "old" / name)
            for file in files:
                self._move(file, destination.with_name(file.name))
        except OSError as error:
            self.undo()
            raise cannot_write(destination, error) from error

    def undo(self) -> None:
        while self._moves:
            source, target = self._moves.pop()
            os.replace(target, source)

    def discard(self) -> None:
        shutil.rmtree(self._folder, ignore_errors=True)

    def _move(self, source: Path, target: Path) -> None:
        os.replace(source, target)
        self._moves.append((source, target))

    def _probe(self) -> None:
        probe = self._folder / "probe"
        try:
            probe.write_bytes(bytes(1 << 16))
        finally:
            probe.unlink(missing_ok=True)
