"""Build a dataset's files in a hidden folder, and move them into place only when whole."""

from __future__ import annotations

import os
import shutil
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path

from ..crs.wkt import read_prj
from ..errors import FileError
from ..reporting.messages import listed, quoted, tr
from . import replaced_files, sqlite
from .files import (
    cannot_write,
    check_replaceable,
    move,
    partial_path,
    refuse_held,
    refuse_overwriting,
    same_file,
)
from .sidecars import prj_of


def check_destination(path: str | Path) -> None:
    """Refuse, before the work is done, a file that `Staging.publish` would not replace."""
    path = Path(os.path.realpath(path))
    check_replaceable(path)
    _refuse_loss(path)
    for file in replaced_files.stale(path):
        refuse_held(file)


def holds_more(path: Path, names: Iterable[str]) -> FileError:
    return cannot_write(
        path,
        tr(
            "all that it holds would be lost: {names}. Delete it yourself, or choose another file.",
            names=listed(map(quoted, names)),
        ),
    )


def _refuse_loss(path: Path) -> None:
    contents = sqlite.inspect(path) if path.suffix.lower() in sqlite.SUFFIXES else None
    if contents and not contents.is_one_layer:
        raise holds_more(path, contents.entries)
    for table in replaced_files.tables_of_their_own(path):
        raise cannot_write(
            path,
            tr(
                "it would replace {other}, which is no part of it. Choose another name.",
                other=quoted(table.name),
            ),
        )


class Staging:
    """`path` is where to write what is to become `destination`."""

    def __init__(self, destination: str | Path) -> None:
        self.destination = Path(os.path.realpath(destination))
        self._folder = partial_path(self.destination)
        self.path = self._folder / "new" / self.destination.name
        self._backup = self._folder / "old"
        self._moves: list[tuple[Path, Path]] = []
        self._keep_backup = False
        try:
            check_replaceable(self.destination)
            self._folder.mkdir()
            self.path.parent.mkdir()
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
                target = self.destination.with_name(file.name)
                for path in protected if os.path.lexists(target) else ():
                    refuse_overwriting(path, target)
                if file.is_file():
                    with file.open("rb+") as stream:
                        os.fsync(stream.fileno())
            self._refuse_relabelling()
        except OSError as error:
            raise cannot_write(self.destination, error) from error

    def publish(self, protected: Sequence[str]) -> None:
        """Move the files into place, the main one last. `undo` takes that back."""
        destination = self.destination
        check_replaceable(destination)
        _refuse_loss(destination)
        try:
            files = sorted(self.path.parent.iterdir(), key=lambda file: file == self.path)
            targets = [destination.with_name(file.name) for file in files]
            old = [
                file
                for file in dict.fromkeys((*replaced_files.stale(destination), *targets))
                if os.path.lexists(file) and not any(same_file(file, path) for path in protected)
            ]
            for file in old:
                refuse_held(file)
            for file in old:
                if os.path.lexists(file):  # it may be listed in both cases
                    self._backup.mkdir(exist_ok=True)
                    self._move(file, self._backup / file.name)
            for file, target in zip(files, targets):
                self._move(file, target)
        except OSError as error:
            self.undo()
            raise cannot_write(destination, error) from error
        except BaseException:
            self.undo()
            raise

    def undo(self) -> None:
        """If a file will not move, the old ones are kept, and the error says where."""
        self._keep_backup = self._keep_backup or bool(self._moves)
        while self._moves:
            source, target = self._moves.pop()
            try:
                move(target, source)
            except OSError as error:
                # To go on would mix old files with new ones.
                self._moves.clear()
                raise self._stuck(error) from error
            self._keep_backup = bool(self._moves)

    def discard(self) -> None:
        keep = self._keep_backup and self._backup.exists()
        shutil.rmtree(self.path.parent if keep else self._folder, ignore_errors=True)

    def _refuse_relabelling(self) -> None:
        """a.shp and a.asc share a.prj."""
        others = replaced_files.neighbours(self.destination, ".prj") if prj_of(self.path) else []
        if others and read_prj(others[0]).system != read_prj(self.path).system:
            raise cannot_write(
                self.destination,
                tr(
                    "its .prj file would change the CRS of {other} too. Choose another name.",
                    other=quoted(others[0].name),
                ),
            )

    def _stuck(self, error: OSError) -> FileError:
        message = tr(
            "The run failed, and writing {path} could not be undone: {cause}.",
            path=quoted(self.destination),
            cause=str(error.strerror or error).rstrip("."),
        )
        backup = self._backup
        if not backup.exists():
            return FileError(message)
        with suppress(OSError):  # out of the hidden folder, which looks like rubbish
            name = f"{self.destination.stem}.backup-{os.urandom(3).hex()}"
            backup = backup.rename(self.destination.with_name(name))
        return FileError(f"{message} {tr('The old files are in {path}.', path=quoted(backup))}")

    def _move(self, source: Path, target: Path) -> None:
        move(source, target)
        self._moves.append((source, target))

    def _probe(self) -> None:
        probe = self._folder / "probe"
        try:
            probe.write_bytes(bytes(1 << 16))
        finally:
            probe.unlink(missing_ok=True)
