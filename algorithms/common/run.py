"""One run of an algorithm: from its parameters to the plain values that a job takes."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import Any

from qgis.core import QgsProcessingAlgorithm, QgsProcessingContext, QgsProcessingFeedback

from ...core.conversion import height_choice
from ...core.conversion.route import LayerResult, Route
from ...core.errors import GktmError, ModelError
from ...core.heights.systems import NO_HEIGHT_MODEL
from ...core.methods import TRIANGLES
from ...core.reporting.entries import COUNT_OUTPUTS, Counts, Entry
from ...core.reporting.findings import Tally
from ...core.reporting.messages import tr
from ...core.storage.files import refuse_overwriting
from ...core.systems import SYSTEMS, System, get_system
from ...core.transformer import Transformer
from ...engine.host import compat, stored_crs
from ...engine.host.choices import AUTO, LEAVE, SAME, not_an_option
from ...engine.host.processing_log import ProcessingLog
from ...engine.inputs.layer_input import LayerInput
from ...engine.models import height_grids, triangle_models
from ...engine.outputs.output_set import LayerDestination, Outputs, RasterDestination
from ...engine.outputs.processing_outputs import ProcessingOutputs


def missing(name: str) -> GktmError:
    """The error for a required parameter that was not given."""
    return GktmError(tr("{name} is required.", name=name))


class Run:
    """An algorithm's parameters, log and outputs. Outputs appear at `commit`, or are removed."""

    def __init__(
        self,
        algorithm: QgsProcessingAlgorithm,
        values: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
        layer: LayerInput | None,
    ) -> None:
        self.algorithm, self.values, self.context = algorithm, values, context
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
        """Publish the outputs, and return their ids by name."""
        ids = self.outputs.commit()
        self._processing.load_later()
        return ids

    def results(self, tally: Tally) -> dict[str, Any]:
        """Log the counts, and return them as the algorithm's results."""
        (self.log.warn if tally.warnings else self.log.info)(tally.summary())
        return {
            "FEATURE_COUNT": tally.written,
            "WARNING_COUNT": tally.warnings,
            "FAILED_COUNT": tally.failed,
            **self.model_results(),
        }

    def report_results(self, entries: Sequence[Entry], report: str) -> dict[str, Any]:
        """Log the counts of a folder or a project, and return every result but OUTPUT."""
        counts = Counts.of(entries)
        (self.log.warn if counts.problems else self.log.info)(counts.summary())
        results: dict[str, Any] = {**dict(zip(COUNT_OUTPUTS, counts)), **self.model_results()}
        return {**results, "REPORT": report} if report else results

    def model_results(self) -> dict[str, str]:
        """The results MODEL and HEIGHT_MODEL, which name the models that were used."""
        results = {"MODEL": self.model_name} if self.model_name else {}
        if self.algorithm.outputDefinition("HEIGHT_MODEL"):
            used = " + ".join(self._height_models)
            results["HEIGHT_MODEL"] = used or tr(NO_HEIGHT_MODEL)
        return results

    # Parameters. A wrong value raises `GktmError`.

    def text(self, name: str) -> str:
        return self.algorithm.parameterAsString(self.values, name, self.context)

    def flag(self, name: str) -> bool:
        return self.algorithm.parameterAsBoolean(self.values, name, self.context)

    def integer(self, name: str) -> int | None:
        """A whole number, or None if none was given."""
        text = "" if compat.is_null(self.values.get(name)) else self.text(name)
        try:
            return int(float(text)) if text else None
        except (ValueError, OverflowError):
            raise GktmError(tr("{name} must be a whole number.", name=name)) from None

    def choice(self, name: str) -> str:
        """The chosen string. QGIS's own reader would answer a mistyped one with the default."""
        definition: Any = self.algorithm.parameterDefinition(name)
        value = self.text(name) or definition.defaultValue()
        if value not in definition.options():
            raise GktmError(not_an_option(definition, value or ""))
        return str(value)

    def system(self, name: str) -> System:
        return get_system(self.choice(name))

    def _choice_or(self, name: str, undeclared: str) -> str:
        """The value of a choice, or `undeclared` if this algorithm has no such parameter."""
        return self.choice(name) if self.algorithm.parameterDefinition(name) else undeclared

    # Inputs

    @property
    def layer(self) -> LayerInput:
        if self.given_layer is None:
            raise missing("INPUT")
        return self.given_layer

    def layer_system(self, swap: bool = False) -> System:
        """The system that the input layer's numbers are in."""
        return self.layer.system(self.choice("SOURCE"), self.log, swap)

    def target(self, source: System) -> System:
        return source if self.choice("TARGET") == SAME else self.system("TARGET")

    def file(self, name: str, required: bool = False) -> str:
        """The path of an input file, which no output may then replace."""
        path = self.algorithm.parameterAsFile(self.values, name, self.context)
        if path:
            self.outputs.protect_file(path)
        elif required:
            raise missing(name)
        return path

    def transformer(
        self, source: System, target: System, crs_height: str | None = None
    ) -> Transformer:
        """Build a transformer by the datum and height parameters, and name it in the log.

        `crs_height` is the height system that the input's CRS names; by default the input layer's.
        """
        if crs_height is None:
            layer = self.given_layer
            crs_height = stored_crs.height_of_layer(layer.crs, layer.location) if layer else ""
        transformer = self._transformer_maker(many_files=False)(source, target, crs_height)
        self.announce(transformer)
        return transformer

    def announce(self, transformer: Transformer) -> None:
        """Name a transformer's systems and models in the log."""
        self.log.info(transformer.route)
        triangle_models.announce(transformer.step, self.log)
        height_choice.announce_heights(transformer, self.log)

    def announce_used(self, results: Iterable[LayerResult]) -> None:
        """Name the models that these layers used, in the log and in the results.

        A picture asks for a height model too, but then has no use for it.
        """
        used = {
            result.transformer.history: result.transformer
            for result in results
            if result.transformer
        }
        for transformer in used.values():
            self.announce(transformer)
        steps = (transformer.heights for transformer in used.values())
        self._height_models = {grid.name: None for step in steps if step for grid in step.grids}

    def route(self, many_files: bool = False) -> Route:
        """The user's choices, for files that are each converted by their own CRS."""
        source, unlabelled = self._choice_or("SOURCE", AUTO), self._choice_or("UNLABELLED", LEAVE)
        make = self._transformer_maker(many_files)
        return Route(self.system("TARGET"), source, make, SYSTEMS.get(unlabelled), many_files)

    def _transformer_maker(self, many_files: bool) -> Callable[[System, System, str], Transformer]:
        """A function that builds transformers, and notes their models for the results."""
        method, tie_points = self.choice("METHOD"), self.file("TIE_POINTS")
        if tie_points and method != TRIANGLES:
            raise ModelError(
                tr("Tie points belong to the method triangles, not to {name}.", name=method)
            )
        asked = height_choice.HeightChoice(
            self._choice_or("SOURCE_HEIGHT", AUTO),
            self._choice_or("TARGET_HEIGHT", SAME),
            height_grids.find,
            crs_first=many_files,
        )

        @cache
        def make(source: System, target: System, crs_height: str) -> Transformer:
            step = asked.heights(crs_height, source, target, self.log)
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

    def file_output(self, name: str, required: bool = False) -> str:
        """The path of an output file that the algorithm writes itself; "" if there is none."""
        path = self.algorithm.parameterAsFileOutput(self.values, name, self.context)
        for protected in self.outputs.protected:
            refuse_overwriting(protected, path)
        if required and not path:
            raise missing(name)
        return path
