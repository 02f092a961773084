"""Reproject a raster with GDAL: check it, choose the way, stage the result."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from osgeo import gdal
from qgis.core import (
    QgsRasterFileWriter,
)

from ....core.checks.flagging import find
from ....core.checks.reporter import Reporter
from ....core.errors import CoordinateError, FileError
from ....core.files import cannot_read, cannot_write
from ....core.text import quoted, tr
from ....core.transformer import Transformer
from ....core.zone import Status
from ..gdal_calls import listening
from ..inputs.raster import RasterInput
from ..outputs.collection import RasterDestination
from . import raster_modes
from .raster_modes import Job

_LOSSY = ("JPEG", "JP2OpenJPEG", "JP2ECW", "ECW", "WEBP")


class Options(NamedTuple):
    mode: str = "warp"
    resampling: str = "nearest"


def reproject_raster(
    raster: RasterInput,
    transformer: Transformer,
    output: RasterDestination,
    reporter: Reporter,
    options: Options,
) -> float:
    """Returns the largest residual in metres, which is 0 for a warp."""
    dataset, (mode, resampling) = raster.dataset, options
    _check_coverage(dataset, transformer, reporter)
    driver = _driver(output.path, mode, dataset.GetRasterBand(1).DataType)
    staging = output.open().staging

    def fail(message: str) -> FileError:
        # One GDAL call both reads and writes, so only its message tells which failed.
        unread = re.search("Read|[Cc]an't read|[Pp]remature", message)
        return cannot_read(raster.source, message) if unread else staging.explain(message)

    job = Job(reporter, dataset, transformer, str(staging.path), driver)
    residual = 0.0
    with listening(fail) as messages:
        try:
            if mode == "warp":
                raster_modes.warp(job, resampling)
            else:
                residual = raster_modes.georeference(job)
        finally:
            reporter.progress(None)  # GDAL reports a cancel as a failure
    for warning in messages.warnings:
        reporter.format_warning(warning)
    return residual


def _check_coverage(dataset: Any, transformer: Transformer, reporter: Reporter) -> None:
    """GDAL would leave out, without a word, the pixels that have no result."""
    x, y = raster_modes.lattice(dataset)
    for finding in find(transformer, x, y, transformer.convert(x, y), np.array([x.size])):
        if finding.status == Status.FAILED:
            raise CoordinateError(
                f"{tr('Part of the raster has no result. Clip it first.')} {finding.cause}"
            )
        reporter.warn(f"{tr('Part of the raster:')} {finding.cause}")


def _driver(path: str, mode: str, data_type: int) -> str:
    extension = Path(path).suffix[1:].lower()
    driver = (
        "GTiff"
        if extension in ("tif", "tiff")
        else QgsRasterFileWriter.driverForExtension(extension)
    )
    # A VRT would refer to a temporary model; a GeoPackage may hold other layers.
    unsuitable = ("", "VRT", "GPKG", *(_LOSSY if mode == "georeference" else ()))
    types = driver and gdal.GetDriverByName(driver).GetMetadataItem(gdal.DMD_CREATIONDATATYPES)
    if driver in unsuitable or (types and gdal.GetDataTypeName(data_type) not in types.split()):
        raise cannot_write(
            path, tr("the format {name} does not suit this. Choose .tif.", name=quoted(extension))
        )
    return driver
