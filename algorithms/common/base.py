"""What every algorithm shares: identity, common parameters and error handling."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, NamedTuple
from weakref import WeakSet

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingOutputNumber,
    QgsProcessingOutputString,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterFile,
    QgsProcessingParameterFileDestination,
    QgsProcessingProvider,
)
from qgis.PyQt import sip
from qgis.PyQt.QtGui import QIcon

from ...core.errors import GktmError
from ...core.heights.systems import HEIGHTS
from ...core.methods import METHODS
from ...core.reporting.messages import tr, translatable
from ...core.systems import SYSTEMS
from ...engine.host import choices, compat, main_thread
from . import resources

if TYPE_CHECKING:
    from ...engine.inputs.layer_input import LayerInput
    from ...engine.outputs.loading.origin import Origin
    from .run import Run as Run
else:
    Run = Any  # The algorithms name it only in annotations, and its module needs numpy and GDAL.

# What a run returns, by the name of the output.
Results = dict[str, Any]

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
HEIGHTS_HELP = translatable(
    "<b>Heights</b> stay as they are unless you choose target heights. They are then converted "
    "by GURS's grids, which “Download the official models” installs. Their system is read from a "
    "compound or 3D CRS; without one, choose it. To convert only the heights, keep the "
    "target system the same as the source."
)
CONVERSION_HELP = (SYSTEMS_HELP, DATUM_HELP, HEIGHTS_HELP)
# The toolbox finds every algorithm by these words, whichever language QGIS is in.
_TAGS = """
d48 d96 gk tm 3912 3794 gurs slovenia slovenija gauss gauß gauss-krüger gauss-krueger gauss-kruger
gauss-krügerjeva mercator transform transformation transformacija transformiraj convert reproject
pretvorba pretvori projection projekcija coordinates koordinate koordinatni datum
"""
_instances: WeakSet[Algorithm] = WeakSet()


def move_algorithms_to(provider: QgsProcessingProvider) -> None:
    """Give every living algorithm to `provider`, which is then never deleted.

    Open windows and models keep their algorithms when the plugin unloads, and these would
    otherwise point at a deleted provider.
    """
    sip.transferto(provider, provider)
    for algorithm in list(_instances):
        if not sip.isdeleted(algorithm):
            algorithm.setProvider(provider)


def is_given(value: object) -> bool:
    """Whether a parameter's value is neither NULL nor an empty text."""
    return not (compat.is_null(value) or (isinstance(value, str) and not value))


class ToolboxGroup(NamedTuple):
    """A folder of algorithms in the toolbox. Its title is translated when it is shown."""

    id: str
    title: str


class Algorithm(QgsProcessingAlgorithm):
    """The base of our algorithms, which declare parameters in `declare` and work in `execute`."""

    INPUT, OUTPUT, WARNINGS = "INPUT", "OUTPUT", "WARNINGS"
    SOURCE, TARGET, METHOD, TIE_POINTS = "SOURCE", "TARGET", "METHOD", "TIE_POINTS"
    UNLABELLED, REPORT = "UNLABELLED", "REPORT"

    ID = TITLE = ""
    HELP: tuple[str, ...] = ()
    # The parameter whose vector layer becomes `Run.layer`.
    LAYER: str | None = None
    # Whether OUTPUT is a copy of INPUT, and so gets its configuration when it is loaded.
    COPIES = False
    # Whether OUTPUT's own CRS is TARGET, and so is named after it when it is loaded.
    WRITES_TARGET = False

    def __init__(self, toolbox_group: ToolboxGroup | None = None) -> None:
        super().__init__()
        self._toolbox_group = toolbox_group
        # Processing calls prepare, process and post-process in turn; these pass between them.
        self._layer: LayerInput | None = None
        self._input_error: str | None = None
        self._origin: Origin | None = None
        self._outputs: dict[str, str] = {}

    def declare(self) -> None:
        """Add the parameters and outputs."""
        raise NotImplementedError

    def take_inputs(self, parameters: Any, context: QgsProcessingContext) -> None:
        """Take hold of the inputs that may be touched only in the main thread, such as layers."""
        from ...engine.inputs.layer_input import LayerInput

        if self.LAYER and is_given(parameters.get(self.LAYER)):
            self._layer = LayerInput.of_parameter(self, parameters, self.LAYER, context)

    def execute(self, run: Run) -> Results:
        """Do the work, perhaps in a worker thread. Returns the results that `run` does not open."""
        raise NotImplementedError

    # What Processing calls

    def name(self) -> str:
        return self.ID

    def displayName(self) -> str:
        return tr(self.TITLE)

    def groupId(self) -> str:
        return self._toolbox_group.id if self._toolbox_group else ""

    def group(self) -> str:
        return tr(self._toolbox_group.title) if self._toolbox_group else ""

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
        # A model may call even prepareAlgorithm in a worker, where this would come too late.
        main_thread.prepare()
        return type(self)(self._toolbox_group)

    def initAlgorithm(self, configuration: Any = None) -> None:
        _instances.add(self)
        self.declare()

    def checkParameterValues(self, parameters: Any, context: QgsProcessingContext) -> Any:
        for definition in self.parameterDefinitions():
            value = parameters.get(definition.name())
            # Our choices are strings. QGIS would take a number for a position in the list.
            if definition.type() == "enum" and is_given(value) and str(value).isdecimal():
                return False, choices.not_an_option(definition, value)
        return super().checkParameterValues(parameters, context)

    def prepareAlgorithm(
        self, parameters: Any, context: QgsProcessingContext, feedback: Any
    ) -> bool:
        from ...engine.outputs.loading.origin import Origin

        main_thread.prepare()
        self._layer = self._input_error = None
        try:
            self.take_inputs(parameters, context)
        except GktmError as error:
            # Raised from here, Processing would replace the message with a general one.
            self._input_error = str(error)
        self._origin = Origin(self, parameters, context)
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
            show_new_tables(self._outputs.values(), context)
        return {}  # An empty answer keeps the run's results.

    def _process(self, parameters: Any, context: QgsProcessingContext, feedback: Any) -> Any:
        """Execute in a `Run`, and publish its outputs if that succeeds."""
        from ...engine.outputs.loading.origin import warn_of_frozen_fields
        from . import run as running

        # The algorithm outlives the run, and must not keep the input open.
        layer, self._layer = self._layer, None
        if self._input_error is not None:
            raise GktmError(self._input_error)
        with running.Run(self, parameters, context, feedback, layer) as run:
            results = self.execute(run)
            self._outputs = run.commit()
            results = {**results, **self._outputs}
            if layer and self.COPIES:
                warn_of_frozen_fields(layer.fields, run.log)
            if self._origin:
                self._origin.hand_over(context, results)
            return results

    # What `declare` calls

    def add(self, parameter: QgsProcessingParameterDefinition, advanced: bool = False) -> None:
        """Add a parameter. An advanced one is folded away in Processing's dialog."""
        if advanced:
            parameter.setFlags(parameter.flags() | compat.ADVANCED)
        self.addParameter(parameter)

    def add_input_layer(self, *geometry_types: Any) -> None:
        """Add INPUT, a vector layer. Without `geometry_types`, any geometry will do."""
        self.add(QgsProcessingParameterFeatureSource(self.INPUT, tr("Input layer"), geometry_types))

    def add_output_layer(self, title: str, *geometry_type: Any) -> None:
        """Add OUTPUT, a vector layer, whose `geometry_type` may be left open."""
        self.add(QgsProcessingParameterFeatureSink(self.OUTPUT, title, *geometry_type))

    def add_flag(self, name: str, title: str, *, advanced: bool = False) -> None:
        """Add a check box that is off by default."""
        self.add(QgsProcessingParameterBoolean(name, title, False), advanced)

    def add_choice(
        self,
        name: str,
        title: str,
        values: Iterable[str],
        default: str | None,
        optional: bool = False,
        advanced: bool = False,
    ) -> None:
        """Add a choice among strings.

        One added to a released algorithm must be `optional`, or stored models become invalid.
        """
        values = list(values)
        parameter = QgsProcessingParameterEnum(name, title, values, False, default, optional, True)
        parameter.setHelp("; ".join(f"{value} = {choices.label(value)}" for value in values))
        parameter.setMetadata({"widget_wrapper": resources.choice_widget})
        self.add(parameter, advanced)

    def add_source(self) -> None:
        """Add SOURCE, which by default is recognised from the input's CRS."""
        self.add_choice(self.SOURCE, tr("Source system"), [choices.AUTO, *SYSTEMS], choices.AUTO)

    def add_target(self, default: str | None = None, *, or_same: bool = False) -> None:
        """Add TARGET. `or_same` adds the choice `same`, for converting only the heights."""
        values = [*SYSTEMS, choices.SAME] if or_same else SYSTEMS
        self.add_choice(self.TARGET, tr("Target system"), values, default)

    def add_unlabelled(self) -> None:
        """Add UNLABELLED, the system of data that declares no CRS."""
        values = [choices.LEAVE, *SYSTEMS]
        self.add_choice(self.UNLABELLED, tr("System of data without a CRS"), values, values[0])

    def add_datum_and_heights(self) -> None:
        """Add the parameters that say how to get between D48 and D96, and between heights."""
        self.add_choice(self.METHOD, tr("Method between D48 and D96"), METHODS, METHODS[0])
        self.add_tie_points(optional=True, advanced=True)
        for name, title, default in (
            ("SOURCE_HEIGHT", tr("Source heights"), choices.AUTO),
            ("TARGET_HEIGHT", tr("Target heights"), choices.SAME),
        ):
            self.add_choice(name, title, [default, *HEIGHTS], default, optional=True)
        self.add_height_model()

    def add_height_model(self) -> None:
        """Add the output HEIGHT_MODEL, which names the height grids that were used."""
        self.addOutput(QgsProcessingOutputString("HEIGHT_MODEL", tr("Height model")))

    def add_tie_points(self, optional: bool, advanced: bool = False) -> None:
        """Add TIE_POINTS, and the output MODEL, which names the model that was used."""
        title = tr("Tie points (GURS's text file or tinshift JSON)")
        self.add(QgsProcessingParameterFile(self.TIE_POINTS, title, optional=optional), advanced)
        self.addOutput(QgsProcessingOutputString("MODEL", tr("Datum model")))

    def add_warnings(self, optional: bool = True) -> None:
        """Add WARNINGS, a layer with a point for each flagged feature."""
        self.add(
            QgsProcessingParameterFeatureSink(
                self.WARNINGS, tr("Zone warnings"), compat.POINTS, None, optional, not optional
            )
        )

    def add_counts(self) -> None:
        """Add the outputs that `Run.results` fills."""
        self.addOutput(QgsProcessingOutputNumber("FEATURE_COUNT", tr("Features written")))
        self.addOutput(QgsProcessingOutputNumber("WARNING_COUNT", tr("Features with a warning")))
        self.addOutput(QgsProcessingOutputNumber("FAILED_COUNT", tr("Features that failed")))

    def add_report(self) -> None:
        """Add REPORT, and the counts that `Run.report_results` fills."""
        formats = f"{tr('HTML files')} (*.html)"
        self.add(
            QgsProcessingParameterFileDestination(self.REPORT, tr("Report"), formats, None, True)
        )
        self.addOutput(QgsProcessingOutputNumber("CONVERTED_COUNT", tr("Converted")))
        self.addOutput(QgsProcessingOutputNumber("COPIED_COUNT", tr("Copied")))
        self.addOutput(QgsProcessingOutputNumber("PROBLEM_COUNT", tr("Problems")))
