"""One run of an algorithm: its parameters, its log and its all-or-nothing outputs."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import QgsCoordinateReferenceSystem, QgsProcessingContext, QgsProcessingFeedback

from ...core import notation
from ...core.errors import GktmError, ModelError
from ...core.files import refuse_overwriting
from ...core.findings import Finding, Tally
from ...core.reporter import Reporter
from ...core.systems import System, get_system
from ...core.text import quoted, tr
from ...core.tinshift import built_in_model
from ...core.transformer import DatumStep, Transformer
from ...core.triangles import TriangleModel
from .. import compat, crs
from . import models
from .layer_input import LayerInput
from .outputs import Outputs

if TYPE_CHECKING:
    from ..base import Algorithm

_LOGGED_FINDINGS = 20


class Run(Reporter):
    """Outputs opened through `outputs` appear at `commit`, and are removed otherwise."""

    def __init__(
        self,
        algorithm: Algorithm,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
        layer: LayerInput | None,
    ) -> None:
        self.algorithm, self.parameters, self.context = algorithm, parameters, context
        self.feedback, self.given_layer = feedback, layer
        self.outputs = Outputs(self)
        self.model_name: str | None = None
        self.history = ""  # for the outputs' metadata
        self.expected_count = layer.count if layer else 0  # of features, roughly
        self._findings = 0
        self._said: set[str] = set()

    def __enter__(self) -> Run:
        if self.given_layer:
            self.outputs.protect(self.given_layer.location)
        return self

    def __exit__(self, *_: object) -> None:
        self.outputs.discard()
        # Break the cycle, so that the input is closed now, not at some garbage collection.
        del self.outputs
        self.given_layer = None

    def commit(self) -> dict[str, str]:
        return self.outputs.commit()

    # The log

    def info(self, message: str) -> None:
        self.feedback.pushInfo(message)

    def warn(self, message: str) -> None:
        if message not in self._said:
            self._said.add(message)
            self.feedback.pushWarning(message)

    def finding(self, finding: Finding) -> None:
        self._findings += 1
        if self._findings <= _LOGGED_FINDINGS:
            self.warn(finding.cause)
        else:
            self.warn(tr("Further warnings are counted, but not listed in the log."))

    def format_warning(self, message: str) -> None:
        """A warning from GDAL, of which there may be one for every feature."""
        # QGIS asks a shapefile for 255 characters; a value that is cut has its own warning.
        harmless = "of width 255 truncated to 254" in message
        if not harmless and len(self._said) < 3 * _LOGGED_FINDINGS:
            self.warn(tr("The output format warns: {message}", message=quoted(message)))

    def progress(self, share: float | None) -> None:
        """Also where a cancelled run stops: as an error, so that it leaves no output."""
        if share is not None:
            self.feedback.setProgress(100 * min(share, 1))
        if self.feedback.isCanceled():
            raise GktmError(tr("Cancelled. Nothing was written."))

    def results(self, tally: Tally) -> dict[str, Any]:
        (self.warn if tally.warnings else self.info)(tally.summary())
        results: dict[str, Any] = {
            "FEATURE_COUNT": tally.written,
            "WARNING_COUNT": tally.warnings,
            "FAILED_COUNT": tally.failed,
        }
        return {**results, "MODEL": self.model_name} if self.model_name else results

    # Parameters

    def text(self, name: str) -> str:
        return self.algorithm.parameterAsString(self.parameters, name, self.context)

    def flag(self, name: str) -> bool:
        return self.algorithm.parameterAsBoolean(self.parameters, name, self.context)

    def integer(self, name: str) -> int | None:
        text = "" if compat.is_null(self.parameters.get(name)) else self.text(name)
        try:
            return int(float(text)) if text else None
        except (ValueError, OverflowError):
            raise GktmError(tr("{name} must be a whole number.", name=name)) from None

    def choice(self, name: str) -> str:
        # QGIS's own reader would answer a mistyped value with the default.
        definition: Any = self.algorithm.parameterDefinition(name)
        value = self.text(name) or definition.defaultValue()
        if value not in definition.options():
            raise GktmError(
                tr(
                    "{name} is {value}, but must be one of: {options}.",
                    name=name,
                    value=quoted(value or ""),
                    options=", ".join(definition.options()),
                )
            )
        return str(value)

    def system(self, name: str) -> System:
        return get_system(self.choice(name))

    def file(self, name: str, required: bool = False) -> str:
        """An input file, which no output may then replace."""
        path = self.algorithm.parameterAsFile(self.parameters, name, self.context)
        if path:
            self.outputs.protect_file(path)
        elif required:
            raise GktmError(tr("{name} is required.", name=name))
        return path

    def file_output(self, name: str) -> str:
        path = self.algorithm.parameterAsFileOutput(self.parameters, name, self.context)
        for protected in self.outputs.protected:
            refuse_overwriting(protected, path)
        return path

    # Systems and models

    @property
    def layer(self) -> LayerInput:
        if self.given_layer is None:
            raise GktmError(tr("{name} is required.", name=self.algorithm.LAYER))
        return self.given_layer

    def layer_system(self, swap: bool = False) -> System:
        """The system that the layer's numbers are in, from SOURCE, its CRS and a sample."""
        label = crs.source_system(self.layer.crs, self.choice(self.algorithm.SOURCE), self)
        x, y, ids = self.layer.sample(self)
        x, y = (y, x) if swap else (x, y)
        return notation.settle(label, x, y, lambda index: tr("Feature {id}", id=ids[index]), self)

    def layer_crs(self, system: System) -> QgsCoordinateReferenceSystem:
        """For a copy of the layer's geometries: its own label, unless that proved wrong."""
        return self.layer.crs if crs.recognise(self.layer.crs) == system else crs.crs_of(system)

    def transformer(self, source: System, target: System) -> Transformer:
        """By the datum parameters; says in the log which model it uses."""
        method, tie_points = (
            self.choice(self.algorithm.METHOD),
            self.file(self.algorithm.TIE_POINTS),
        )
        if tie_points and method != "triangles":
            raise ModelError(tr("Tie points belong to the method triangles, not to helmert."))
        transformer = models.transformer(source, target, method, tie_points)
        self.model_name = transformer.model_name
        route = tr("From “{source}” to “{target}”.", source=source.label, target=target.label)
        self.history = f"gktm: {route} {tr('Datum model: {name}.', name=self.model_name)}"
        self.info(route)
        self.announce(transformer.step)
        return transformer

    def announce(self, step: DatumStep | None) -> None:
        say = self.warn if isinstance(step, TriangleModel) and not step.version else self.info
        say(tr("Datum model: {name}.", name=step.name if step else tr("none (same datum)")))
        if isinstance(step, TriangleModel) and step.version == "3.0" and step is built_in_model():
            self.info(
                tr(
                    "This is the built-in model. For the current official version, download "
                    "GURS's tie points and run “Install the national model 4.0” "
                    "(gktm:installmodel)."
                )
            )
