"""Have Processing load a result into the project, with its style."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingLayerPostProcessorInterface,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingParameterDefinition,
    QgsProcessingUtils,
    QgsVectorLayer,
)
from qgis.PyQt import sip

from .processing_sink import ProcessingSink
from .sinks import Output, Sink


def load_later(
    context: QgsProcessingContext,
    parameter: QgsProcessingParameterDefinition,
    definition: QgsProcessingOutputLayerDefinition,
    output: Output,
) -> None:
    if definition.destinationProject is None:
        return
    if not isinstance(output, ProcessingSink):
        hints = QgsProcessingUtils.LayerHint
        details = QgsProcessingContext.LayerDetails(
            definition.destinationName or parameter.description(),
            definition.destinationProject,
            parameter.name(),
            hints.Raster if parameter.type() == "rasterDestination" else hints.Vector,
        )
        context.addLayerToLoadOnCompletion(output.id, details)
    if isinstance(output, Sink) and output.shape.style:
        styler = _Styler(output.shape.style)
        context.layerToLoadOnCompletionDetails(output.id).setPostProcessor(styler)
        # The context owns and deletes it; without this its Python half would die first.
        sip.transferto(styler, styler)


class _Styler(QgsProcessingLayerPostProcessorInterface):
    def __init__(self, style: Callable[[QgsVectorLayer], None]) -> None:
        super().__init__()
        self._style = style

    def postProcessLayer(self, layer: Any, context: Any, feedback: Any) -> None:
        self._style(layer)
