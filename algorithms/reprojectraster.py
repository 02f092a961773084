"""gktm:reprojectraster"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsProcessingOutputNumber,
    QgsProcessingParameterRasterDestination,
    QgsProcessingParameterRasterLayer,
)

from ..core.reporting.messages import tr, translatable
from ..engine.host import choices
from .common.base import DATUM_HELP, SYSTEMS_HELP, Algorithm
from .common.height_parameters import HEIGHTS_HELP, add_heights, add_target_or_same

if TYPE_CHECKING:
    from .common.run import Run


class ReprojectRaster(Algorithm):
    """Reprojects one raster, by resampling it or by giving it a new georeference."""

    MODE, RESAMPLING = "MODE", "RESAMPLING"

    ID = "reprojectraster"
    COPIES = True
    TITLE = translatable("Reproject raster")
    HELP = (
        translatable(
            "Converts a scanned plan, orthophoto or elevation model. Resampling (warp) puts every "
            "pixel in its place and keeps the data type, bands, nodata, mask, palette and class "
            "names. The other modes leave the pixels alone and report the largest residual: "
            "georeference fits a north-up shift and scale, and affine also a slight turn. To its "
            "own format, the file then keeps its compression, masks and overviews."
        ),
        SYSTEMS_HELP,
        DATUM_HELP,
        HEIGHTS_HELP,
    )

    def declare(self) -> None:
        self.add(QgsProcessingParameterRasterLayer(self.INPUT, tr("Input raster")))
        self.add_source()
        add_target_or_same(self)
        self.add_choice(self.MODE, tr("Mode"), choices.MODES, "warp")
        self.add_choice(self.RESAMPLING, tr("Resampling"), choices.RESAMPLINGS, "nearest")
        self.add_datum()
        add_heights(self)
        self.add(QgsProcessingParameterRasterDestination(self.OUTPUT, tr("Reprojected")))
        self.addOutput(QgsProcessingOutputNumber("RESIDUAL", tr("Largest residual in metres")))

    def prepareAlgorithm(self, parameters: Any, context: Any, feedback: Any) -> bool:
        from ..engine.inputs.raster_input import RasterLayer

        self._raster = RasterLayer.of_parameter(self, parameters, self.INPUT, context)
        return super().prepareAlgorithm(parameters, context, feedback)

    def execute(self, run: Run) -> dict[str, Any]:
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
