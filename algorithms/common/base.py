"""What every algorithm shares: identity, common parameters and error handling."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any
from weakref import WeakSet

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingOutputNumber,
    QgsProcessingOutputString,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFile,
    QgsProcessingProvider,
)
from qgis.PyQt import sip
from qgis.PyQt.QtGui import QIcon

from ...core.errors import GktmError
from ...core.reporting.messages import tr, translatable
from ...core.systems import METHODS, SYSTEMS
from ...engine.host import choices, compat, main_thread
from . import resources

if TYPE_CHECKING:
    from .run import Run

SYSTEMS_HELP = translatable(
    "<b>“Geographic” is two things.</b> D48 geographic (d48geo) is on the Bessel ellipsoid and "
    "lies about 370 m from what a GPS shows. For GPS and web maps choose WGS 84 (wgs84). It is "
    "taken as equal to D96 geographic (d96geo), though the two have drifted about a metre apart."
)
DATUM_HELP = translatable(
    "<b>Between D48 and D96</b> the national triangle model of GURS is used: the file in “Tie "
    "points”, else the installed model, else the built-in version 3.0. The log names it. A point "
    "outside the model fails. Helmert reproduces QGIS's own result."
)
# In both languages, whichever QGIS is in.
_TAGS = """
d48 d96 gk tm 3912 3794 gurs slovenia slovenija gauss gauß gauss-krüger gauss-krueger gauss-kruger
gauss-krügerjeva mercator transform transformation transformacija transformiraj convert reproject
pretvorba pretvori projection projekcija coordinates koordinate koordinatni datum
"""
_instances: WeakSet[Algorithm] = WeakSet()


def move_algorithms_to(heir: QgsProcessingProvider) -> None:
    """Open windows and models hold algorithms, which would point at a deleted provider."""
    sip.transferto(heir, heir)  # never deleted
    for algorithm in list(_instances):
        if not sip.isdeleted(algorithm):
            algorithm.setProvider(heir)


def is_given(value: object) -> bool:
    return not (compat.is_null(value) or (isinstance(value, str) and not value))


class Algorithm(QgsProcessingAlgorithm):
    """Subclasses declare parameters in `declare` and do their work in `execute`."""

    INPUT, OUTPUT, WARNINGS = "INPUT", "OUTPUT", "WARNINGS"
    SOURCE, TARGET, METHOD, TIE_POINTS = "SOURCE", "TARGET", "METHOD", "TIE_POINTS"
    UNLABELLED, REPORT = "UNLABELLED", "REPORT"

    ID = TITLE = ""
    HELP: tuple[str, ...] = ()
    # The parameter with a vector layer, which must be taken hold of in the main thread.
    LAYER: str | None = None
    # Whether OUTPUT is a copy of INPUT, and so gets its configuration when it is loaded.
    COPIES = False

    def declare(self) -> None:
        raise NotImplementedError

    def execute(self, run: Run) -> dict[str, Any]:
        raise NotImplementedError

    def name(self) -> str:
        return self.ID

    def displayName(self) -> str:
        return tr(self.TITLE)

    def shortHelpString(self) -> str:
        return "\n".join(map(tr, self.HELP))

    def tags(self) -> list[str]:
        return _TAGS.split()

    def helpUrl(self) -> str:
        from . import manual

        return manual.algorithm_url(self.ID, self.displayName(), self.shortHelpString().split("\n"))

    def icon(self) -> QIcon:
        return resources.icon(self.ID)

    def svgIconPath(self) -> str:
        return resources.icon_path(self.ID)

    def createInstance(self) -> Algorithm:
        # Here too, since a model may prepare and run its algorithms in a worker.
        main_thread.prepare()
        return type(self)()

    def initAlgorithm(self, configuration: Any = None) -> None:
        _instances.add(self)
        self.declare()

    def checkParameterValues(self, parameters: Any, context: QgsProcessingContext) -> Any:
        for definition in self.parameterDefinitions():
            value = parameters.get(definition.name())
            if definition.type() == "enum" and is_given(value) and str(value).isdecimal():
                return False, choices.not_an_option(definition, value)
        return super().checkParameterValues(parameters, context)

    def prepareAlgorithm(
        self, parameters: Any, context: QgsProcessingContext, feedback: Any
    ) -> bool:
        from ...engine.inputs.layer_input import LayerInput
        from ...engine.outputs.loading.origin import Origin

        main_thread.prepare()
        self._layer: LayerInput | str | None = None
        if self.LAYER and is_given(parameters.get(self.LAYER)):
            try:
                self._layer = LayerInput.of_parameter(self, parameters, self.LAYER, context)
            except GktmError as error:
                # Raised from here, Processing would replace the message with a general one.
                self._layer = str(error)
        self._origin = Origin(self, parameters, context, self.COPIES)
        return True

    def processAlgorithm(
        self, parameters: Any, context: QgsProcessingContext, feedback: Any
    ) -> Any:
        try:
            with main_thread.guarded():
                return self._process(parameters, context, feedback or QgsProcessingFeedback())
        except GktmError as error:
            message = str(error)
        # QGIS never frees this exception, so neither a cause nor this frame may hold a file open.
        del self, parameters, context, feedback
        raise compat.ProcessingException(message)

    def postProcessAlgorithm(self, context: QgsProcessingContext, feedback: Any) -> Any:
        from ...engine.outputs.loading.reloading import show_new_tables

        if not main_thread.in_worker():
            show_new_tables(getattr(self, "_outputs", {}).values(), context)
        return {}  # which keeps the run's results

    def _process(self, parameters: Any, context: QgsProcessingContext, feedback: Any) -> Any:
        from ...engine.outputs.loading.origin import warn_of_frozen
        from .run import Run

        layer, self._layer = getattr(self, "_layer", None), None
        if isinstance(layer, str):
            raise GktmError(layer)
        with Run(self, parameters, context, feedback, layer) as run:
            results = self.execute(run)
            self._outputs = run.commit()
            results = {**results, **self._outputs}
            if layer and self.COPIES:
                warn_of_frozen(layer.fields, run.log)
            if origin := getattr(self, "_origin", None):
                origin.hand_over(context, results)
            return results

    def add(self, parameter: QgsProcessingParameterDefinition, advanced: bool = False) -> None:
        if advanced:
            parameter.setFlags(parameter.flags() | compat.ADVANCED)
        self.addParameter(parameter)

    def add_choice(
        self,
        name: str,
        title: str,
        values: Iterable[str],
        default: str | None,
        optional: bool = False,
    ) -> None:
        """A stored model lacks a parameter added since, and is valid only if that is `optional`."""
        values = list(values)
        parameter = QgsProcessingParameterEnum(name, title, values, False, default, optional, True)
        parameter.setHelp("; ".join(f"{value} = {choices.label(value)}" for value in values))
        parameter.setMetadata({"widget_wrapper": resources.choice_widget})
        self.add(parameter)

    def add_source(self, recognised: bool = True) -> None:
        values = [choices.AUTO, *SYSTEMS] if recognised else list(SYSTEMS)
        self.add_choice(self.SOURCE, tr("Source system"), values, values[0] if recognised else None)

    def add_target(self, same: bool = False, default: str | None = None) -> None:
        values = [choices.SAME, *SYSTEMS] if same else list(SYSTEMS)
        self.add_choice(self.TARGET, tr("Target system"), values, values[0] if same else default)

    def add_unlabelled(self) -> None:
        values = [choices.LEAVE, *SYSTEMS]
        self.add_choice(self.UNLABELLED, tr("System of data without a CRS"), values, values[0])

    def add_datum(self) -> None:
        self.add_choice(self.METHOD, tr("Method between D48 and D96"), METHODS, METHODS[0])
        self.add_tie_points(optional=True, advanced=True)

    def add_tie_points(self, optional: bool, advanced: bool = False) -> None:
        """Also declares the MODEL output, which names the model that was used."""
        title = tr("Tie points (GURS's text file or tinshift JSON)")
        self.add(QgsProcessingParameterFile(self.TIE_POINTS, title, optional=optional), advanced)
        self.addOutput(QgsProcessingOutputString("MODEL", tr("Datum model")))

    def add_warnings(self, optional: bool = True) -> None:
        self.add(
            QgsProcessingParameterFeatureSink(
                self.WARNINGS, tr("Zone warnings"), compat.POINTS, None, optional, not optional
            )
        )

    def add_counts(self) -> None:
        self.addOutput(QgsProcessingOutputNumber("FEATURE_COUNT", tr("Features written")))
        self.addOutput(QgsProcessingOutputNumber("WARNING_COUNT", tr("Features with a warning")))
        self.addOutput(QgsProcessingOutputNumber("FAILED_COUNT", tr("Features that failed")))
