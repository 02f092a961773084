"""The sidecars in which other programs place a raster, and which may overrule its georeference."""

from __future__ import annotations

import mmap
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np

from ...errors import CoordinateError, FileError
from ...reporting.messages import quoted, tr
from ...reporting.reporter import Reporter
from ...storage.files import cannot_read
from ...storage.sidecars import AUX_XML, sidecars
from .placement import Placement
from .world_file import adjusted_endings, read_world_file, world_files

# Control points of GDAL or ArcGIS, or any of ArcGIS's transformations that does something.
_ADJUSTMENT = rb".*<(?:GCP\s|SourceGCPs|CoeffX|GeodataXform[^>]*typens:(?!Identity))"
# By ending: MapInfo's table and OziExplorer's map for a picture, and the .aux of Erdas and ArcGIS 9
# if it holds more than statistics and pyramids.
_REGISTRATIONS = {
    ".tab": rb'(?i)\W*!table.{0,5000}?type\s+"raster"',
    ".map": rb"OziExplorer Map Data",
    ".aux": rb"EHFA_HEADER_TAG.*?(?:Map_Info|MapToPixelXForm|Projection)\0",
}
# A control point in MapInfo's table: (east, north) (column, row).
_PAIR = rb"\(\s*([-+.\de]+)\s*,\s*([-+.\de]+)\s*\)"


def matches(file: str | Path, pattern: bytes) -> bool:
    """Whether `pattern` matches a file from its start. A dot matches a line's end too."""
    try:
        with (
            open(file, "rb") as stream,
            mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ) as data,
        ):
            return bool(re.match(pattern, data, re.DOTALL))
    except ValueError:  # it is empty
        return False
    except OSError as error:
        raise cannot_read(file, error) from error


def registrations(raster: Path, *endings: str) -> list[Path]:
    """The raster's .tab, .map and .aux files that place it; only those with `endings`, if given."""
    return [
        Path(file)
        for ending in endings or _REGISTRATIONS
        for file in sidecars(raster, (ending, raster.suffix + ending)).values()
        if matches(file, _REGISTRATIONS[ending])
    ]


def refuse_control_points(raster: Path) -> None:
    """Refuse a raster whose .aux.xml adjusts its position, which GDAL may or may not mind."""
    for file in sidecars(raster, [raster.suffix + AUX_XML]).values():
        if matches(file, _ADJUSTMENT):
            raise adjusted_by(Path(file))


def refuse_adjusted_world_file(raster: Path, placement: Placement) -> None:
    """Refuse a raster that ArcGIS has moved, if only a file such as .tfwx is left to show it."""
    for file in map(Path, sidecars(raster, adjusted_endings(raster.suffix)).values()):
        if placement.pixels_from(read_world_file(file)) > 0.5:
            raise adjusted_by(file)


def adjusted_by(file: Path) -> CoordinateError:
    """The error for a raster that the sidecar `file` places by control points."""
    return CoordinateError(
        tr(
            "{file} places the raster by control points, which are not converted. Rectify the "
            "raster in the program that georeferenced it, and convert the result.",
            file=quoted(file.name),
        )
    )


def contradictions(raster: Path, placement: Placement) -> Iterator[Path]:
    """The world files and MapInfo tables that put the raster over a pixel from `placement`."""
    for file in world_files(raster):
        with suppress(FileError):
            if placement.pixels_from(read_world_file(file)) > 1:
                yield file
    for file in registrations(raster, ".tab"):
        with suppress(OSError, ValueError):
            points = re.findall(_PAIR + rb"\s*" + _PAIR, file.read_bytes().lower())
            x, y, *pixel = np.array(points, float).T
            # A corner may be counted at the last pixel or beyond it.
            if np.abs(np.subtract(placement.pixel_at(x, y), pixel)).max() > 1.5:
                yield file


def warn_of_other_place(file: Path, reporter: Reporter) -> None:
    """Warn of a file that contradicts the raster's georeference, since it may be the right one."""
    reporter.warn(
        tr(
            "{file} puts the raster elsewhere than its other georeference does. That "
            "file is ignored, as it is in QGIS.",
            file=quoted(file.name),
        )
    )
