"""Publish a dataset: all of its files replace all of the old one's, or nothing changes."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from pathlib import Path

from ..crs.wkt import read_prj
from ..errors import FileError
from ..reporting.messages import listed, quoted, tr
from . import replaced_files, sqlite
from .files import (
    cannot_write,
    check_replaceable,
    check_space,
    real_path,
    refuse_held,
    refuse_overwriting,
    same_file,
    sync,
    write_errors,
)
from .long_paths import reachable, reachable_tree
from .sidecars import prj_of
from .workspace import Workspace


def check_destination(path: str | Path) -> None:
    """Refuse, before the work is done, a file that `Staging.publish` would not replace."""
    path = reachable(real_path(path))
    _refuse_loss(path)
    for file in replaced_files.stale(path):
        refuse_held(file)


def holds_more(path: Path, names: Iterable[str]) -> FileError:
    """The error for a file that is not replaced, because it holds the tables `names`."""
    return cannot_write(
        path,
        tr(
            "all that it holds would be lost: {names}. Delete it yourself, or choose another file.",
            names=listed(map(quoted, names)),
        ),
    )


def publish_together(stagings: Sequence[Staging], protected: Sequence[str]) -> None:
    """Secure and publish all of them. If one fails, those before it are undone."""
    for staging in stagings:
        staging.secure(protected)
    with ExitStack() as published:
        for staging in stagings:
            staging.publish(protected)
            published.callback(staging.undo)
        published.pop_all()


class Staging(Workspace):
    """A workspace for one dataset: write it to `path`, then `secure` and `publish` it.

    `protected` are the run's input files, which are never replaced or removed.
    """

    def __init__(self, destination: str | Path, make_folders: bool = False) -> None:
        check_replaceable(real_path(destination))
        super().__init__(destination, make_folders)
        self._target = reachable(self.destination)

    def secure(self, protected: Sequence[str]) -> None:
        """Make sure that the files are on the disk and that none would replace an input."""
        with write_errors(self.destination):
            check_space(self._hidden)
            for file in self.path.parent.iterdir():
                target = self._target.with_name(file.name)
                for path in protected if os.path.lexists(target) else ():
                    refuse_overwriting(path, target)
            for file in filter(Path.is_file, reachable_tree(self.path.parent).rglob("*")):
                sync(file)
            self._refuse_changing_other_crs()

    def publish(self, protected: Sequence[str]) -> None:
        """Move the old files aside and the new ones into place, the main one last."""
        _refuse_loss(self._target)
        with self._publishing():
            files = sorted(self.path.parent.iterdir(), key=lambda file: file == self.path)
            targets = [self._target.with_name(file.name) for file in files]
            old = [
                file
                for file in dict.fromkeys((*replaced_files.stale(self._target), *targets))
                if os.path.lexists(file) and not any(same_file(file, path) for path in protected)
            ]
            for file in old:
                refuse_held(file)
            for file in old:
                if os.path.lexists(file):  # it may be listed in two letter cases
                    self._backup.mkdir(exist_ok=True)
                    self._move(file, self._backup / file.name)
            for file, target in zip(files, targets):
                self._move(file, target)

    def _refuse_changing_other_crs(self) -> None:
        """Refuse a .prj that another dataset would read too, as a.asc reads that of a.shp."""
        others = replaced_files.other_owners(self._target, ".prj") if prj_of(self.path) else []
        if others and read_prj(others[0]).system != read_prj(self.path).system:
            raise cannot_write(
                self.destination,
                tr(
                    "its .prj file would change the CRS of {other} too. Choose another name.",
                    other=quoted(others[0].name),
                ),
            )


def _refuse_loss(path: Path) -> None:
    """Refuse to replace a folder, a protected file, or anything that is more than one dataset."""
    check_replaceable(path)
    contents = sqlite.inspect(path) if path.suffix.lower() in sqlite.SUFFIXES else None
    if contents and not contents.is_one_layer:
        raise holds_more(path, contents.entries)
    for file in replaced_files.unrelated_files(path):
        raise cannot_write(
            path,
            tr(
                "it would replace {other}, which does not belong to it. Choose another name.",
                other=quoted(file.name),
            ),
        )
