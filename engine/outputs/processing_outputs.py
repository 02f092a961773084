"""From Processing's output parameters to destinations."""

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
    QgsVectorLayer,
)

from ...core.storage import sqlite
from ..host import locations
from ..host.locations import Location
from . import replacement
from .append_sink import AppendSink
from .loading import loading
from .output_set import LayerDestination, Outputs
from .processing_sink import DeferredSink, ProcessingSink
from .sinks import LayerSchema, Sink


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
        outputs.keep = partial(_keep, context)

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
        location = locations.of_destination(text)
        temporary = text.startswith("memory:")
        by_qgis = partial(
            ProcessingSink, self._algorithm, self._values, self._context, name, temporary
        )
        direct: Callable[[LayerSchema], Sink] | None = None
        if temporary:
            direct = by_qgis
        elif definition.useRemapping():
            remapping, reporter = definition.remappingDefinition(), self._outputs.reporter
            direct = partial(AppendSink, location, remapping, self._context, reporter)
        elif not _is_ours(location):
            direct = partial(DeferredSink, by_qgis)
        options = definition.createOptions
        return LayerDestination(self._outputs, name, location, options, direct, temporary)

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


def _keep(context: QgsProcessingContext, provider: str, uri: str) -> str:
    """Processing hands a database's table over as a layer in the context."""
    options = QgsVectorLayer.LayerOptions(context.transformContext())
    options.skipCrsValidation = True
    layer = QgsVectorLayer(uri, QgsDataSourceUri(uri).table(), provider, options)
    store: Any = context.temporaryLayerStore()
    store.addMapLayer(layer)
    return layer.id()


def _is_ours(location: Location) -> bool:
    """Whether we can stage it ourselves."""
    if not location.is_file:
        return location.provider == "postgres"
    if location.table and locations.driver_of(location) == "SQLite":
        contents = sqlite.inspect(Path(location.path))
        if contents and contents.flavour == sqlite.Flavour.OLD_SPATIALITE:
            replacement.in_database(location, contents)  # which may refuse the name
            return False
    is_folder = location.path.lower().endswith(".gdb") or os.path.isdir(location.path)
    is_remote = re.match(r"/vsi|\w{3,}:", location.path)  # or one of GDAL's connections
    return not (is_remote or (location.table and is_folder))
