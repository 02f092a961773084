"""gktm:convertfolder converts a folder tree into a new one."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsProcessingParameterFile, QgsProcessingParameterFolderDestination

from ..core.reporting.messages import tr, translatable
from .common.base import CONVERSION_HELP, Algorithm, Results, Run


class ConvertFolder(Algorithm):
    ID = "convertfolder"
    TITLE = translatable("Convert a folder")
    HELP = (
        translatable(
            "Writes a new folder tree with the same names. Shapefiles, GeoPackages, DXF drawings, "
            "rasters and coordinate lists keep all but their coordinates; other vector formats "
            "are written anew. Each file is converted from its own CRS. Files that are already in "
            "the target system, or are not geodata, are copied."
        ),
        translatable(
            "Geodata that cannot be converted is left out and listed in the report. So is data "
            "without a CRS, unless you say which system it is in. The input is not changed, and "
            "the output must be a new or an empty folder."
        ),
        *CONVERSION_HELP,
    )

    def declare(self) -> None:
        folder = QgsProcessingParameterFile.Behavior.Folder
        self.add(QgsProcessingParameterFile(self.INPUT, tr("Folder"), folder))
        self.add_unlabelled()
        self.add_target()
        self.add_datum_and_heights()
        self.add(QgsProcessingParameterFolderDestination(self.OUTPUT, tr("Converted folder")))
        self.add_report()

    def execute(self, run: Run) -> Results:
        from ..core.archive.folder import convert_folder
        from ..engine.dataset import convert_dataset

        route, source = run.route(many_files=True), Path(run.file(self.INPUT, required=True))
        destination = Path(run.file_output(self.OUTPUT, required=True))
        report = run.file_output(self.REPORT)
        entries = convert_folder(
            source, route, destination, run.log, convert_dataset, Path(report) if report else None
        )
        run.announce_used(result for entry in entries for result in entry.results)
        return {**run.report_results(entries, report), self.OUTPUT: str(destination)}
