"""Find a dataset's sidecars: the files beside it that have its name and another ending."""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path

# SQLite and GDAL add these endings to the whole name of a file.
SQLITE_LOGS = ("-wal", "-shm", "-journal")
AUX_XML, OVERVIEWS_AND_MASKS = ".aux.xml", (".ovr", ".msk", ".msk.ovr", ".ovr.msk")


class Listing:
    """The files of one folder, read once, in which sidecars are found in any letter case."""

    def __init__(self, paths: Iterable[Path]) -> None:
        self._by_name: dict[str, list[Path]] = defaultdict(list)
        for path in paths:
            self._by_name[path.name.lower()].append(path)

    @classmethod
    def of(cls, folder: Path) -> Listing:
        """List a folder. One that cannot be read counts as empty."""
        try:
            return cls(sorted(folder.iterdir()))
        except OSError:
            return cls([])

    def __contains__(self, name: str) -> bool:
        return name.lower() in self._by_name

    def sidecars(self, path: Path, endings: Iterable[str]) -> list[Path]:
        """The files whose name is the stem or the whole name of `path`, and one of `endings`."""
        found, endings = [], list(endings)
        for start in (path.stem, path.name):
            for name in sorted(self._by_name.keys() & map(start.lower().__add__, endings)):
                # Where names differ only in letter case, each dataset has its own sidecars.
                files = self._by_name[name]
                found += [file for file in files if file.name.startswith(start)] or files
        return list(dict.fromkeys(found))


def sidecars(path: Path, endings: Iterable[str]) -> dict[str, str]:
    """The files that have one of `endings` in place of that of `path`, by ending.

    For a sidecar that follows the whole name, give both endings, as in ".tif.aux.xml".
    """
    (stem, own), found = os.path.splitext(path), {}
    for ending in endings:
        for spelling in _spellings(own, ending):
            # Asking for access is the quickest way to find nothing.
            if os.access(stem + spelling, os.F_OK) and os.path.isfile(stem + spelling):
                found[ending] = stem + spelling
                break
    return found


def sidecar(path: Path, ending: str) -> Path | None:
    """The one of `sidecars` with this ending, or None."""
    return next(map(Path, sidecars(path, [ending]).values()), None)


def in_every_case(path: Path, ending: str) -> list[Path]:
    """Like `sidecar`, but every spelling that exists, and broken links too."""
    stem, own = os.path.splitext(path)
    return [Path(stem + each) for each in _spellings(own, ending) if os.path.lexists(stem + each)]


def prj_of(path: Path) -> Path | None:
    """The .prj of any file. One beside a shapefile of the same name is that shapefile's alone."""
    if path.suffix.lower() != ".shp" and sidecar(path, ".shp"):
        return None
    return sidecar(path, ".prj")


@lru_cache(maxsize=256)
def _spellings(own: str, ending: str) -> tuple[str, ...]:
    """The letter cases to try for a sidecar of a file that ends in `own`, the likeliest first.

    Trying a few is far quicker than listing a folder once for each of its thousand datasets.
    """
    found = [ending.lower(), ending.upper()]
    if own.isupper():
        found.reverse()
    if len(ending) > len(own) and ending.lower().startswith(own.lower()):
        rest = ending[len(own) :]
        found = [own + rest.lower(), own + rest.upper(), *found]
    found.append(ending[:1] + ending[1:].capitalize())
    return tuple(dict.fromkeys(found[:1] if os.name == "nt" else found))
