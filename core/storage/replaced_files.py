"""The files of an old dataset that a new one of the same name replaces, and those it must not."""

from __future__ import annotations

import os
from pathlib import Path

from ..formats import registry
from .sidecars import AUX_XML, OVERVIEWS_AND_MASKS, SQLITE_LOGS, in_every_case


def stale(path: Path) -> list[Path]:
    """The old dataset's files, `path` first. If left, they would damage or misplace the new one.

    A sidecar that may be another dataset's, as a.prj may be a.shp's beside a.asc, is not listed.
    """
    found = [path] if os.path.lexists(path) else []
    for ending in (*SQLITE_LOGS, AUX_XML, *OVERVIEWS_AND_MASKS):
        # Where letter case counts, a.gpkg-wal belongs to a.gpkg, and not to a.GPKG.
        files = in_every_case(path, path.suffix + ending)
        found += [file for file in files if file.name.startswith(path.name)]
    for ending in registry.stale_sidecars().get(path.suffix.lower(), ()):
        files = in_every_case(path, ending)
        if files and not other_owners(path, ending):
            found += files
    return list(dict.fromkeys(found))


def unrelated_tables(path: Path) -> list[Path]:
    """The tables that writing `path` would replace, such as an a.dbf that has no a.shp."""
    known = registry.by_ending(path)
    if not (known and known.table_and_index):
        return []
    table, index = known.table_and_index
    has_dataset = in_every_case(path, path.suffix) or in_every_case(path, index)
    return [] if has_dataset else in_every_case(path, table)


def other_owners(path: Path, ending: str) -> list[Path]:
    """The datasets of other formats that would take this sidecar of `path` for their own."""
    # A list beside the layer made from it is common, and has no part in that layer's .prj.
    ignored = (path.suffix.lower(), ".csv")
    mains = [main for main, its in registry.stale_sidecars().items() if ending in its]
    return [file for main in mains if main not in ignored for file in in_every_case(path, main)]


def twins(path: Path) -> list[Path]:
    """`path`, and any main file in another letter case that shares its sidecars, such as a.SHP."""
    ending = path.suffix.lower()
    shares_sidecars = ending in registry.stale_sidecars().get(ending, ())
    return [path, *(in_every_case(path, ending) if shares_sidecars else ())]
