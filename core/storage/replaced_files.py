"""The files of an old dataset that would corrupt or mislabel a new one of the same name."""

from __future__ import annotations

import os
from pathlib import Path

# Added to the whole name.
_ENDINGS = ("-wal", "-shm", "-journal", ".aux.xml", ".ovr", ".msk")
_IMAGES = (".tif", ".tiff", ".jpg", ".jpeg", ".png", ".jp2", ".bmp", ".gif", ".ecw", ".webp")
_GRIDS = (".asc", ".bil", ".bip", ".bsq", ".flt", ".sdat")
_SHAPEFILE_INDEXES = (".qix", ".sbn", ".sbx", ".fbn", ".fbx", ".ain", ".aih", ".idm", ".ind")


def _of_raster(suffix: str) -> tuple[str, ...]:
    """World files in their three spellings, and pyramids."""
    return (f".{suffix[1]}{suffix[-1]}w", f"{suffix}w", ".wld", ".aux", ".rrd")


# In place of the main file's suffix.
_SUFFIXES = {
    ".shp": (".shp", ".shx", ".dbf", ".prj", ".qpj", ".cpg", *_SHAPEFILE_INDEXES),
    ".tab": (".tab", ".dat", ".map", ".id", ".ind"),
    ".mif": (".mif", ".mid"),
    ".gml": (".gfs", ".xsd"),
    ".csv": (".csvt", ".prj"),
    ".img": (*_of_raster(".img"), ".ige"),
    **{suffix: _of_raster(suffix) for suffix in _IMAGES},
    **{suffix: (*_of_raster(suffix), ".prj") for suffix in _GRIDS},
}
# Sidecars that are also common alone, each with one that shows them to be a dataset's.
_TABLES = {".shp": (".dbf", ".shx"), ".tab": (".dat", ".map")}


def stale(path: Path) -> list[Path]:
    """Those that exist, `path` first, with endings in either case, as GDAL looks for them.

    One that may belong to a neighbour, as `a.prj` may to `a.shp` beside `a.asc`, is left out.
    """
    whole, (stem, own) = str(path), os.path.splitext(path)
    found = [whole] if os.path.lexists(whole) else []
    for ending in _ENDINGS:
        found += _existing(whole, ending)
    for suffix in _SUFFIXES.get(own.lower(), ()):
        files = _existing(stem, suffix)
        if files and not neighbours(path, suffix):
            found += files
    return list(dict.fromkeys(map(Path, found)))


def tables_of_their_own(path: Path) -> list[Path]:
    """Files that the dataset `path` would write over, although they are part of no such dataset."""
    stem, own = os.path.splitext(path)
    table, index = _TABLES.get(own.lower(), ("", ""))
    is_alone = table and not (_existing(stem, own.lower()) or _existing(stem, index))
    return list(map(Path, _existing(stem, table))) if is_alone else []


def neighbours(path: Path, suffix: str) -> list[Path]:
    """Datasets of other formats that would take `path`'s sidecar `suffix` for their own."""
    stem, own = os.path.splitext(path)
    # A list beside the layer made from it is common, and has no part in that layer's .prj.
    others = [o for o, its in _SUFFIXES.items() if suffix in its and o not in (own.lower(), ".csv")]
    return [Path(name) for other in others for name in _existing(stem, other)]


def twins(path: Path) -> list[Path]:
    """`path`, and the main files that would be replaced with it although their ending differs."""
    suffix = path.suffix.lower()
    others = (
        _existing(os.path.splitext(path)[0], suffix) if suffix in _SUFFIXES.get(suffix, ()) else []
    )
    return [path, *map(Path, others)]


def _existing(start: str, ending: str) -> list[str]:
    # By name: to list the folder for each of its thousand datasets would be slow.
    return [name for name in (start + ending, start + ending.upper()) if os.path.lexists(name)]
