"""Keep CRSs alive when a worker thread ends.

QGIS caches every CRS, and all copies share one PROJ object, which belongs to the thread that
built it. When that thread ends, QGIS frees this object for each CRS in the cache, and leaves the
entry there if another thread has used it: every copy, and every later lookup, then has no
definition. A CRS that is not in the cache at that moment is left alone. So a worker that ran our
code empties the cache before it ends, whatever it built, and the main thread fills it again.
"""

from __future__ import annotations

import atexit
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from qgis.core import QgsCoordinateReferenceSystem
from qgis.PyQt.QtCore import QCoreApplication, QObject, Qt, QThread, pyqtSignal, pyqtSlot

from ...core.systems import SYSTEMS
from . import compat

_CODES = tuple(system.codes[0] for system in SYSTEMS.values())


class _Refill(QObject):
    """Fills the CRS cache in the main thread, when any thread emits `wanted`."""

    wanted: Any = pyqtSignal()

    def __init__(self) -> None:
        super().__init__()
        self.wanted.connect(self.run, Qt.ConnectionType.QueuedConnection)

    @pyqtSlot()  # type: ignore[untyped-decorator]
    def run(self) -> None:
        """Build the CRSs in use, before a worker of QGIS builds them and then loses them."""
        project = compat.project()
        used = {each.crs().authid() for each in (project, *project.mapLayers().values())}
        _build_crs(*_CODES, "EPSG:3857", *filter(None, used))


_refill: _Refill | None = None
# The living workers' `finished` signals, by thread id.
_watched: dict[int, Any] = {}


def prepare() -> None:
    """Make it safe to build CRSs in this thread. Call it first, in any thread."""
    global _refill
    if not in_worker():
        _refill = _refill or _Refill()
    elif threading.get_ident() not in _watched and _started_by_qt():
        thread: Any = QThread.currentThread()
        thread.finished.connect(_worker_ends, Qt.ConnectionType.DirectConnection)
        _watched[threading.get_ident()] = thread.finished
    if not _build_crs(*_CODES):
        _empty_cache()  # another tool's worker has lost one


@contextmanager
def guarded() -> Iterator[None]:
    """Protect the CRSs that are built in this block, such as an algorithm's run."""
    prepare()
    try:
        yield
    finally:
        if in_worker() and threading.get_ident() not in _watched:
            _empty_cache()


def unload() -> None:
    """Stop watching the workers, and leave the cache safe without the plugin."""
    global _refill
    if _watched:
        _empty_cache()
    _stop_watching()
    if _refill:
        _refill.run()
    _refill = None


@atexit.register
def _stop_watching() -> None:
    while _watched:
        _watched.popitem()[1].disconnect(_worker_ends)


def _worker_ends() -> None:
    _empty_cache()
    if finished := _watched.pop(threading.get_ident(), None):
        finished.disconnect(_worker_ends)


def _empty_cache() -> None:
    """Empty the CRS cache, and ask the main thread to fill it again."""
    QgsCoordinateReferenceSystem.invalidateCache()
    if refill := _refill:
        refill.wanted.emit()


def in_worker() -> bool:
    """Return whether this is not the application's main thread."""
    application = QCoreApplication.instance()
    return application is not None and QThread.currentThread() != application.thread()


def _started_by_qt() -> bool:
    """Return whether Qt started this thread. Python's own signal their end only after the harm."""
    return "Dummy" in threading.current_thread().name  # Python's name for a foreign thread


def _build_crs(*codes: str) -> bool:
    """Build and use each CRS, and return whether all have a definition.

    A cache entry that nobody has used is dropped when any thread ends.
    """
    return "" not in [QgsCoordinateReferenceSystem(code).toWkt() for code in codes]
