"""gktm:convertfile"""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsProcessingParameterFile,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterNumber,
    QgsProcessingUtils,
)

from ..core.reporting.messages import tr, translatable
from .common.base import DATUM_HELP, SYSTEMS_HELP
from .common.height_parameters import HEIGHTS_HELP, add_heights
from .common.list_base import LIST_HELP, ListAlgorithm

if TYPE_CHECKING:
    from .common.run import Run


class ConvertFile(ListAlgorithm):
    DECIMALS = "DECIMALS"

    ID = "convertfile"
    TITLE = translatable("Convert a file (list, shapefile, GeoPackage, DXF, raster)")
    HELP = (
        translatable(
            "Writes a file again in another system and in its own format. Only the coordinates "
            "change: a shapefile keeps its table, a GeoPackage its styles and other tables, a DXF "
            "drawing its blocks and dimensions, and a raster its pixels, where that holds half a "
            "pixel. For a file without a CRS, choose the source system."
        ),
        translatable(
            "<b>In a text list</b>, column names that would now mislead change too. A row without "
            "usable coordinates is kept, with FAILED: before its old values, and its line number "
            "is reported."
        ),
        LIST_HELP,
        SYSTEMS_HELP,
        DATUM_HELP,
        HEIGHTS_HELP,
    )

    def declare(self) -> None:
        self.add(QgsProcessingParameterFile(self.INPUT, tr("File")))
        self.add_source()
        self.add_target()
        self.add_reading_options()
        title = tr("Decimals (if not set, enough for a millimetre)")
        decimals = QgsProcessingParameterNumber(
            self.DECIMALS, title, optional=True, minValue=0, maxValue=12
        )
        self.add(decimals, advanced=True)
        self.add_datum()
        add_heights(self)
        # "All files" first, or a file dialog would add an ending to the one that was typed.
        formats = f"{tr('All files')} (*.*);;{tr('Text lists')} (*.txt *.csv *.xyz *.asc)"
        self.add(QgsProcessingParameterFileDestination(self.OUTPUT, tr("Converted file"), formats))
        self.add_counts()

    def execute(self, run: Run) -> dict[str, Any]:
        from ..core.archive import single_file
        from ..core.archive.examination import of_one_file
        from ..core.formats import coordinate_list
        from ..core.formats.kinds import LIST
        from ..core.lists.convert import convert_list
        from ..engine.dataset import stage_dataset

        route, source = run.route(), Path(run.file(self.INPUT, required=True))
        kind, destination = of_one_file(source), run.file_output(self.OUTPUT)
        if kind is LIST:
            transformer = coordinate_list.list_transformer(source, route, run.log)[1]
            run.announce(transformer)
            reading = self.list_options(run), run.text(self.ENCODING), run.integer(self.DECIMALS)
            tally = convert_list(source, destination, transformer, *reading, run.log)
            coordinate_list.warn_of_stale_label(Path(destination), transformer, run.log)
        else:
            destination = _named(destination, source)
            single_file.check_format(kind, source, Path(destination))
            parts = stage_dataset(kind, source, route, run.outputs, destination)
            run.announce_used(parts)
            tally = single_file.summarise(parts, run.log)
        return {**run.results(tally), self.OUTPUT: destination}


def _named(destination: str, source: Path) -> str:
    """Processing names a temporary output OUTPUT.txt; it needs the input's ending."""
    path = Path(destination)
    if Path(QgsProcessingUtils.tempFolder()) in path.parents and path.suffix == ".txt":
        return str(path.with_suffix(source.suffix))
    return destination
