"""gktm:convertfile converts one file to its own format."""

from __future__ import annotations

from pathlib import Path

from qgis.core import (
    QgsProcessingParameterFile,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterNumber,
    QgsProcessingUtils,
)

from ..core.lists.options import ListOptions
from ..core.reporting.messages import tr, translatable
from .common.base import CONVERSION_HELP, Results, Run
from .common.list_base import LIST_HELP, ListAlgorithm


class ConvertFile(ListAlgorithm):
    DECIMALS = "DECIMALS"

    ID = "convertfile"
    TITLE = translatable("Convert a file (list, shapefile, GeoPackage, DXF, raster)")
    HELP = (
        translatable(
            "Writes a file again in another system and in its own format. Only the coordinates "
            "change: a shapefile keeps its table, a GeoPackage its styles and other tables, and a "
            "DXF drawing its blocks and dimensions. A raster keeps its pixels, if a new "
            "georeference places them within half a pixel. For a file without a CRS, choose the "
            "source system."
        ),
        translatable(
            "<b>In a text list</b>, column names that would now mislead change too. A row without "
            "usable coordinates is kept, with FAILED: before its old values, and its line number "
            "is reported."
        ),
        LIST_HELP,
        *CONVERSION_HELP,
    )

    def declare(self) -> None:
        file = QgsProcessingParameterFile(self.INPUT, tr("File"))
        file.setFileFilter("")  # even "All files" refuses a name that is not UTF-8
        self.add(file)
        self.add_source()
        self.add_target()
        self.add_reading_options()
        title = tr("Decimals (if not set, enough for a millimetre)")
        decimals = QgsProcessingParameterNumber(
            self.DECIMALS, title, optional=True, minValue=0, maxValue=12
        )
        self.add(decimals, advanced=True)
        self.add_datum_and_heights()
        # "All files" first, or a file dialog would add an ending to the one that was typed.
        formats = f"{tr('All files')} (*.*);;{tr('Text lists')} (*.txt *.csv *.xyz *.asc)"
        self.add(QgsProcessingParameterFileDestination(self.OUTPUT, tr("Converted file"), formats))
        self.add_counts()

    def execute(self, run: Run) -> Results:
        from ..core.archive import single_file
        from ..core.archive.crs_sidecars import with_sidecar_crs
        from ..core.formats import coordinate_list, examination
        from ..core.lists.convert import convert_list
        from ..core.storage.long_paths import reachable
        from ..engine.dataset import stage_dataset

        route, source = run.route(), reachable(run.file(self.INPUT, required=True))
        file_format, destination = examination.of_chosen_file(source), run.file_output(self.OUTPUT)
        options = self.list_options(run)._replace(decimals=run.integer(self.DECIMALS))
        output = Path(_with_input_ending(destination, source))
        if examination.is_list_wanted(file_format, source, output, options != ListOptions()):
            file_format = coordinate_list.LIST
        if file_format is coordinate_list.LIST:
            route = with_sidecar_crs(route, source, run.log)
            transformer = coordinate_list.choose_transformer(source, route, run.log)[1]
            run.announce(transformer)
            tally = convert_list(source, destination, transformer, options, run.log)
            coordinate_list.warn_of_stale_prj(Path(destination), transformer, run.log)
        else:
            destination = _with_input_ending(destination, source)
            single_file.check_format(file_format, source, Path(destination))
            results = stage_dataset(file_format, source, route, run.outputs, destination)
            run.announce_used(results)
            tally = single_file.summarise(results, run.log)
        return {**run.results(tally), self.OUTPUT: destination}


def _with_input_ending(destination: str, source: Path) -> str:
    """Give a temporary output the input's ending, since Processing names it OUTPUT.txt."""
    path = Path(destination)
    if Path(QgsProcessingUtils.tempFolder()) in path.parents and path.suffix == ".txt":
        return str(path.with_suffix(source.suffix))
    return destination
