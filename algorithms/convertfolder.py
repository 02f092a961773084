"""gktm:convertfolder converts a folder tree into a new one."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

from qgis.core import QgsProcessingParameterFile, QgsProcessingParameterFolderDestination

from ..core.reporting.messages import tr, translatable
from .common.archive_base import ArchiveAlgorithm
from .common.base import DATUM_HELP, SYSTEMS_HELP
from .common.height_parameters import HEIGHTS_HELP, add_heights

if TYPE_CHECKING:
    from .common.run import Run


class ConvertFolder(ArchiveAlgorithm):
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
        SYSTEMS_HELP,
        DATUM_HELP,
        HEIGHTS_HELP,
    )

    def declare(self) -> None:
        self.add(
            QgsProcessingParameterFile(
                self.INPUT, tr("Folder"), QgsProcessingParameterFile.Behavior.Folder
            )
        )
        self.add_unlabelled()
        self.add_target()
        self.add_datum()
        add_heights(self)
        self.add(QgsProcessingParameterFolderDestination(self.OUTPUT, tr("Converted folder")))
        self.add_report()

    def execute(self, run: Run) -> dict[str, Any]:
        from ..core.archive.folder import convert_folder
        from ..engine.dataset import convert_dataset

        route, source = run.route(many_files=True), Path(run.file(self.INPUT, required=True))
        destination, report = Path(self.required_output(run)), run.file_output(self.REPORT)
        entries = convert_folder(
            source, route, destination, run.log, convert_dataset, Path(report) if report else None
        )
        run.announce_used(result for entry in entries for result in entry.results)
        return {**self.outcome(run, entries, report), self.OUTPUT: str(destination)}
