"""A raster with a georeference, opened by GDAL."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from osgeo import gdal
from qgis.core import QgsCoordinateReferenceSystem, QgsProcessingAlgorithm, QgsProcessingContext

from ....core.arrays import Floats, Pair
from ....core.checks import notation
from ....core.checks.reporter import Reporter
from ....core.errors import CoordinateError
from ....core.files import cannot_read
from ....core.systems import System
from ....core.text import tr
from ... import crs
from ..gdal_calls import listening, open_dataset


class RasterLayer(NamedTuple):
    """What is needed of a layer, taken in the main thread. No `crs`: it did not load."""

    source: str
    crs: QgsCoordinateReferenceSystem | None

    @classmethod
    def of_parameter(
        cls,
        algorithm: QgsProcessingAlgorithm,
        parameters: Any,
        name: str,
        context: QgsProcessingContext,
    ) -> RasterLayer:
        with listening():
            layer = algorithm.parameterAsRasterLayer(parameters, name, context)
        if layer is None or layer.providerType() != "gdal":
            return cls(
                layer.name() if layer else algorithm.parameterAsString(parameters, name, context),
                None,
            )
        return cls(layer.source(), layer.crs())


class RasterInput:
    def __init__(self, layer: RasterLayer) -> None:
        dataset = None if layer.crs is None else open_dataset(layer.source, gdal.OF_RASTER)
        if dataset is None or layer.crs is None or not dataset.RasterCount:
            raise cannot_read(layer.source, tr("it is missing, damaged or no raster file."))
        if dataset.GetGeoTransform(can_return_null=True) is None:
            raise CoordinateError(
                tr("The raster has no georeference, or only control points. Georeference it first.")
            )
        self.source, self.crs, self.dataset = layer.source, layer.crs, dataset

    def files(self) -> list[str]:
        return [self.source, *(self.dataset.GetFileList() or [])]

    def system(self, choice: str, reporter: Reporter) -> System:
        """The system that its numbers are in, from the SOURCE `choice`, its CRS and its centre."""
        label = crs.source_system(self.crs, choice, reporter)
        x, y = positions(self.dataset, np.array([0.5]), np.array([0.5]))
        return notation.settle(label, x, y, lambda _: tr("The raster's centre"), reporter)


def positions(dataset: Any, across: Floats, down: Floats) -> Pair:
    """Coordinates at shares of the raster's width and height."""
    x0, xx, xy, y0, yx, yy = dataset.GetGeoTransform()
    column, row = across * dataset.RasterXSize, down * dataset.RasterYSize
    return x0 + xx * column + xy * row, y0 + yx * column + yy * row
