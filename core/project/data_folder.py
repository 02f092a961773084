"""The folder beside a project's copy that gets its data."""

from __future__ import annotations

import itertools
import json
import os
import shutil
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ..archive.folder import is_within
from ..storage.files import is_held

_MANIFEST = ".gktm.json"


def choose(project: Path, inputs: Collection[Path]) -> Path:
    """NAME_data, or NAME_data_2 and so on. Only what an earlier run left there is replaced."""
    suffixes = itertools.chain([""], (f"_{number}" for number in itertools.count(2)))
    folders = (project.with_name(f"{project.stem}_data{suffix}") for suffix in suffixes)
    return next(
        folder
        for folder in folders
        if not os.path.lexists(folder)
        or (_is_untouched(folder, project) and not any(is_within(path, folder) for path in inputs))
    )


class DataFolder:
    """Files are written under `staged`, which is to become `final`."""

    def __init__(self, staged: Path, final: Path) -> None:
        self.staged, self.final = staged, final
        self._taken: set[tuple[str, str]] = set()
        self._resources: dict[Path, Path] = {}
        staged.mkdir()

    @contextmanager
    def place(self, source: Path) -> Iterator[tuple[Path, Path]]:
        """A path in an empty folder to write the dataset to, and where it is after the block."""
        work, target = self.staged / ".work", self._claim("", source)
        work.mkdir()
        try:
            yield work / source.name, target
            target.parent.mkdir(exist_ok=True)
            for file in list(work.iterdir()):
                file.rename(target.with_name(file.name))
        finally:
            shutil.rmtree(work, ignore_errors=True)

    def resource(self, source: Path) -> Path:
        """Copy a picture or a form, once; returns where it will be. One that cannot be, stays."""
        if source not in self._resources:
            target = self._claim("resources", source)
            try:
                stream = source.open("rb")
            except OSError:
                return source
            target.parent.mkdir(parents=True, exist_ok=True)
            with stream, target.open("wb") as copy:
                shutil.copyfileobj(stream, copy)
            self._resources[source] = self.published(target)
        return self._resources[source]

    def published(self, path: Path) -> Path:
        return self.final / path.relative_to(self.staged)

    def seal(self, project: Path) -> None:
        """Get the files onto the disk, and note them, so that a later run knows its own."""
        for file in filter(Path.is_file, self.staged.rglob("*")):
            with suppress(PermissionError), file.open("rb+") as stream:
                os.fsync(stream.fileno())
        (self.staged / _MANIFEST).write_text(json.dumps(_state(self.staged, project)))

    def _claim(self, within: str, source: Path) -> Path:
        """A file keeps its name, which filters and layer names rely on. Namesakes get folders."""
        stem, parent = source.name.partition(".")[0].lower(), source.parent.name or "data"
        names = itertools.chain(["", parent], (f"{parent}_{n}" for n in itertools.count(2)))
        folders = (Path(within, name) for name in names)
        folder = next(f for f in folders if (str(f).lower(), stem) not in self._taken)
        self._taken.add((str(folder).lower(), stem))
        return self.staged / folder / source.name


def _state(folder: Path, project: Path) -> dict[str, object]:
    # QGIS notes a raster's statistics beside it just for showing it.
    files = [f for f in folder.rglob("*") if f.is_file() and not f.name.endswith(".aux.xml")]
    return {
        "project": project.name,
        "files": {
            file.relative_to(folder).as_posix(): [file.stat().st_size, file.stat().st_mtime_ns]
            for file in files
            if file != folder / _MANIFEST
        },
    }


def _is_untouched(folder: Path, project: Path) -> bool:
    try:
        noted = json.loads((folder / _MANIFEST).read_text())
        in_use = any(is_held(file) for file in folder.rglob("*") if file.is_file())
        return noted == _state(folder, project) and not (in_use or folder.is_symlink())
    except (OSError, ValueError):
        return False
