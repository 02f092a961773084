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
)
from qgis.PyQt import sip

from ..processing_sink import ProcessingSink
from ..sinks import Output, Sink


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
        when_loaded(context.layerToLoadOnCompletionDetails(output.id), output.shape.style)


def when_loaded(details: Any, step: Callable[[Any], None]) -> None:
    """Call `step` with the layer, in the main thread and after the steps before it."""
    if not isinstance(details.postProcessor(), _Steps):
        steps = _Steps()
        details.setPostProcessor(steps)
        # The context owns and deletes it; without this its Python half would die first.
        sip.transferto(steps, steps)
    details.postProcessor().steps.append(step)


class _Steps(QgsProcessingLayerPostProcessorInterface):
    def __init__(self) -> None:
        super().__init__()
        self.steps: list[Callable[[Any], None]] = []

    def postProcessLayer(self, layer: Any, context: Any, feedback: Any) -> None:
        for step in self.steps:
            step(layer)
