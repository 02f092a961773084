"""QGIS objects that must first be made in the main thread.

QGIS caches a CRS together with the PROJ context of the thread that first built it. When
that is a worker and the pool retires it, the cached CRS is left without a definition.
"""

from __future__ import annotations

from qgis.core import QgsCoordinateReferenceSystem
from qgis.PyQt.QtCore import QCoreApplication, QThread

from ..core.systems import SYSTEMS


def prepare() -> None:
    """Build every CRS that a run may write. In a worker it does nothing."""
    application = QCoreApplication.instance()
    if application and QThread.currentThread() == application.thread():
        for system in SYSTEMS.values():
            QgsCoordinateReferenceSystem(system.codes[0]).toWkt()
