"""gktm:reprojectraster resamples one raster, or gives it a new georeference."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingOutputNumber,
    QgsProcessingParameterRasterDestination,
    QgsProcessingParameterRasterLayer,
)

from ..core.reporting.messages import tr, translatable
from ..engine.host import choices
from .common.base import CONVERSION_HELP, Algorithm, Results, Run


class ReprojectRaster(Algorithm):
    MODE, RESAMPLING = "MODE", "RESAMPLING"

    ID = "reprojectraster"
    COPIES = WRITES_TARGET = True
    TITLE = translatable("Reproject raster")
    HELP = (
        translatable(
            "Converts a scanned plan, orthophoto or elevation model. Resampling (warp) puts every "
            "pixel in its place and keeps the data type, bands, nodata, mask, palette and class "
            "names. The other modes leave the pixels alone and report the largest residual: "
            "georeference fits a north-up shift and scale, and affine also a slight turn. To its "
            "own format, the file then keeps its compression, masks and overviews."
        ),
        *CONVERSION_HELP,
    )

    def declare(self) -> None:
        self.add(QgsProcessingParameterRasterLayer(self.INPUT, tr("Input raster")))
        self.add_source()
        self.add_target(or_same=True)
        self.add_choice(self.MODE, tr("Mode"), choices.MODES, "warp")
        self.add_choice(self.RESAMPLING, tr("Resampling"), choices.RESAMPLINGS, "nearest")
        self.add_datum_and_heights()
        self.add(QgsProcessingParameterRasterDestination(self.OUTPUT, tr("Reprojected")))
        self.addOutput(QgsProcessingOutputNumber("RESIDUAL", tr("Largest residual in metres")))

    def take_inputs(self, parameters: Any, context: QgsProcessingContext) -> None:
        from ..engine.inputs.raster_input import RasterLayer

        self._raster = RasterLayer.of_parameter(self, parameters, self.INPUT, context)

    def execute(self, run: Run) -> Results:
        from ..core.crs.declared import source_system
        from ..core.formats.raster.raster_plan import RasterMode, settle_notation
        from ..engine.inputs.raster_input import RasterInput
        from ..engine.raster.raster_file import reproject_raster

        mode, resampling = RasterMode(run.choice(self.MODE)), run.choice(self.RESAMPLING)
        with RasterInput(self._raster) as raster:
            for path in raster.files():
                run.outputs.protect_file(path)
            declared = source_system(raster.declared_crs, run.choice(self.SOURCE), run.log)
            source = settle_notation(raster, declared, run.log)
            transformer = run.transformer(source, run.target(source), raster.declared_crs.height)
            output = run.raster_output(self.OUTPUT)
            residual = reproject_raster(raster, transformer, output, run.log, mode, resampling)
        return {**run.model_results(), "RESIDUAL": residual}
