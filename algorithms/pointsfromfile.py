"""gktm:pointsfromfile makes a point layer from a coordinate list."""

from __future__ import annotations

import os
from typing import Any

from qgis.core import (
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterFile,
    QgsProcessingUtils,
    QgsVectorLayer,
)

from ..core.reporting.messages import tr, translatable
from ..core.systems import SYSTEMS
from ..engine.host import choices, compat
from .common.base import CONVERSION_HELP, Results, Run, is_given
from .common.list_base import LIST_HELP, ListAlgorithm


class PointsFromFile(ListAlgorithm):
    TABLE, SHEET = "TABLE", "SHEET"

    ID = "pointsfromfile"
    TITLE = translatable("Points from a coordinate list")
    LAYER = TABLE
    WRITES_TARGET = True
    HELP = (
        translatable(
            "Makes a point layer, with all columns, from a CSV, TXT, XYZ, ASC, XLSX or ODS file or "
            "from a loaded table. A row without usable coordinates is kept without a geometry, "
            "and its line number is reported. With a height column or target heights, the points "
            "get a Z."
        ),
        LIST_HELP,
        *CONVERSION_HELP,
    )

    def declare(self) -> None:
        self.add(QgsProcessingParameterFile(self.INPUT, tr("Coordinate list"), optional=True))
        title = tr("Or a loaded table")
        self.add(
            QgsProcessingParameterFeatureSource(self.TABLE, title, [compat.TABLES], None, True)
        )
        self.add_choice(self.SOURCE, tr("Source system"), SYSTEMS, None)
        self.add_choice(self.TARGET, tr("Target system"), [choices.SAME, *SYSTEMS], choices.SAME)
        self.add_reading_options(all_pairs=False)
        self.add_text(self.SHEET, tr("Sheet of a workbook"))
        self.add_datum_and_heights()
        self.add_output_layer(tr("Points"), compat.POINTS)
        self.add_warnings()
        self.add_counts()

    def checkParameterValues(self, parameters: Any, context: Any) -> Any:
        return super().checkParameterValues(self._table_apart(parameters, context), context)

    def prepareAlgorithm(self, parameters: Any, context: Any, feedback: Any) -> bool:
        apart = self._table_apart(parameters, context)
        self._input_is_table = apart is not parameters
        return super().prepareAlgorithm(apart, context, feedback)

    def _table_apart(self, parameters: Any, context: Any) -> Any:
        """`parameters`, with a loaded table moved from INPUT to TABLE.

        Scripts and models may give such a table, or its id or name, as INPUT too.
        """
        value = parameters.get(self.INPUT)
        if isinstance(value, str) and not os.path.exists(value):
            value = QgsProcessingUtils.mapLayerFromString(value, context, False)
        if isinstance(value, QgsVectorLayer) and not is_given(parameters.get(self.TABLE)):
            return {**parameters, self.INPUT: None, self.TABLE: value}
        return parameters

    def execute(self, run: Run) -> Results:
        from ..engine.inputs.list_input import open_source
        from ..engine.vector.list_points import points_from_list

        source = run.system(self.SOURCE)
        transformer = run.transformer(source, run.target(source))
        options = self.list_options(run)
        path = "" if self._input_is_table else run.file(self.INPUT)
        rows = open_source(path, run.given_layer, source, options, run.text(self.SHEET))
        output, warnings = run.layer_output(self.OUTPUT), run.optional_layer_output(self.WARNINGS)
        return run.results(points_from_list(rows, transformer, output, run.log, warnings, options))
