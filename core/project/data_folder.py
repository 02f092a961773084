"""The folder beside a project's copy that gets its data."""

from __future__ import annotations

import itertools
import json
import os
import shutil
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path

from ..storage.files import is_held, is_within
from ..storage.long_paths import reachable, reachable_tree
from ..storage.staged_tree import Scratch
from ..storage.workspace import Workspace

_MANIFEST = ".gktm.json"


def choose_path(project: Path, inputs: Collection[Path]) -> Path:
    """Choose NAME_data, or NAME_data_2 and so on. Only what an earlier run left is replaced."""
    suffixes = itertools.chain([""], (f"_{number}" for number in itertools.count(2)))
    folders = (project.with_name(f"{project.stem}_data{suffix}") for suffix in suffixes)
    return next(
        folder
        for folder in folders
        if not os.path.lexists(reachable(folder))
        or (
            _is_untouched(reachable_tree(folder), project)
            and not any(is_within(path, folder) for path in inputs)
        )
    )


class DataFolder:
    """The data of a project's copy. It is written under `staged`, and published as `final`."""

    def __init__(self, workspace: Workspace, final: Path) -> None:
        self.staged, self.final = workspace.path.with_name(final.name), final
        self._scratch = Scratch(workspace.scratch_folder)
        self._taken: set[tuple[str, str]] = set()
        self._resources: dict[Path, Path] = {}
        reachable(self.staged).mkdir()

    @contextmanager
    def place(self, source: Path) -> Iterator[tuple[Path, Path]]:
        """Give a path in an empty folder to write a dataset to, and its path after the block."""
        target = self._claim("", source)
        with self._scratch.path_for(source.name) as path:
            yield path, target
            target.parent.mkdir(exist_ok=True)
            self._scratch.move_to(target.parent)

    def resource(self, source: Path) -> Path:
        """Copy a picture or a form once, and return its final path; its old one on failure."""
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
        """Where a staged file will be once the project is published."""
        return self.final / reachable_tree(path).relative_to(reachable_tree(self.staged))

    def write_manifest(self, project: Path) -> None:
        """Note the files with their sizes and times, so that a later run knows its own."""
        staged = reachable_tree(self.staged)
        (staged / _MANIFEST).write_text(json.dumps(_state(staged, project)))

    def _claim(self, within: str, source: Path) -> Path:
        """Choose a file's place. Filters rely on its name, so namesakes go into subfolders."""
        stem, parent = source.name.partition(".")[0].lower(), source.parent.name or "data"
        names = itertools.chain(["", parent], (f"{parent}_{n}" for n in itertools.count(2)))
        folders = (Path(within, name) for name in names)
        folder = next(f for f in folders if (str(f).lower(), stem) not in self._taken)
        self._taken.add((str(folder).lower(), stem))
        return reachable(self.staged / folder / source.name)


def _state(folder: Path, project: Path) -> dict[str, object]:
    """The manifest's content for the folder as it is now."""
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
    """Whether an earlier run wrote the folder for this project, and nobody has used it since."""
    try:
        noted = json.loads((folder / _MANIFEST).read_text())
        in_use = any(is_held(file) for file in folder.rglob("*") if file.is_file())
        return noted == _state(folder, project) and not (in_use or folder.is_symlink())
    except (OSError, ValueError):
        return False
