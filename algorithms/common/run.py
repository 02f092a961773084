"""One run of an algorithm: from its parameters to the plain values that a job takes."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cache
from typing import Any

from qgis.core import QgsProcessingAlgorithm, QgsProcessingContext, QgsProcessingFeedback

from ...core.conversion import height_choice
from ...core.conversion.route import LayerResult, Route
from ...core.errors import ModelError
from ...core.reporting.findings import Tally
from ...core.reporting.messages import tr
from ...core.storage.files import refuse_overwriting
from ...core.systems import System
from ...core.transformer import Transformer
from ...engine.host import stored_crs
from ...engine.host.choices import AUTO, LEAVE, SAME
from ...engine.host.processing_log import ProcessingLog
from ...engine.inputs.layer_input import LayerInput
from ...engine.models import height_grids, triangle_models
from ...engine.outputs.output_set import LayerDestination, Outputs, RasterDestination
from ...engine.outputs.processing_outputs import ProcessingOutputs
from .parameter_values import Parameters, missing


class Run(Parameters):
    """Outputs opened through it appear at `commit`, and are removed otherwise."""

    def __init__(
        self,
        algorithm: QgsProcessingAlgorithm,
        values: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
        layer: LayerInput | None,
    ) -> None:
        super().__init__(algorithm, values, context)
        self.log, self.given_layer = ProcessingLog(feedback), layer
        self.outputs = Outputs(self.log)
        self._processing = ProcessingOutputs(algorithm, values, context, self.outputs)
        self.model_name = ""
        self._height_models: dict[str, None] = {}

    def __enter__(self) -> Run:
        if self.given_layer:
            self.outputs.protect(self.given_layer.location)
        return self

    def __exit__(self, *_: object) -> None:
        self.outputs.discard()
        # So that the input is closed now, not at some garbage collection.
        self.given_layer = None

    def commit(self) -> dict[str, str]:
        ids = self.outputs.commit()
        self._processing.load_later()
        return ids

    def results(self, tally: Tally) -> dict[str, Any]:
        (self.log.warn if tally.warnings else self.log.info)(tally.summary())
        results: dict[str, Any] = {
            "FEATURE_COUNT": tally.written,
            "WARNING_COUNT": tally.warnings,
            "FAILED_COUNT": tally.failed,
        }
        return {**results, **self.model_results()}

    def model_results(self) -> dict[str, str]:
        """MODEL and HEIGHT_MODEL, which name what the run's transformers used."""
        results = {"MODEL": self.model_name} if self.model_name else {}
        if self.algorithm.outputDefinition("HEIGHT_MODEL"):
            used = " + ".join(self._height_models)
            results["HEIGHT_MODEL"] = used or tr("none (heights unchanged)")
        return results

    # Inputs

    @property
    def layer(self) -> LayerInput:
        if self.given_layer is None:
            raise missing("INPUT")
        return self.given_layer

    def layer_system(self, swap: bool = False) -> System:
        return self.layer.system(self.choice("SOURCE"), self.log, swap)

    def target(self, source: System) -> System:
        return source if self.choice("TARGET") == SAME else self.system("TARGET")

    def file(self, name: str, required: bool = False) -> str:
        """An input file, which no output may then replace."""
        path = self.algorithm.parameterAsFile(self.values, name, self.context)
        if path:
            self.outputs.protect_file(path)
        elif required:
            raise missing(name)
        return path

    def transformer(
        self, source: System, target: System, label_height: str | None = None
    ) -> Transformer:
        """By the datum and height parameters; says in the log which models it uses.

        `label_height` is the input's `Label.height`; by default that of the input layer.
        """
        if label_height is None:
            layer = self.given_layer
            label_height = stored_crs.of_layer(layer.crs, layer.location) if layer else ""
        transformer = self._maker()(source, target, label_height)
        self.announce(transformer)
        return transformer

    def announce(self, transformer: Transformer) -> None:
        """Name its systems and models in the log."""
        self.log.info(transformer.route)
        triangle_models.announce(transformer.step, self.log)
        height_choice.announce(transformer, self.log)

    def announce_used(self, parts: Iterable[LayerResult]) -> None:
        """For the results too: a picture asks for a height model, and then has no use for it."""
        used = {part.transformer.history: part.transformer for part in parts if part.transformer}
        for transformer in used.values():
            self.announce(transformer)
        steps = (transformer.heights for transformer in used.values())
        self._height_models = {grid.name: None for step in steps if step for grid in step.grids}

    def route(self) -> Route:
        """For files that go each by its own label. `model_name` then names the model used."""
        source, unlabelled = self._choice_or("SOURCE", AUTO), self._choice_or("UNLABELLED", "")
        unlabelled_as = "" if unlabelled == LEAVE else unlabelled or None
        return Route(self.system("TARGET"), source, self._maker(), unlabelled_as)

    def _choice_or(self, name: str, undeclared: str) -> str:
        return self.choice(name) if self.algorithm.parameterDefinition(name) else undeclared

    def _maker(self) -> Callable[[System, System, str], Transformer]:
        method, tie_points = self.choice("METHOD"), self.file("TIE_POINTS")
        if tie_points and method != "triangles":
            raise ModelError(tr("Tie points belong to the method triangles, not to helmert."))
        asked = height_choice.HeightChoice(
            self._choice_or("SOURCE_HEIGHT", AUTO),
            self._choice_or("TARGET_HEIGHT", SAME),
            height_grids.find,
            label_first=bool(self.algorithm.parameterDefinition("UNLABELLED")),
        )

        @cache
        def make(source: System, target: System, label_height: str) -> Transformer:
            step = asked.heights(label_height, source, target, self.log)
            transformer = triangle_models.transformer(source, target, method, tie_points, step)
            if transformer.heights:
                self._height_models.update((g.name, None) for g in transformer.heights.grids)
            if transformer.step or not self.model_name:
                self.model_name = transformer.model_name
            return transformer

        return make

    # Outputs

    def layer_output(self, name: str) -> LayerDestination:
        destination = self.optional_layer_output(name)
        if destination is None:
            raise missing(name)
        return destination

    def optional_layer_output(self, name: str) -> LayerDestination | None:
        return self._processing.layer(name)

    def raster_output(self, name: str) -> RasterDestination:
        return RasterDestination(self.outputs, name, self._processing.text(name))

    def file_output(self, name: str) -> str:
        path = self.algorithm.parameterAsFileOutput(self.values, name, self.context)
        for protected in self.outputs.protected:
            refuse_overwriting(protected, path)
        return path
