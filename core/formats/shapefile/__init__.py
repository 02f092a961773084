"""Shapefiles: the vertices and boxes are rewritten, and every other byte stays."""

from __future__ import annotations

import re

from ...crs.wkt import read_prj
from ...reporting.messages import translatable
from ..declaration import Content, Format, Sampling
from .shapefile_rewriter import SPATIAL_INDEXES, TABLE_SIDECARS, convert

_PARTS = (".shx", ".dbf", ".prj", ".qpj", ".cpg", *SPATIAL_INDEXES)
_ATTRIBUTE_INDEXES = (".ain", ".aih", ".idm", ".ind")
# The file code 9994, and the version 1000.
_START = re.compile(rb"\0\0\x27\x0a.{24}\xe8\x03\0\0", re.DOTALL)

SHAPEFILE = Format(
    translatable("Shapefile"),
    Content.VECTOR,
    endings=(".shp",),
    signature=lambda file: bool(_START.match(file.head)),
    sidecars=(*_PARTS, *TABLE_SIDECARS),
    stale_sidecars={".shp": (".shp", *_PARTS, *_ATTRIBUTE_INDEXES)},
    table_and_index=(".dbf", ".shx"),
    sampling=Sampling.ALWAYS,
    read_crs=read_prj,
    convert=convert,
    drivers=("ESRI Shapefile",),
)
FORMATS = (SHAPEFILE,)
