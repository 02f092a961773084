"""From a QGIS CRS, and the user's choice, to one of our systems."""

from __future__ import annotations

from qgis.core import QgsCoordinateReferenceSystem, QgsRectangle

from ..core.checks import labels, recognition
from ..core.checks.labels import Label
from ..core.checks.reporter import Reporter
from ..core.systems import System


def crs_of(system: System) -> QgsCoordinateReferenceSystem:
    return QgsCoordinateReferenceSystem(system.codes[0])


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
    return Label(name or "?", recognise(crs))


def source_system(crs: QgsCoordinateReferenceSystem, choice: str, reporter: Reporter) -> System:
    """The system that data labelled `crs` is in, given the SOURCE `choice`."""
    return labels.source_system(label_of(crs), choice, reporter)
