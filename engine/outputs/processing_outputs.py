"""Turn Processing's output parameters into destinations."""

from __future__ import annotations

import os
import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsDataSourceUri,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
    QgsVectorLayer,
)

from ...core.storage import sqlite
from ..host import locations
from ..host.locations import Location
from . import replacement
from .loading.origin import when_loaded
from .output_set import LayerDestination, Outputs
from .sinks import LayerSchema, Sink
from .unstaged_sinks import AppendSink, DeferredSink, ProcessingSink


class ProcessingOutputs:
    """Reads the output parameters of one run of an algorithm."""

    def __init__(
        self,
        algorithm: QgsProcessingAlgorithm,
        values: dict[str, Any],
        context: QgsProcessingContext,
        outputs: Outputs,
    ) -> None:
        self._algorithm, self._values, self._context = algorithm, values, context
        self._outputs = outputs
        outputs.id_in_database = partial(_add_to_context, context)

    def text(self, name: str) -> str:
        """The destination as text; "" for an optional output that is not wanted."""
        value = self._values.get(name)
        if isinstance(value, QgsProcessingOutputLayerDefinition):
            value = value.sink  # or QGIS would load it even after a failure
        return self._algorithm.parameterAsOutputLayer({name: value}, name, self._context)

    def layer(self, name: str) -> LayerDestination | None:
        """The destination of an output layer; None for an optional one that is not wanted."""
        text, definition = self.text(name), self._definition(name)
        if not text:
            return None
        location = locations.of_destination(text)
        temporary = text.startswith("memory:")
        as_sink = partial(self._algorithm.parameterAsSink, self._values, name, self._context)
        by_qgis = partial(ProcessingSink, as_sink, self._context, name, temporary)
        direct: Callable[[LayerSchema], Sink] | None = None
        if temporary:
            direct = by_qgis
        elif definition.useRemapping():
            remapping, reporter = definition.remappingDefinition(), self._outputs.reporter
            direct = partial(AppendSink, location, remapping, self._context, reporter)
        elif not _can_stage(location):
            direct = partial(DeferredSink, by_qgis)
        options = definition.createOptions
        return LayerDestination(self._outputs, name, location, options, direct, temporary)

    def load_later(self) -> None:
        """Ask QGIS to load the committed outputs that the caller wants in a project."""
        for name, output in self._outputs.opened.items():
            definition, context = self._definition(name), self._context
            if definition.destinationProject is None:
                continue
            if not isinstance(output, ProcessingSink):  # Processing has registered its own sinks
                parameter: Any = self._algorithm.parameterDefinition(name)
                hints = QgsProcessingUtils.LayerHint
                hint = hints.Raster if parameter.type() == "rasterDestination" else hints.Vector
                title = definition.destinationName or parameter.description()
                details = context.LayerDetails(title, definition.destinationProject, name, hint)
                context.addLayerToLoadOnCompletion(output.id, details)
            if isinstance(output, Sink) and output.layer_schema.style:
                when_loaded(
                    context.layerToLoadOnCompletionDetails(output.id), output.layer_schema.style
                )

    def _definition(self, name: str) -> QgsProcessingOutputLayerDefinition:
        value = self._values.get(name)
        if isinstance(value, QgsProcessingOutputLayerDefinition):
            return value
        return QgsProcessingOutputLayerDefinition()


def _add_to_context(context: QgsProcessingContext, provider: str, uri: str) -> str:
    """Load a database's table into the context, as Processing expects. Returns the layer's id."""
    options = QgsVectorLayer.LayerOptions(context.transformContext())
    options.skipCrsValidation = True
    layer = QgsVectorLayer(uri, QgsDataSourceUri(uri).table(), provider, options)
    store: Any = context.temporaryLayerStore()
    store.addMapLayer(layer)
    return layer.id()


def _can_stage(location: Location) -> bool:
    """Whether we can write the destination ourselves, so that it appears whole or not at all."""
    if not location.is_file:
        return location.provider == "postgres"
    if location.table and locations.driver_of(location) == "SQLite":
        contents = sqlite.inspect(Path(location.path))
        if contents and contents.flavour == sqlite.Flavour.OLD_SPATIALITE:
            replacement.in_database(location, contents)  # raises if the name is refused
            return False
    is_folder = location.path.lower().endswith(".gdb") or os.path.isdir(location.path)
    is_remote = re.match(r"/vsi|\w{3,}:", location.path)  # GDAL's virtual files and connections
    return not (is_remote or (location.table and is_folder))
