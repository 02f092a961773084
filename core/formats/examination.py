"""Decide what a file is, by asking the registry. Where no format knows it, look for geodata."""

from __future__ import annotations

import re
from collections.abc import Collection
from pathlib import Path

from ..storage import killed_runs
from ..storage.sidecars import Listing
from . import binary_files, coordinate_list, descriptions, raster, registry, unsupported
from .declaration import NO_GEODATA, Candidate, Content, Format
from .shapefile.shapefile_rewriter import SPATIAL_INDEXES

_MAC_ATTRIBUTES = b"\0\x05\x16\x07"  # ._a.shp, which macOS leaves beside a.shp
_NEVER_ALONE = (".shx", ".mid", ".lax", *SPATIAL_INDEXES)


def of_chosen_file(path: Path) -> Format:
    """The format of a file that the user asked to convert. What is nothing else is a list."""
    try:
        file = Candidate(path)
        found = unsupported.WORLD_FILE if raster.is_world_file(file) else registry.by_content(file)
    except OSError:
        found = registry.by_ending(path)  # its reader will name the cause
    return found if found and found.content is not Content.NO_GEODATA else coordinate_list.LIST


def is_list_wanted(found: Format, source: Path, destination: Path, has_list_options: bool) -> bool:
    """Whether an XYZ grid is to be converted point by point, as only a list can be."""
    has_other_ending = source.suffix.lower() != destination.suffix.lower()
    return found is raster.XYZ_GRID and (has_list_options or has_other_ending)


def of_file_in_folder(path: Path, listing: Listing) -> Format:
    """The format of a file that is no sidecar, and that may be anything."""
    file = Candidate(path, listing)
    if file.head.startswith(_MAC_ATTRIBUTES):
        return NO_GEODATA
    found = registry.by_content(file)
    # The endings of lists, such as .txt and .dat, say as little as an unknown one.
    if found is None or found.content is Content.LIST:
        found = _disguised(file) or found
    if found is None:
        return _unknown(file)
    return found.examine(file) if found.examine else found


def of_folder(path: Path, names: Collection[str]) -> Format | None:
    """The format of a folder that is one dataset. `names` are its files', in lower case."""
    if killed_runs.is_workspace(path.name):
        return unsupported.LEFTOVER
    is_arcinfo = "arc.dir" in names or any(name.endswith(".adf") for name in names)
    if not (is_arcinfo or path.suffix.lower() == ".gdb"):
        return None
    # What people have put among its files must not be left out with them.
    others = filter(None, map(registry.by_ending, names))
    if any(each.content in (Content.VECTOR, Content.RASTER) for each in others):
        return None
    return raster.OTHER_RASTER if "hdr.adf" in names else unsupported.DATABASE


def _unknown(file: Candidate) -> Format:
    """Look for coordinates or a CRS in a file whose ending no format claims."""
    found = coordinate_list.examine_unknown(file)
    if found is NO_GEODATA:
        found = binary_files.examine(file)
    return descriptions.examine(file, found)


def _disguised(file: Candidate) -> Format | None:
    """Find geodata that its ending does not announce: a stray sidecar, a backup or raw pixels."""
    if file.ending in _NEVER_ALONE or raster.is_world_file(file):
        return unsupported.STRAY_SIDECAR
    if any(each.signature(file) for each in registry.formats()):
        return unsupported.RENAMED
    if re.search(rb"[\0-\x08]", file.head) and raster.is_placed_by_sidecar(file):
        return raster.OTHER_RASTER
    return None
