"""All outputs of one run. None appears until all are finished and checked."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingLayerPostProcessorInterface,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
    QgsVectorLayer,
)
from qgis.PyQt import sip

from ...core.errors import FileError, GktmError
from ...core.text import quoted, tr
from . import locations
from .file_sink import FileSink
from .gdal_calls import file_list
from .locations import Location
from .sinks import Output, ProcessingSink, Shape, Sink

if TYPE_CHECKING:
    from .run import Run


class Outputs:
    def __init__(self, run: Run) -> None:
        self._run = run
        self._inputs: list[Location] = []
        self._claimed: list[Location] = []
        self._outputs: dict[str, Output] = {}
        self.protected: list[str] = []  # the inputs' files

    def protect(self, location: Location) -> None:
        """Refuse any output that would replace this dataset or a file of it."""
        self._inputs.append(location)
        if location.is_file:
            # Listing would parse a whole GeoJSON file again, for nothing.
            single = location.path.lower().endswith((".gpkg", ".geojson", ".json"))
            self.protected += [location.path] if single else file_list(location.path)

    def protect_file(self, path: str) -> None:
        self._inputs.append(Location(path))
        self.protected.append(path)

    def destination(self, name: str) -> str:
        """The destination as text; "" for an optional output that is not wanted."""
        run, value = self._run, self._run.parameters.get(name)
        if isinstance(value, QgsProcessingOutputLayerDefinition):
            value = value.sink  # or QGIS would load it even after a failure
        if not run.algorithm.parameterDefinition(name):
            return ""
        return run.algorithm.parameterAsOutputLayer({name: value}, name, run.context)

    def claim(self, location: Location) -> None:
        """Refuse, before anything is written, an output that is an input or another output."""
        path = quoted(location.path)
        sidecars = [Location(file) for file in self.protected if not location.table]
        if any(location.overlaps(other) for other in (*self._inputs, *sidecars)):
            raise FileError(tr("The output {path} is the input. Choose another output.", path=path))
        if any(location.overlaps(other) for other in self._claimed):
            raise FileError(tr("Two outputs would both be written to {path}.", path=path))
        self._claimed.append(location)

    def layer(self, name: str, shape: Shape) -> Sink:
        sink = self.optional_layer(name, shape)
        if sink is None:
            raise GktmError(tr("{name} is required.", name=name))
        return sink

    def optional_layer(self, name: str, shape: Shape) -> Sink | None:
        destination, definition = self.destination(name), self._definition(name)
        if not destination:
            return None
        location = locations.of_destination(destination)
        self.claim(location)
        if (
            not location.is_file
            or location.path.startswith("/vsi")
            or (location.table and locations.driver_for(location.path) != "GPKG")
            or definition.useRemapping()
        ):
            direct = self._outputs[name] = ProcessingSink(self._run, shape, name, destination)
            return direct
        sink = self._outputs[name] = FileSink(self._run, shape, location, definition.createOptions)
        sink.open()
        return sink

    def add(self, name: str, output: Output) -> None:
        self._outputs[name] = output

    def commit(self) -> dict[str, str]:
        """Publish everything; returns the results' ids by output name."""
        for output in self._outputs.values():
            self._run.progress(None)
            output.finish(self.protected)
        if self._outputs:
            self._run.progress(1)
        try:
            for output in self._outputs.values():
                output.publish(self.protected)
        except GktmError:
            for output in self._outputs.values():
                output.undo()
            raise
        for name, output in self._outputs.items():
            self._load_later(name, output)
        return {name: output.id for name, output in self._outputs.items()}

    def discard(self) -> None:
        while self._outputs:
            self._outputs.popitem()[1].discard()

    def _definition(self, name: str) -> QgsProcessingOutputLayerDefinition:
        value = self._run.parameters.get(name)
        if isinstance(value, QgsProcessingOutputLayerDefinition):
            return value
        return QgsProcessingOutputLayerDefinition()

    def _load_later(self, name: str, output: Output) -> None:
        context, definition = self._run.context, self._definition(name)
        if definition.destinationProject is None:
            return
        if not isinstance(output, ProcessingSink):
            hints = QgsProcessingUtils.LayerHint
            parameter: Any = self._run.algorithm.parameterDefinition(name)
            details = QgsProcessingContext.LayerDetails(
                definition.destinationName or parameter.description(),
                definition.destinationProject,
                name,
                hints.Vector if isinstance(output, Sink) else hints.Raster,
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
