"""Hear GDAL's errors, which QGIS's readers and writers often only log."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from osgeo import gdal, ogr, osr

from ...core.errors import GktmError
from . import compat


class Messages:
    """What GDAL said in this thread."""

    def __init__(self) -> None:
        self.failure = ""
        self.warnings: list[str] = []

    def hear(self, level: int = gdal.CE_Failure, _code: int = 0, message: str = "GDAL") -> None:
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
    """GDAL configuration options, for this thread and block only."""
    before = {key: gdal.GetThreadLocalConfigOption(key, None) for key in options}
    for key, value in options.items():
        gdal.SetThreadLocalConfigOption(key, value)
    try:
        yield
    finally:
        for key, value in before.items():
            gdal.SetThreadLocalConfigOption(key, value)


def open_dataset(path: str, flags: int = gdal.OF_VECTOR, **options: Any) -> Any:
    """The dataset, or None."""
    with listening():
        return gdal.OpenEx(path, flags, **options)
    return None


def file_list(path: str) -> list[str]:
    """`path` and the sidecar files that belong to it."""
    dataset = open_dataset(path, gdal.OF_VECTOR | gdal.OF_RASTER)
    return [path, *((dataset and dataset.GetFileList()) or [])]
