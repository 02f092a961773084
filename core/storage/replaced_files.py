"""The files of an old dataset that a new one of the same name replaces, and those it must not."""

from __future__ import annotations

import os
from pathlib import Path

from ..formats import registry
from .sidecars import AUX_XML, OVERVIEWS_AND_MASKS, SQLITE_LOGS, Listing


def stale(path: Path) -> list[Path]:
    """The old dataset's files, `path` first. If left, they would damage or misplace the new one.

    A sidecar that may be another dataset's, as a.prj may be a.shp's beside a.asc, is not listed.
    """
    listing, found = Listing.of(path.parent), [path] if os.path.lexists(path) else []
    for ending in (*SQLITE_LOGS, AUX_XML, *OVERVIEWS_AND_MASKS):
        found += _replaced(path, path.suffix + ending, listing)
    for ending in registry.stale_sidecars().get(path.suffix.lower(), ()):
        files = _replaced(path, ending, listing)
        if files and not other_owners(path, ending):
            found += files
    return list(dict.fromkeys(found))


def unrelated_files(path: Path) -> list[Path]:
    """The files that writing `path` would replace, though they are no part of an old one.

    Such are an a.dbf that has no a.shp, and an a.prj that belongs to A.shp.
    """
    known, listing = registry.by_ending(path), Listing.of(path.parent)
    if not known:
        return []
    namesakes = (name for name in listing.spellings(path.name) if not name.startswith(path.stem))
    theirs = (listing.sidecars(path.with_name(name), known.sidecars) for name in namesakes)
    found = [file for files in theirs for file in files if file.name.startswith(path.stem)]
    if known.table_and_index:
        table, index = known.table_and_index
        if not (_replaced(path, path.suffix, listing) or _replaced(path, index, listing)):
            found += _replaced(path, table, listing)
    return found


def other_owners(path: Path, ending: str) -> list[Path]:
    """The datasets of other formats that would take this sidecar of `path` for their own."""
    # A list beside the layer made from it is common, and has no part in that layer's .prj.
    ignored, listing = (path.suffix.lower(), ".csv"), Listing.of(path.parent)
    mains = [main for main, its in registry.stale_sidecars().items() if ending in its]
    names = (listing.with_ending(path.name, main) for main in mains if main not in ignored)
    return [path.with_name(name) for each in names for name in each]


def twins(path: Path) -> list[Path]:
    """`path`, and any main file in another letter case that shares its sidecars, such as a.SHP."""
    ending = path.suffix.lower()
    shares_sidecars = ending in registry.stale_sidecars().get(ending, ())
    return [path, *(_replaced(path, ending, Listing.of(path.parent)) if shares_sidecars else ())]


def _replaced(path: Path, ending: str, listing: Listing) -> list[Path]:
    """The sidecars with this ending. One whose stem is spelt otherwise needs an old `path`."""
    names = listing.with_ending(path.name, ending)
    return [path.with_name(n) for n in names if n.startswith(path.stem) or os.path.lexists(path)]
