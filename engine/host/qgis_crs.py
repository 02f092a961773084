"""Convert between QGIS's CRSs and our systems."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import QgsCoordinateReferenceSystem

from ...core.crs import definitions, wkt
from ...core.crs.declared import DeclaredCrs
from ...core.heights.systems import ELLIPSOIDAL, ELLIPSOIDAL_CODES
from ...core.systems import System
from . import compat

if TYPE_CHECKING:
    from ...core.transformer import Transformer


def crs_of(system: System, height: str = "") -> QgsCoordinateReferenceSystem:
    """The system's CRS. With a `height` it is compound or 3D, if this QGIS can hold that."""
    if height == ELLIPSOIDAL and system.key in ELLIPSOIDAL_CODES:
        return QgsCoordinateReferenceSystem(f"EPSG:{ELLIPSOIDAL_CODES[system.key]}")
    if height and compat.keeps_vertical_crs():
        crs = QgsCoordinateReferenceSystem.fromWkt(definitions.wkt_of(system, height))
        if height_of(crs):
            return crs
    return QgsCoordinateReferenceSystem(system.codes[0])


def output_crs(transformer: Transformer) -> QgsCoordinateReferenceSystem:
    """The CRS of the transformer's results."""
    return crs_of(transformer.target, transformer.height)


def height_of(crs: QgsCoordinateReferenceSystem) -> str:
    """The CRS's height system. For a layer in a file, use `stored_crs.height_of_layer`."""
    return _read(crs).height


def definition(crs: QgsCoordinateReferenceSystem) -> str:
    """The CRS as WKT 2. Plain `toWkt` gives WKT 1, which is empty for a 3D CRS."""
    return crs.toWkt(compat.WKT_2)


def recognise(crs: QgsCoordinateReferenceSystem) -> System | None:
    """The system that this CRS describes, or None if it is none of Slovenia's."""
    return _read(crs).system


def declared_crs(crs: QgsCoordinateReferenceSystem) -> DeclaredCrs:
    """This CRS as the core knows one, under the name that QGIS shows."""
    if not crs.isValid():
        return DeclaredCrs()
    name = " ".join(filter(None, (crs.authid(), crs.description()))) or crs.toProj()
    return _read(crs)._replace(name=name or "?")


def _read(crs: QgsCoordinateReferenceSystem) -> DeclaredCrs:
    return wkt.crs_from_wkt(definition(crs)) if crs.isValid() else DeclaredCrs()


def layer_crs(layer: Any) -> QgsCoordinateReferenceSystem:
    """A layer's CRS. QGIS shows one of geometry collections as a table, and so without any."""
    return layer.crs() if layer.isSpatial() or layer.crs().isValid() else layer.dataProvider().crs()
