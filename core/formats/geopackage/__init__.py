"""GeoPackages: the geometries are rewritten, and every other table, view and trigger stays."""

from __future__ import annotations

from ...reporting.messages import translatable
from ...storage import sqlite
from ...storage.sidecars import SQLITE_LOGS
from ..declaration import Content, Format, Sampling, convert_in

_APPLICATION_IDS = (b"GPKG", b"GP10", b"GP11")

GEOPACKAGE = Format(
    translatable("GeoPackage"),
    Content.VECTOR,
    endings=(".gpkg",),
    shared_endings=tuple(ending for ending in sqlite.SUFFIXES if ending != ".gpkg"),
    recognise=lambda file: file.head[68:72] in _APPLICATION_IDS,
    sidecars=(*SQLITE_LOGS, ".aux.xml"),
    sampling=Sampling.ALWAYS,
    has_tables=True,
    convert=convert_in(f"{__name__}.geopackage_rewriter"),
    drivers=("GPKG",),
)
FORMATS = (GEOPACKAGE,)
