"""Find the files beside a dataset that belong to it."""

from __future__ import annotations

import os
from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path


def sidecars(path: Path, endings: Iterable[str]) -> dict[str, str]:
    """The files beside `path` that have these other endings, in either case; by ending."""
    (stem, suffix), found = os.path.splitext(path), {}
    for ending in endings:
        for spelling in _spellings(ending, suffix.isupper()):
            # Asking for access is the quickest way to find nothing.
            if os.access(stem + spelling, os.F_OK) and os.path.isfile(stem + spelling):
                found[ending] = stem + spelling
                break
    return found


def sidecar(path: Path, ending: str) -> Path | None:
    """The one of `sidecars` with this ending, or None."""
    return next(map(Path, sidecars(path, [ending]).values()), None)


def prj_of(path: Path) -> Path | None:
    """The .prj beside any file. One beside a shapefile of the same name is that one's alone."""
    if path.suffix.lower() != ".shp" and sidecar(path, ".shp"):
        return None
    return sidecar(path, ".prj")


@lru_cache(maxsize=256)
def _spellings(ending: str, upper_first: bool) -> tuple[str, ...]:
    if os.name == "nt":
        return (ending.upper() if upper_first else ending.lower(),)
    both = ending.lower(), ending.upper()
    return *(both[::-1] if upper_first else both), "." + ending[1:].capitalize()
