"""gktm:convertfile"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsProcessingParameterFile,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterNumber,
)

from ..core.text import later, tr
from .base import DATUM_HELP, SYSTEMS_HELP
from .list_base import LIST_HELP, ListAlgorithm

if TYPE_CHECKING:
    from .engine.run import Run


class ConvertFile(ListAlgorithm):
    DECIMALS = "DECIMALS"

    ID = "convertfile"
    TITLE = later("Convert a coordinate list")
    HELP = (
        later(
            "Writes a text list again in another system. Only the coordinates change, and column "
            "names that would now mislead. A row without usable coordinates is kept, with FAILED: "
            "before its old values, and its line number is reported."
        ),
        LIST_HELP,
        SYSTEMS_HELP,
        DATUM_HELP,
    )

    def declare(self) -> None:
        self.add(QgsProcessingParameterFile(self.INPUT, tr("Coordinate list")))
        self.add_source(recognised=False)
        self.add_target()
        self.add_reading_options()
        title = tr("Decimals (if not set, enough for a millimetre)")
        decimals = QgsProcessingParameterNumber(
            self.DECIMALS, title, optional=True, minValue=0, maxValue=12
        )
        self.add(decimals, advanced=True)
        self.add_datum()
        formats = f"{tr('Text lists')} (*.txt *.csv *.xyz *.asc)"
        self.add(QgsProcessingParameterFileDestination(self.OUTPUT, tr("Converted list"), formats))
        self.add_counts()

    def execute(self, run: Run) -> dict[str, Any]:
        from ..core.lists.convert import convert_file

        transformer = run.transformer(run.system(self.SOURCE), run.system(self.TARGET))
        source, destination = run.file(self.INPUT, required=True), run.file_output(self.OUTPUT)
        tally = convert_file(
            source,
            destination,
            transformer,
            east_field=run.text(self.EAST_FIELD),
            north_field=run.text(self.NORTH_FIELD),
            encoding=run.text(self.ENCODING),
            decimals=run.integer(self.DECIMALS),
            reporter=run.log,
        )
        return {**run.results(tally), self.OUTPUT: destination}
