"""The vector formats that gktm converts only with the help of QGIS, and so not in the command."""

from __future__ import annotations

import re
from functools import partial
from typing import Any

from ..reporting.messages import translatable
from ..storage import sqlite
from ..storage.sidecars import SQLITE_LOGS
from .declaration import Candidate, Content, Format, Sampling

_GEOJSON = re.compile(
    rb'"FeatureCollection"|"esriGeometry|"(coordinates|arcs|rings|paths)"\s*:\s*\[\s*[-\d[]'
)
_KML_OR_GPX = re.compile(rb".{0,500}<(kml|gpx)[\s>]", re.DOTALL)


def _is_gml(file: Candidate) -> bool:
    return b"opengis.net/gml" in file.head and bool(re.search(rb"[mM]embers?>", file.head))


def _is_spatial_database(file: Candidate) -> bool:
    """Search an SQLite file's bytes, because opening it as a database could write beside it."""
    if not file.head.startswith(b"SQLite"):
        return False
    with file.path.open("rb") as stream:
        blocks = iter(partial(stream.read, 2 << 20), b"")
        return any(b"geometry_columns" in block for block in blocks)


def _vector(*own_sidecars: str, **facts: Any) -> Format:
    sidecars = (*own_sidecars, ".prj")
    return Format(translatable("Vector layer"), Content.VECTOR, sidecars=sidecars, **facts)


KML_AND_GPX = _vector(
    endings=(".kml", ".gpx"),
    signature=lambda file: bool(_KML_OR_GPX.match(file.head)),
    drivers=("LIBKML", "KML", "GPX"),
)
SQLITE = _vector(
    *SQLITE_LOGS,
    endings=tuple(ending for ending in sqlite.SUFFIXES if ending != ".gpkg"),
    confirm=_is_spatial_database,
    signature=_is_spatial_database,
    drivers=("SQLite",),
)
_MAPINFO_PARTS = (".dat", ".map", ".id", ".ind")
FORMATS = (
    KML_AND_GPX,
    _vector(
        endings=(".geojson", ".geojsonl", ".geojsons"),
        shared_endings=(".json",),
        recognise=lambda file: bool(_GEOJSON.search(file.head)),
        drivers=("GeoJSON", "GeoJSONSeq", "ESRIJSON"),
    ),
    _vector(
        endings=(".fgb",),
        signature=lambda file: file.head.startswith(b"fgb\x03fgb"),
        drivers=("FlatGeobuf",),
    ),
    _vector(
        ".gfs",
        ".xsd",
        endings=(".gml",),
        shared_endings=(".xml",),
        recognise=_is_gml,
        stale_sidecars={".gml": (".gfs", ".xsd")},
        sampling=Sampling.NEVER,
        drivers=("GML",),
    ),
    _vector(
        *_MAPINFO_PARTS,
        endings=(".tab",),
        stale_sidecars={".tab": (".tab", *_MAPINFO_PARTS)},
        table_and_index=(".dat", ".map"),
        drivers=("MapInfo File",),
    ),
    _vector(
        ".mid",
        endings=(".mif",),
        stale_sidecars={".mif": (".mif", ".mid")},
        drivers=("MapInfo File",),
    ),
    SQLITE,
)
