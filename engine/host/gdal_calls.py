"""Call GDAL with options set, and hear the errors that QGIS's readers and writers only log."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from osgeo import gdal, ogr, osr

from ...core.errors import GktmError
from . import compat

# For each option that is set for all threads: its own value, then that of each open block.
_option_values: dict[str, list[str | None]] = {}
_OPTIONS_LOCK = threading.Lock()


class Messages:
    """The first error and the first warnings that GDAL gave in this thread."""

    def __init__(self) -> None:
        self.failure = ""
        self.warnings: list[str] = []

    def hear(self, level: int = gdal.CE_Failure, _code: int = 0, message: str = "GDAL") -> None:
        """Take one message, as GDAL's error handler."""
        if "can only be exported since WKT2" in message:
            return  # of a grid with ellipsoidal heights, which GDAL then writes in that form
        if level >= gdal.CE_Failure:
            self.failure = self.failure or message
        elif level == gdal.CE_Warning and len(self.warnings) < 20:
            self.warnings.append(message)


@contextmanager
def listening(fail: Callable[[str], GktmError] | None = None) -> Iterator[Messages]:
    """Collect GDAL's messages; afterwards raise `fail(message)` if one was an error.

    Whether GDAL raises exceptions is a global switch that any plugin may set.
    This works either way, and leaves it alone.
    """
    messages = Messages()
    with ExitStack() as stack:
        if compat.gdal_can_suspend_exceptions():
            for module in (gdal, ogr, osr):
                stack.enter_context(module.ExceptionMgr(useExceptions=False))
        gdal.PushErrorHandler(messages.hear)
        stack.callback(gdal.PopErrorHandler)
        try:
            yield messages
        except RuntimeError as error:
            messages.failure = messages.failure or str(error)
    if fail and messages.failure:
        raise fail(messages.failure)


@contextmanager
def configured(**options: str) -> Iterator[None]:
    """Set GDAL configuration options for this block and, where GDAL can, only for this thread."""
    setting = _set_for_thread if compat.gdal_has_thread_options() else _set_for_process
    with ExitStack() as stack:
        for key, value in options.items():
            stack.enter_context(setting(key, value))
        yield


@contextmanager
def _set_for_thread(key: str, value: str) -> Iterator[None]:
    before = gdal.GetThreadLocalConfigOption(key, None)
    gdal.SetThreadLocalConfigOption(key, value)
    try:
        yield
    finally:
        gdal.SetThreadLocalConfigOption(key, before)


@contextmanager
def _set_for_process(key: str, value: str) -> Iterator[None]:
    """Set an option for all threads. The last block to end restores it, whichever began first."""
    with _OPTIONS_LOCK:
        values = _option_values.setdefault(key, [gdal.GetConfigOption(key, None)])
        values.append(value)
        gdal.SetConfigOption(key, value)
    try:
        yield
    finally:
        with _OPTIONS_LOCK:
            del values[values.index(value, 1)]
            gdal.SetConfigOption(key, values[-1])
            if len(values) == 1:
                del _option_values[key]


def required(result: Any) -> Any:
    """Return a GDAL call's result. If that is None, raise GDAL's last error as a RuntimeError."""
    if result is None:
        raise RuntimeError(gdal.GetLastErrorMsg() or "GDAL")
    return result


def open_dataset(path: str, flags: int = gdal.OF_VECTOR, **options: Any) -> Any:
    """Return the opened dataset, or None if GDAL cannot open it."""
    with listening():
        return gdal.OpenEx(path, flags, **options)
    return None  # GDAL raised an exception, which `listening` took


def file_list(path: str) -> list[str]:
    """Return `path` and the sidecar files that GDAL knows for it."""
    dataset = open_dataset(path, gdal.OF_VECTOR | gdal.OF_RASTER)
    return [path, *((dataset and dataset.GetFileList()) or [])]
