"""What each vector file format can hold, and how to ask for it."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsVectorFileWriter, QgsWkbTypes

from ....core.checks.reporter import Reporter
from ....core.files import cannot_write
from ....core.systems import D48
from ....core.text import quoted, tr
from ... import crs
from .sinks import Shape

# These hold only WGS 84, and would get there by GDAL's own reprojection.
_WGS84_ONLY = ("KML", "LIBKML", "GPX", "GeoJSONSeq", "GeoRSS")
_ROUNDING = ("MapInfo File", "DGN")
NO_GEOMETRY = ("XLSX", "ODS")
_CURVES = ("GPKG", "GML", "SQLite", "CSV", "FlatGeobuf", "PGDUMP", "OpenFileGDB")


def check(driver: str, path: str, shape: Shape, reporter: Reporter) -> None:
    """Refuse a format that would move the coordinates; warn of one that loses something."""
    system = crs.recognise(shape.crs)
    if driver in _WGS84_ONLY and system and (system.datum == D48 or not system.geographic):
        raise cannot_write(path, tr("this format holds only WGS 84. Convert to wgs84."))
    if driver in _ROUNDING:
        reporter.warn(
            tr(
                "The format of {path} rounds coordinates by a centimetre or more.",
                path=quoted(path),
            )
        )
    if driver in NO_GEOMETRY:
        reporter.warn(tr("The format of {path} holds no geometry.", path=quoted(path)))
    elif QgsWkbTypes.isCurvedType(shape.wkb_type) and driver not in _CURVES:
        reporter.warn(
            tr("The format of {path} turns curves into straight segments.", path=quoted(path))
        )


def writer_options(driver: str, create_options: dict[str, Any]) -> Any:
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName = driver
    # "System" would lose č on a Western European Windows.
    encoding = create_options.get("fileEncoding") or "System"
    options.fileEncoding = encoding if encoding != "System" and driver != "GPKG" else "UTF-8"
    options.datasourceOptions = QgsVectorFileWriter.defaultDatasetOptions(driver)
    options.layerOptions = QgsVectorFileWriter.defaultLayerOptions(driver)
    if driver == "CSV":
        set_layer_options(options, GEOMETRY="AS_WKT")
    elif driver == "FlatGeobuf":
        # The index reorders features and drops null ones.
        set_layer_options(options, SPATIAL_INDEX="NO")
    return options


def set_layer_options(options: Any, **changes: str) -> None:
    settings = {**dict(option.split("=", 1) for option in options.layerOptions), **changes}
    options.layerOptions = [f"{name}={value}" for name, value in settings.items()]
