"""Run a conversion in the background, and bring its results into the project."""

from __future__ import annotations

from typing import Any, NamedTuple

from qgis.core import (
    QgsProcessing,
    QgsProcessingOutputLayerDefinition,
    QgsRasterLayer,
    QgsVectorLayer,
)

from ..core.reporting.messages import tr
from ..core.systems import SYSTEMS
from ..engine.host import compat, qgis_crs
from ..engine.outputs.loading.reloading import ReleasedLayers
from . import summary
from .subjects import Subject, Writes
from .task import Task, run_now


class ConversionRequest(NamedTuple):
    """What the user chose for one run."""

    subject: Subject
    # All but the input and the outputs.
    parameters: dict[str, Any]
    # "" for a temporary layer.
    output: str
    # The loaded layers whose data the output replaces.
    replaced: list[Any]
    add_zone: bool
    add_warnings: bool


class ConversionTask(Task):
    """One conversion. Once started it leaves the input layer alone, which may go at any time."""

    def __init__(self, iface: Any, request: ConversionRequest) -> None:
        subject, temporary = request.subject, QgsProcessing.TEMPORARY_OUTPUT
        outputs: dict[str, Any] = {"OUTPUT": request.output or temporary}
        if subject.writes in (Writes.LAYER, Writes.RASTER):
            outputs["OUTPUT"] = QgsProcessingOutputLayerDefinition(
                outputs["OUTPUT"], compat.project()
            )
        if subject.writes == Writes.LAYER:
            outputs["WARNINGS"] = temporary
        if subject.writes in (Writes.FOLDER, Writes.PROJECT):
            outputs["REPORT"] = temporary
        super().__init__(subject.algorithm, {**subject.inputs(), **request.parameters, **outputs})
        self._iface, self._request = iface, request._replace(replaced=[])
        self.summary = ""
        self.offers: list[summary.Offer] = []
        if request.replaced:
            iface.mapCanvas().waitWhileRendering()  # a drawing holds its files open too
        self._released = ReleasedLayers(request.replaced)
        compat.project().writeMapLayer.connect(self._released.save_real_source)
        self.done.connect(self._deliver)

    def abandon(self) -> None:
        super().abandon()
        compat.project().writeMapLayer.disconnect(self._released.save_real_source)
        self._released.undo()

    def _deliver(self, results: dict[str, Any]) -> None:
        """Load the results into the project, and show the summary."""
        request, iface = self._request, self._iface
        compat.project().writeMapLayer.disconnect(self._released.save_real_source)
        if "OUTPUT" not in results:
            self._released.undo()
            self.summary = self.log.failure()
            summary.show_failure(iface, self.summary, self.log.isCanceled())
            return
        writes, output = request.subject.writes, results["OUTPUT"]
        target = request.parameters["TARGET"]
        reloaded = self._released.restore(output, qgis_crs.crs_of(SYSTEMS[target]))
        if request.add_zone:
            parameters = {"SYSTEM": target, "OUTPUT": "memory:"}
            zone, context, _ = run_now("zoneextent", parameters)
            summary.add_with_legend(_take_layer(context, zone["OUTPUT"], tr("Zone")))
        if writes in (Writes.LAYER, Writes.RASTER):
            self._load(output, reloaded)
        elif not reloaded:
            self.offers = summary.file_offers(iface, writes, results)
        if writes == Writes.LAYER and results["WARNING_COUNT"]:
            warnings = _take_layer(self.context, results["WARNINGS"], tr("Zone warnings"))
            if request.add_warnings:
                summary.add_with_legend(warnings)
            self.offers = [summary.warning_offer(iface, results, warnings)]
        self.summary = summary.show(iface, results, self.log.warnings, self.offers)

    def _load(self, output: str, reloaded: list[Any]) -> None:
        details: Any = self.context.layerToLoadOnCompletionDetails(output)
        if reloaded:
            layers = reloaded
        elif self._request.subject.writes == Writes.RASTER:
            layers = [QgsRasterLayer(output, details.name)]
        else:
            layers = [_take_layer(self.context, output, details.name)]
        for layer in layers:
            details.postProcessor().postProcessLayer(layer, self.context, self.log)
        if not reloaded:
            compat.project().addMapLayers(layers)


def _take_layer(context: Any, result: str, name: str) -> Any:
    """Take a result's layer out of the context, or open it if the context has none."""
    layer = context.takeResultLayer(result)
    if layer is None:
        layer = QgsVectorLayer(result, name, "ogr")
    layer.setName(name)
    return layer
