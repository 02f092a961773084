"""Read and write the CRS that a file stores, with GDAL, since QGIS 3.22 drops its vertical part."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

from osgeo import gdal, ogr, osr
from qgis.core import QgsCoordinateReferenceSystem

from ...core.crs import definitions, wkt
from ...core.crs.declared import DeclaredCrs
from ...core.heights.systems import ELLIPSOIDAL_CODES, height_name
from ...core.reporting.messages import tr
from ...core.reporting.reporter import Reporter
from ...core.systems import System
from . import compat, qgis_crs
from .gdal_calls import listening, open_dataset
from .locations import Location

_WGS84_3D = f"EPSG:{ELLIPSOIDAL_CODES['wgs84']}"
_JSON = ("json", "jsonl", "jsons")
_TEXT = (*_JSON, ".gml", ".kml", ".kmz", ".gpx", ".dxf", ".mif", ".csv", ".txt", ".xyz", ".xlsx")


def of_layer(layer_crs: QgsCoordinateReferenceSystem, location: Location) -> DeclaredCrs:
    """The CRS of a vector or raster layer, with the height system that its file stores."""
    return qgis_crs.declared_crs(layer_crs)._replace(height=height_of_layer(layer_crs, location))


def height_of_layer(layer_crs: QgsCoordinateReferenceSystem, location: Location) -> str:
    """The height system of a vector or raster layer with this CRS, as in `DeclaredCrs`."""
    height = qgis_crs.height_of(layer_crs)
    if height:
        return "" if layer_crs.authid() == _WGS84_3D and _is_assumed(location) else height
    if not layer_crs.isValid():
        return ""
    if not _is_shapefile(location) and compat.keeps_vertical_crs():
        return ""  # this QGIS would have kept it
    # GDAL reads a text file to its end on opening it, so only one with a compound code is opened.
    worth_opening = not location.path.lower().endswith(_TEXT) or b"crs,crs" in _head(location)
    in_file = _in_file(location) if worth_opening else DeclaredCrs()
    for crs in (from_code(layer_crs.authid()), in_file):
        # A CRS that the user set on the layer counts, not the file's.
        if crs.height and crs.system == qgis_crs.recognise(layer_crs):
            return crs.height
    return ""


def from_spatial_reference(reference: Any) -> DeclaredCrs:
    """The CRS of GDAL's spatial reference, which may be None."""
    with listening():
        return wkt.crs_from_wkt(reference.ExportToWkt(["FORMAT=WKT2_2019"]) if reference else "")
    return DeclaredCrs()


def spatial_reference(system: System, height: str = "") -> Any:
    """GDAL's spatial reference for the system, with east first."""
    reference = osr.SpatialReference()
    reference.SetFromUserInput(definitions.wkt_of(system, height) if height else system.codes[0])
    reference.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return reference


def from_code(code: str) -> DeclaredCrs:
    """The CRS with this code in PROJ's database. An unknown code gives no CRS."""
    with listening():
        reference = osr.SpatialReference()
        # Given anything else, GDAL would take it for a file or an address.
        if re.fullmatch(r"(EPSG|ESRI):\d+", code) and reference.SetFromUserInput(code) == 0:
            return from_spatial_reference(reference)
    return DeclaredCrs()


def ensure_height_in_crs(
    location: Location, system: System, height: str, reporter: Reporter
) -> None:
    """Put `height` into the CRS of a closed output layer, or warn that it is not there."""
    if not height or _in_file(location).height == height:
        return
    path = Path(location.path)
    if _is_shapefile(location):
        definitions.write_prj(path, system, height)
    elif path.suffix.lower() == ".gpkg" and compat.gdal_can_change_layer_crs():
        _replace_crs(location, system, height)
    # Esri's form has no codes, so a foreign system comes back in other words.
    if not _in_file(location).height:
        warn_heights_not_in_crs(height, reporter)


def warn_heights_not_in_crs(height: str, reporter: Reporter) -> None:
    """Warn that the output's CRS does not name this height system."""
    reporter.warn(
        tr(
            "The heights are in {system}, but the output's CRS cannot say so in this format or "
            "this QGIS. That of a GeoPackage or a shapefile can.",
            system=height_name(height),
        )
    )


def _is_shapefile(location: Location) -> bool:
    return location.is_file and location.path.lower().endswith(".shp")


def _table(dataset: Any, name: str) -> Any:
    several = name and dataset.GetLayerCount() > 1
    return dataset.GetLayerByName(name) if several else dataset.GetLayer(0)


def _in_file(location: Location) -> DeclaredCrs:
    """The CRS that the layer's file stores."""
    if not (location.is_file and location.path):
        return DeclaredCrs()
    if _is_shapefile(location):
        # GDAL 3.10 drops the vertical part of a .prj in degrees.
        return wkt.read_prj(Path(location.path))
    with listening():
        dataset = open_dataset(location.path, gdal.OF_VECTOR | gdal.OF_RASTER)
        if dataset is None:
            return DeclaredCrs()
        table = _table(dataset, location.table) if dataset.GetLayerCount() else None
        crs = from_spatial_reference((dataset if table is None else table).GetSpatialRef())
        assumed = crs.name.startswith(_WGS84_3D) and _is_assumed(location)
        return crs._replace(height="") if assumed else crs
    return DeclaredCrs()


def _is_assumed(location: Location) -> bool:
    """Whether a 3D CRS is only GDAL's guess.

    GDAL gives one to any GeoJSON with Z and no CRS, though most hold heights above the sea.
    """
    return location.path.lower().endswith(_JSON) and b"::4979" not in _head(location)


def _head(location: Location) -> bytes:
    try:
        with open(location.path, "rb") as stream:
            return stream.read(4096)
    except OSError:
        return b""


def _replace_crs(location: Location, system: System, height: str) -> None:
    """Give a GeoPackage's table this CRS."""
    with listening():
        dataset = gdal.OpenEx(location.path, gdal.OF_VECTOR | gdal.OF_UPDATE)
        table = dataset and _table(dataset, location.table)
        if table is not None:
            column = ogr.GeomFieldDefn(table.GetGeometryColumn(), table.GetGeomType())
            column.SetSpatialRef(spatial_reference(system, height))
            table.AlterGeomFieldDefn(0, column, ogr.ALTER_GEOM_FIELD_DEFN_SRS_FLAG)
        del table, dataset  # closed while GDAL is still heard
