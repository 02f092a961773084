"""From a QGIS CRS, and the user's choice, to one of our systems."""

from __future__ import annotations

from typing import TYPE_CHECKING

from qgis.core import QgsCoordinateReferenceSystem, QgsRectangle

from ...core.crs import declared, definitions, recognition, wkt
from ...core.crs.declared import DeclaredCrs
from ...core.heights.systems import ELLIPSOIDAL
from ...core.reporting.reporter import Reporter
from ...core.systems import System
from . import compat

if TYPE_CHECKING:
    from ...core.transformer import Transformer

_3D_CODES = {"d96geo": "EPSG:4883", "wgs84": "EPSG:4979"}


def crs_of(system: System, height: str = "") -> QgsCoordinateReferenceSystem:
    """With a `height`, compound or 3D where this QGIS can hold that; 3.22 drops the vertical."""
    if height == ELLIPSOIDAL and system.key in _3D_CODES:
        return QgsCoordinateReferenceSystem(_3D_CODES[system.key])
    if height and compat.keeps_vertical_crs():
        crs = QgsCoordinateReferenceSystem.fromWkt(definitions.wkt_of(system, height))
        if height_of(crs):
            return crs
    return QgsCoordinateReferenceSystem(system.codes[0])


def output_crs(transformer: Transformer) -> QgsCoordinateReferenceSystem:
    return crs_of(transformer.target, transformer.height)


def height_of(crs: QgsCoordinateReferenceSystem) -> str:
    """As `DeclaredCrs.height`. For a layer in a file, use `height_labels.of_layer`."""
    return wkt.crs_from_wkt(definition(crs)).height if crs.isValid() else ""


def definition(crs: QgsCoordinateReferenceSystem) -> str:
    """As WKT 2. Plain `toWkt` gives WKT 1, which is empty for a 3D CRS."""
    return crs.toWkt(compat.WKT_2)


def recognise(crs: QgsCoordinateReferenceSystem) -> System | None:
    system = recognition.recognise(crs.toProj()) if crs.isValid() else None
    if system and system.geographic and not crs.bounds().isEmpty():
        # An ellipsoid alone is no datum: Germany's and Japan's old ones are on Bessel too.
        return system if crs.bounds().intersects(QgsRectangle(13.4, 45.4, 16.6, 46.9)) else None
    return system


def declared_crs(crs: QgsCoordinateReferenceSystem) -> DeclaredCrs:
    if not crs.isValid():
        return DeclaredCrs()
    name = " ".join(filter(None, (crs.authid(), crs.description()))) or crs.toProj()
    return DeclaredCrs(name or "?", recognise(crs), height_of(crs))


def source_system(crs: QgsCoordinateReferenceSystem, choice: str, reporter: Reporter) -> System:
    """The system that data labelled `crs` is in, given the SOURCE `choice`."""
    return declared.source_system(declared_crs(crs), choice, reporter)
