"""gktm:reprojectraster"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsProcessingOutputNumber,
    QgsProcessingParameterRasterDestination,
    QgsProcessingParameterRasterLayer,
)

from ..core.text import later, tr
from . import choices
from .base import DATUM_HELP, SYSTEMS_HELP, Algorithm

if TYPE_CHECKING:
    from .engine.run import Run


class ReprojectRaster(Algorithm):
    MODE, RESAMPLING = "MODE", "RESAMPLING"

    ID = "reprojectraster"
    TITLE = later("Reproject raster")
    HELP = (
        later(
            "Converts a scanned plan, orthophoto or elevation model. Resampling (warp) puts every "
            "pixel in its place and keeps the data type, bands, nodata value and palette. Changing "
            "only the georeference leaves the pixels alone, fits a north-up shift and scale to the "
            "corners and the centre, and reports the largest residual."
        ),
        SYSTEMS_HELP,
        DATUM_HELP,
    )

    def declare(self) -> None:
        self.add(QgsProcessingParameterRasterLayer(self.INPUT, tr("Input raster")))
        self.add_source()
        self.add_target()
        self.add_choice(self.MODE, tr("Mode"), choices.MODES, "warp")
        self.add_choice(self.RESAMPLING, tr("Resampling"), choices.RESAMPLINGS, "nearest")
        self.add_datum()
        self.add(QgsProcessingParameterRasterDestination(self.OUTPUT, tr("Reprojected")))
        self.addOutput(QgsProcessingOutputNumber("RESIDUAL", tr("Largest residual in metres")))

    def prepareAlgorithm(self, parameters: Any, context: Any, feedback: Any) -> bool:
        from .engine.inputs.raster import RasterLayer

        self._raster = RasterLayer.of_parameter(self, parameters, self.INPUT, context)
        return super().prepareAlgorithm(parameters, context, feedback)

    def execute(self, run: Run) -> dict[str, Any]:
        from .engine.inputs.raster import RasterInput
        from .engine.jobs.raster import Options, reproject_raster

        options = Options(run.choice(self.MODE), run.choice(self.RESAMPLING))
        raster = RasterInput(self._raster)
        for path in raster.files():
            run.outputs.protect_file(path)
        source = raster.system(run.choice(self.SOURCE), run.log)
        transformer = run.transformer(source, run.system(self.TARGET))
        output = run.raster_output(self.OUTPUT)
        residual = reproject_raster(raster, transformer, output, run.log, options)
        return {"MODEL": transformer.model_name, "RESIDUAL": residual}
