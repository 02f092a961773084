"""From a QGIS CRS, and the user's choice, to one of our systems."""

from __future__ import annotations

from qgis.core import QgsCoordinateReferenceSystem, QgsRectangle

from ..core.checks import recognition
from ..core.checks.reporter import Reporter
from ..core.errors import CoordinateError
from ..core.systems import SYSTEMS, System, get_system
from ..core.text import quoted, tr
from .choices import AUTO


def crs_of(system: System) -> QgsCoordinateReferenceSystem:
    return QgsCoordinateReferenceSystem(system.codes[0])


def recognise(crs: QgsCoordinateReferenceSystem) -> System | None:
    system = recognition.recognise(crs.toProj()) if crs.isValid() else None
    if system and system.geographic and not crs.bounds().isEmpty():
        # An ellipsoid alone is no datum: Germany's and Japan's old ones are on Bessel too.
        return system if crs.bounds().intersects(QgsRectangle(13.4, 45.4, 16.6, 46.9)) else None
    return system


def describe(crs: QgsCoordinateReferenceSystem) -> str:
    return quoted(" ".join(filter(None, (crs.authid(), crs.description()))) or crs.toProj())


def explain(crs: QgsCoordinateReferenceSystem, system: System) -> str:
    """What a CRS was recognised as, and why."""
    return tr(
        "The CRS {crs} has the ellipsoid and parameters of “{system}”.",
        crs=describe(crs),
        system=system.label,
    )


def source_system(crs: QgsCoordinateReferenceSystem, choice: str, reporter: Reporter) -> System:
    """The system that data labelled `crs` is in, given the SOURCE `choice`."""
    found = recognise(crs)
    if choice != AUTO:
        chosen = get_system(choice)
        alike = found and found.geographic and found.degrees == chosen.degrees and chosen.geographic
        if crs.isValid() and found != chosen and not alike:
            reporter.warn(
                tr(
                    "The layer is labelled {crs}, but is read as “{system}”, as you chose.",
                    crs=describe(crs),
                    system=chosen.label,
                )
            )
        return chosen
    if found:
        reporter.info(explain(crs, found))
        return found
    remedy = tr(
        "If you know which system its numbers are in, choose it as the source system "
        "(SOURCE): {keys}.",
        keys=", ".join(SYSTEMS),
    )
    if not crs.isValid():
        raise CoordinateError(f"{tr('The layer has no CRS.')} {remedy}")
    foreign = tr(
        "The CRS {crs} is none of Slovenia's systems. If the label is right, first reproject the "
        "layer to EPSG:4326 with QGIS.",
        crs=describe(crs),
    )
    raise CoordinateError(f"{foreign} {remedy}")
