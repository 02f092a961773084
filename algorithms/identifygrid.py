"""gktm:identifygrid tells whether a layer is in D48/GK or D96/TM, by a trusted reference layer."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingOutputNumber,
    QgsProcessingOutputString,
    QgsProcessingParameterFeatureSource,
)

from ..core.methods import TRIANGLES
from ..core.reporting.messages import tr, translatable
from ..core.systems import SYSTEMS
from .common.base import Algorithm, Results, Run, is_given


class IdentifyGrid(Algorithm):
    REFERENCE = "REFERENCE"

    ID = "identifygrid"
    TITLE = translatable("Identify a layer's grid")
    LAYER = Algorithm.INPUT
    HELP = (
        translatable(
            "Tells whether a layer's numbers are in D48/GK or in D96/TM, whatever its CRS says. "
            "The two look alike, but lie 610 m apart. A sample of the layer is read both ways and "
            "compared with a reference: a layer in any CRS that you trust, and that shows some of "
            "the same things, such as buildings, roads or parcels."
        ),
        translatable(
            "The answer (SYSTEM) is d48gk or d96tm only if one reading is at least three times "
            "nearer, and chance or a regular pattern cannot explain that. Otherwise it is "
            "undecided. Both distances are medians, in metres. No layer is changed."
        ),
    )

    def declare(self) -> None:
        self.add_input_layer()
        title = tr("Reference layer, whose CRS you trust")
        self.add(QgsProcessingParameterFeatureSource(self.REFERENCE, title))
        self.addOutput(QgsProcessingOutputString("SYSTEM", tr("Grid: d48gk, d96tm or undecided")))
        self.addOutput(QgsProcessingOutputNumber("D48_DISTANCE", tr("Distance if read as D48/GK")))
        self.addOutput(QgsProcessingOutputNumber("D96_DISTANCE", tr("Distance if read as D96/TM")))
        self.addOutput(QgsProcessingOutputString("REASON", tr("Reason for the answer")))

    def take_inputs(self, parameters: Any, context: QgsProcessingContext) -> None:
        from ..engine.inputs.layer_input import LayerInput
        from .common.run import missing

        super().take_inputs(parameters, context)
        if not is_given(parameters.get(self.REFERENCE)):
            raise missing(self.REFERENCE)
        self._reference = LayerInput.of_parameter(self, parameters, self.REFERENCE, context)

    def execute(self, run: Run) -> Results:
        from ..core.identify.verdict import UNDECIDED
        from ..engine.models import triangle_models
        from ..engine.vector.identification import identify_grid

        reference = self._reference
        del self._reference  # The algorithm outlives the run, and must not keep the layer open.
        to_d96 = triangle_models.transformer(SYSTEMS["d48gk"], SYSTEMS["d96tm"], TRIANGLES)
        found = identify_grid(run.layer, reference, to_d96, run.context.transformContext(), run.log)
        say = run.log.warn if found.system == UNDECIDED else run.log.info
        say(found.reason)
        return {
            "SYSTEM": found.system,
            "D48_DISTANCE": found.d48_distance,
            "D96_DISTANCE": found.d96_distance,
            "REASON": found.reason,
        }
