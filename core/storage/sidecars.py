"""Find a dataset's sidecars: the files beside it that have its name and another ending.

Letter case does not count, since data made on Windows mixes it freely.
"""

from __future__ import annotations

import os
import time
from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path

# SQLite and GDAL add these endings to the whole name of a file.
SQLITE_LOGS = ("-wal", "-shm", "-journal")
AUX_XML, OVERVIEWS_AND_MASKS = ".aux.xml", (".ovr", ".msk", ".msk.ovr", ".ovr.msk")
_TICK = 2  # seconds: the coarsest step in which a disk records the time of a change


class Listing:
    """The names in one folder, read once."""

    def __init__(self, paths: Iterable[str | Path]) -> None:
        self._by_name: dict[str, list[str]] = {}
        for name in map(os.path.basename, paths):
            self._by_name.setdefault(name.lower(), []).append(name)

    @staticmethod
    def of(folder: Path) -> Listing:
        """List a folder. A recent listing is used again, unless the folder may have changed."""
        if os.name == "nt":
            return _Unlisted(folder)
        try:
            status, now = folder.stat(), time.time()
            if now - status.st_ctime < _TICK:
                return Listing(os.listdir(folder))
            return _recent_listing(folder, (status.st_ino, status.st_ctime_ns, now // _TICK))
        except OSError:
            return _Unlisted(folder)

    def __contains__(self, name: str) -> bool:
        return bool(self.spellings(name))

    def spellings(self, name: str) -> list[str]:
        """The names that differ from `name` at most in letter case."""
        return self._by_name.get(name.lower(), [])

    def present(self, start: str, endings: Iterable[str]) -> list[str]:
        """Those of the `endings` that some name may have after `start`."""
        names = self._by_name
        return [ending for ending in endings if (start + ending).lower() in names]

    def sidecar_names(self, path: Path, endings: Iterable[str]) -> list[str]:
        """The names that are the stem or the whole name of `path`, and one of `endings`."""
        main, endings, found = path.name, list(endings), []
        for start in (path.stem, main):
            for ending in self.present(start, endings):
                found += self._names(main, start, ending)
        return [name for name in dict.fromkeys(found) if name != main]

    def sidecars(self, path: Path, endings: Iterable[str]) -> list[Path]:
        """The paths of the `sidecar_names`."""
        return [path.with_name(name) for name in self.sidecar_names(path, endings)]

    def with_ending(self, main: str, ending: str) -> list[str]:
        """The names that have `ending` in place of that of the name `main`, the likeliest first."""
        stem, own = os.path.splitext(main)
        if len(ending) > len(own) and ending.lower().startswith(own.lower()):
            stem, ending = main, ending[len(own) :]
        found = self._names(main, stem, ending.upper() if own.isupper() else ending.lower())
        return sorted(found, reverse=not own.isupper())

    def _names(self, main: str, start: str, ending: str) -> list[str]:
        """The spellings of `start` + `ending` that belong to `main`, which begins with `start`."""
        names = self.spellings(start + ending)
        if exact := [name for name in names if name.startswith(start)]:
            return exact
        # Where a.shp and A.shp lie side by side, each has its own sidecars.
        taken = tuple(twin[: len(start)] for twin in self.spellings(main))
        return [name for name in names if not name.startswith(taken)]


class _Unlisted(Listing):
    """A folder that is asked for each name: one that cannot be listed, or any on Windows."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def spellings(self, name: str) -> list[str]:
        return [name] if os.path.lexists(os.path.join(self._folder, name)) else []

    def present(self, start: str, endings: Iterable[str]) -> list[str]:
        return list(endings)  # each is asked for later, in the likeliest letter case


def sidecars(path: Path, endings: Iterable[str], listing: Listing | None = None) -> dict[str, str]:
    """The files that have one of `endings` in place of that of `path`, by ending.

    For a sidecar that follows the whole name, give both endings, as in ".tif.aux.xml".
    """
    (folder, main), found = os.path.split(path), {}
    listing = listing or Listing.of(path.parent)
    for ending in listing.present(path.stem, endings):
        for name in listing.with_ending(main, ending):
            if os.path.isfile(file := os.path.join(folder, name)):
                found[ending] = file
                break
    return found


def sidecar(path: Path, ending: str) -> Path | None:
    """The one of `sidecars` with this ending, or None."""
    return next(map(Path, sidecars(path, [ending]).values()), None)


def prj_of(path: Path) -> Path | None:
    """The .prj of any file. One that a shapefile beside it reads is that shapefile's alone."""
    prj = sidecar(path, ".prj")
    shapefile = prj and path.suffix.lower() != ".shp" and sidecar(path, ".shp")
    return None if shapefile and sidecar(shapefile, ".prj") == prj else prj


def renamed(file: Path, main: Path, new_main: Path) -> Path:
    """The path that `file`, a sidecar of `main`, needs as a sidecar of `new_main`."""
    if file.name.lower().startswith(main.name.lower()):
        return new_main.with_name(new_main.name + file.name[len(main.name) :])
    return new_main.with_name(new_main.stem + file.name[len(main.stem) :])


@lru_cache(maxsize=8)  # or a folder would be listed for each of its thousand datasets
def _recent_listing(folder: Path, _version: object) -> Listing:
    return Listing(os.listdir(folder))
