"""The hidden folder in which every result is built, so that it appears whole or not at all."""

from __future__ import annotations

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO, TypeVar

from ..errors import FileError, GktmError, cause_of
from ..reporting.messages import printable, quoted, tr
from ..reporting.reporter import Relay, Reporter
from . import files
from .files import cannot_write, move, partial_path, real_path, write_errors
from .long_paths import reachable, reachable_tree, without_prefix

_Self = TypeVar("_Self", bound="Workspace")


class Workspace:
    """A hidden folder beside `destination`. What is written to `path` is to become that file.

    As a context manager, it removes whatever was not published. With `make_folders`, it makes the
    folders on the way to the destination, and removes them again if they stay empty. With
    `inside`, the destination is a folder, and the hidden one lies in it.
    """

    def __init__(
        self, destination: str | Path, make_folders: bool = False, *, inside: bool = False
    ) -> None:
        self.destination = real_path(destination)
        beside = self.destination / "tree" if inside else self.destination
        self._hidden = partial_path(beside)
        self.path = reachable(self._hidden / "new" / beside.name)
        # A free name for files that are not to be published.
        self.scratch_folder = self._hidden / "scratch"
        self._backup = reachable_tree(self._hidden / "old")
        self._moves: list[tuple[Path, Path]] = []
        self._keep_backup = False
        parents = map(reachable, beside.parents if make_folders else ())
        self._made = [folder for folder in parents if not os.path.exists(folder)]
        try:
            self._hidden.mkdir(parents=make_folders)
            self.path.parent.mkdir()
        except OSError as error:
            self.discard()
            raise cannot_write(self.destination, error) from error

    def __enter__(self: _Self) -> _Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.discard()

    def explain(self, cause: object) -> FileError:
        """A write error that names the destination, and a full disk if that is why."""
        try:
            files.check_space(self._hidden)
        except OSError as error:
            cause = error
        if not isinstance(cause, OSError):
            cause = _replace_folder(str(cause), self.path.parent, self.destination.parent)
        return cannot_write(self.destination, cause)

    def undo(self) -> None:
        """Move back what was published. If a file will not move, the error says where it is."""
        self._keep_backup = self._keep_backup or bool(self._moves)
        while self._moves:
            source, target = self._moves.pop()
            try:
                move(target, source)
            except OSError as error:
                # To go on would mix old files with new ones.
                self._moves.clear()
                raise self._cannot_undo(error) from error
            self._keep_backup = bool(self._moves)

    def discard(self) -> None:
        """Remove the hidden folder, but not old files that `undo` failed to put back."""
        keep = self._keep_backup and self._backup.exists()
        shutil.rmtree(reachable_tree(self.path.parent if keep else self._hidden), True)
        with suppress(OSError):
            for folder in self._made:
                folder.rmdir()

    @contextmanager
    def _publishing(self) -> Iterator[None]:
        """Undo the moves of this block if it fails or is interrupted."""
        try:
            with write_errors(self.destination):
                yield
        except BaseException:
            self.undo()
            raise

    def _move(self, source: Path, target: Path) -> None:
        move(source, target)
        self._moves.append((source, target))

    def _cannot_undo(self, error: OSError) -> FileError:
        message = tr(
            "The run failed, and writing {path} could not be undone: {cause}.",
            path=quoted(self.destination),
            cause=cause_of(error).rstrip("."),
        )
        backup = self._backup
        if not backup.exists():
            return FileError(message)
        with suppress(OSError):  # out of the hidden folder, which looks like rubbish
            name = f"{self.destination.stem}.backup-{os.urandom(3).hex()}"
            backup = backup.rename(reachable(self.destination.with_name(name)))
        where = tr("The old files are in {path}.", path=quoted(without_prefix(backup)))
        return FileError(f"{message} {where}")


@contextmanager
def atomic_writer(path: str | Path, make_folders: bool = False) -> Iterator[BinaryIO]:
    """Give a stream whose content replaces the one file `path` if the block ends well."""
    with write_errors(path):
        if os.path.exists(path) and not (os.path.isfile(path) or os.path.isdir(path)):
            # A pipe or device must be written to, never replaced.
            with open(path, "wb") as stream:
                yield stream
            return
        target = reachable(real_path(path))
        files.check_replaceable(target)
        files.refuse_held(target)
        with Workspace(path, make_folders) as workspace:
            with workspace.path.open("xb") as stream:
                yield stream
            files.sync(workspace.path)
            if target.exists():
                shutil.copymode(target, workspace.path)
                files.refuse_held(target)
            move(workspace.path, target)


@contextmanager
def shown_as(hidden: Path, shown: Path, reporter: Reporter) -> Iterator[Reporter]:
    """Make the warnings and errors of this block name the folder `shown` in place of `hidden`."""
    try:
        yield _FolderReplacer(reporter, hidden, shown)
    except GktmError as error:
        error.args = (_replace_folder(str(error), hidden, shown),)
        raise


class _FolderReplacer(Relay):
    def __init__(self, to: Reporter, hidden: Path, shown: Path) -> None:
        super().__init__(to)
        self._hidden, self._shown = hidden, shown

    def warn(self, message: str) -> None:
        self.to.warn(_replace_folder(message, self._hidden, self._shown))


def _replace_folder(message: str, hidden: Path, shown: Path) -> str:
    for spelling in dict.fromkeys((str(hidden), without_prefix(hidden), printable(str(hidden)))):
        message = message.replace(spelling, printable(without_prefix(shown)))
    return message
