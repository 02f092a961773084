"""Reproject a raster with GDAL: check it, choose the way, stage the result."""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from osgeo import gdal
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsRasterFileWriter,
)

from ...core import notation
from ...core.errors import CoordinateError, FileError
from ...core.files import cannot_read, cannot_write
from ...core.findings import find
from ...core.systems import System
from ...core.text import quoted, tr
from ...core.transformer import Transformer
from ...core.zone import Status
from .. import crs
from . import raster_modes
from .gdal_calls import listening, open_dataset
from .locations import Location
from .raster_modes import Job, positions
from .run import Run
from .sinks import Output
from .staging import Staging

_LOSSY = ("JPEG", "JP2OpenJPEG", "JP2ECW", "ECW", "WEBP")


class RasterInput(NamedTuple):
    """What is needed of the layer, taken in the main thread. No `crs`: it did not load."""

    source: str
    crs: QgsCoordinateReferenceSystem | None

    @classmethod
    def of_parameter(
        cls,
        algorithm: QgsProcessingAlgorithm,
        parameters: Any,
        name: str,
        context: QgsProcessingContext,
    ) -> RasterInput:
        with listening():
            layer = algorithm.parameterAsRasterLayer(parameters, name, context)
        if layer is None or layer.providerType() != "gdal":
            return cls(
                layer.name() if layer else algorithm.parameterAsString(parameters, name, context),
                None,
            )
        return cls(layer.source(), layer.crs())


class RasterOutput(Output):
    def __init__(self, path: str) -> None:
        self.id, self.staging = path, Staging(path)

    def finish(self, protected: Sequence[str]) -> None:
        self.staging.secure(protected)

    def publish(self, protected: Sequence[str]) -> None:
        self.staging.publish(protected)

    def undo(self) -> None:
        self.staging.undo()

    def discard(self) -> None:
        self.staging.discard()


def reproject_raster(run: Run, raster: RasterInput, mode: str, resampling: str) -> dict[str, Any]:
    dataset = None if raster.crs is None else open_dataset(raster.source, gdal.OF_RASTER)
    if dataset is None or raster.crs is None or not dataset.RasterCount:
        raise cannot_read(raster.source, tr("it is missing, damaged or no raster file."))
    if dataset.GetGeoTransform(can_return_null=True) is None:
        raise CoordinateError(
            tr("The raster has no georeference, or only control points. Georeference it first.")
        )
    for path in [raster.source, *(dataset.GetFileList() or [])]:
        run.outputs.protect_file(path)
    source = _system(run, dataset, raster.crs)
    transformer = run.transformer(source, run.system(run.algorithm.TARGET))
    _check_coverage(run, dataset, transformer)

    path = run.outputs.destination(run.algorithm.OUTPUT)
    driver = _driver(path, mode, dataset.GetRasterBand(1).DataType)
    run.outputs.claim(Location(path))
    output = RasterOutput(path)
    run.outputs.add(run.algorithm.OUTPUT, output)

    def fail(message: str) -> FileError:
        # One GDAL call both reads and writes, so only its message tells which failed.
        unread = re.search("Read|[Cc]an't read|[Pp]remature", message)
        return cannot_read(raster.source, message) if unread else output.staging.explain(message)

    job = Job(run, dataset, transformer, str(output.staging.path), driver)
    residual = 0.0
    with listening(fail) as messages:
        try:
            if mode == "warp":
                raster_modes.warp(job, resampling)
            else:
                residual = raster_modes.georeference(job)
        finally:
            run.progress(None)  # GDAL reports a cancel as a failure
    for warning in messages.warnings:
        run.format_warning(warning)
    return {"MODEL": transformer.model_name, "RESIDUAL": residual}


def _system(run: Run, dataset: Any, label_crs: QgsCoordinateReferenceSystem) -> System:
    label = crs.source_system(label_crs, run.choice(run.algorithm.SOURCE), run)
    x, y = positions(dataset, np.array([0.5]), np.array([0.5]))
    return notation.settle(label, x, y, lambda _: tr("The raster's centre"), run)


def _check_coverage(run: Run, dataset: Any, transformer: Transformer) -> None:
    """GDAL would leave out, without a word, the pixels that have no result."""
    x, y = raster_modes.lattice(dataset)
    for finding in find(transformer, x, y, transformer.convert(x, y), np.array([x.size])):
        if finding.status == Status.FAILED:
            raise CoordinateError(
                f"{tr('Part of the raster has no result. Clip it first.')} {finding.cause}"
            )
        run.warn(f"{tr('Part of the raster:')} {finding.cause}")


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
