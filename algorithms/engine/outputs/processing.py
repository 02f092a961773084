"""From Processing's output parameters to destinations."""

from __future__ import annotations

from functools import partial
from typing import Any

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingOutputLayerDefinition,
)

from .. import locations
from . import loading
from .collection import LayerDestination, Outputs
from .processing_sink import ProcessingSink


class ProcessingOutputs:
    def __init__(
        self,
        algorithm: QgsProcessingAlgorithm,
        values: dict[str, Any],
        context: QgsProcessingContext,
        outputs: Outputs,
    ) -> None:
        self._algorithm, self._values, self._context = algorithm, values, context
        self._outputs = outputs

    def text(self, name: str) -> str:
        """The destination as text; "" for an optional output that is not wanted."""
        value = self._values.get(name)
        if isinstance(value, QgsProcessingOutputLayerDefinition):
            value = value.sink  # or QGIS would load it even after a failure
        return self._algorithm.parameterAsOutputLayer({name: value}, name, self._context)

    def layer(self, name: str) -> LayerDestination | None:
        text, definition = self.text(name), self._definition(name)
        if not text:
            return None
        location, direct = locations.of_destination(text), None
        if (
            not location.is_file
            or location.path.startswith("/vsi")
            or (location.table and locations.driver_for(location.path) != "GPKG")
            or definition.useRemapping()
        ):
            arguments = self._algorithm, self._values, self._context
            direct = partial(ProcessingSink, *arguments, name, text.startswith("memory:"))
        return LayerDestination(self._outputs, name, location, definition.createOptions, direct)

    def load_later(self) -> None:
        """Ask QGIS to load the committed outputs that the caller wants in a project."""
        for name, output in self._outputs.opened.items():
            parameter: Any = self._algorithm.parameterDefinition(name)
            loading.load_later(self._context, parameter, self._definition(name), output)

    def _definition(self, name: str) -> QgsProcessingOutputLayerDefinition:
        value = self._values.get(name)
        if isinstance(value, QgsProcessingOutputLayerDefinition):
            return value
        return QgsProcessingOutputLayerDefinition()
