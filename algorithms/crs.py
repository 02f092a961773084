"""From a QGIS CRS, and the user's choice, to one of our systems."""

from __future__ import annotations

from functools import cache
from typing import TYPE_CHECKING, Any

from qgis.core import Qgis, QgsCoordinateReferenceSystem, QgsRectangle

from ..core.checks import definitions, labels, recognition, wkt
from ..core.checks.labels import Label
from ..core.checks.reporter import Reporter
from ..core.heights.systems import ELLIPSOIDAL, SVS2010
from ..core.systems import SYSTEMS, System

if TYPE_CHECKING:
    from ..core.transformer import Transformer

_3D_CODES = {"d96geo": "EPSG:4883", "wgs84": "EPSG:4979"}


def crs_of(system: System, height: str = "") -> QgsCoordinateReferenceSystem:
    """With a `height`, compound or 3D where this QGIS can hold that; 3.22 drops the vertical."""
    if height == ELLIPSOIDAL and system.key in _3D_CODES:
        return QgsCoordinateReferenceSystem(_3D_CODES[system.key])
    if height and holds_heights():
        crs = QgsCoordinateReferenceSystem.fromWkt(definitions.wkt_of(system, height))
        if height_of(crs):
            return crs
    return QgsCoordinateReferenceSystem(system.codes[0])


@cache
def holds_heights() -> bool:
    """Whether this QGIS keeps a compound CRS. One that does not also miswrites a 3D grid."""
    text = definitions.wkt_of(SYSTEMS["d96tm"], SVS2010)
    return bool(height_of(QgsCoordinateReferenceSystem.fromWkt(text)))


def output_crs(transformer: Transformer) -> QgsCoordinateReferenceSystem:
    return crs_of(transformer.target, transformer.height)


def height_of(crs: QgsCoordinateReferenceSystem) -> str:
    """As `Label.height`. For a layer in a file, use `height_labels.of_layer`."""
    return wkt.label_of_wkt(definition(crs)).height if crs.isValid() else ""


def definition(crs: QgsCoordinateReferenceSystem) -> str:
    """As WKT 2. Plain `toWkt` gives WKT 1, which is empty for a 3D CRS."""
    older: Any = QgsCoordinateReferenceSystem
    variants = getattr(Qgis, "CrsWktVariant", None)
    return crs.toWkt(variants.Preferred if variants else older.WktVariant.WKT_PREFERRED)


def recognise(crs: QgsCoordinateReferenceSystem) -> System | None:
    system = recognition.recognise(crs.toProj()) if crs.isValid() else None
    if system and system.geographic and not crs.bounds().isEmpty():
        # An ellipsoid alone is no datum: Germany's and Japan's old ones are on Bessel too.
        return system if crs.bounds().intersects(QgsRectangle(13.4, 45.4, 16.6, 46.9)) else None
    return system


def label_of(crs: QgsCoordinateReferenceSystem) -> Label:
    if not crs.isValid():
        return Label()
    name = " ".join(filter(None, (crs.authid(), crs.description()))) or crs.toProj()
    return Label(name or "?", recognise(crs), height_of(crs))


def source_system(crs: QgsCoordinateReferenceSystem, choice: str, reporter: Reporter) -> System:
    """The system that data labelled `crs` is in, given the SOURCE `choice`."""
    return labels.source_system(label_of(crs), choice, reporter)
