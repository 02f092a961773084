"""gktm:convertproject writes a converted copy of a project and its data."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingParameterFile,
    QgsProcessingParameterFileDestination,
)

from ..core.methods import OFFERED, TRIANGLES
from ..core.reporting.messages import tr, translatable
from .common.base import DATUM_HELP, HEIGHTS_HELP, Algorithm, Results, Run


class ConvertProject(Algorithm):
    ID = "convertproject"
    TITLE = translatable("Convert a project")
    HELP = (
        translatable(
            "Writes a copy of a project in another system, with its data in a folder beside it. "
            "Styles, forms, joins and layouts go on working. Views, bookmarks, annotations, "
            "hand-placed labels and layout maps move too. The original and its data are not "
            "changed. Without a project file, the open project is taken: save it first."
        ),
        translatable(
            "Each file is converted once, by the CRS that its layer has in the project. Database "
            "and web layers, and whatever cannot be converted, keep their source and are drawn by "
            "the national model. The report says what became of each layer, and lists the filters "
            "and expressions that hold coordinates or an old CRS."
        ),
        DATUM_HELP,
        HEIGHTS_HELP,
    )

    def declare(self) -> None:
        # QGIS refuses what fits no filter, and a stored project's URI may end in anything.
        formats = f"{tr('QGIS projects')} (*.qgz *.qgs *.gpkg);;{tr('All files')} (*)"
        title = tr("Project (if not set, the open one)")
        self.add(QgsProcessingParameterFile(self.INPUT, title, optional=True, fileFilter=formats))
        self.add_unlabelled()
        self.add_target(default="d96tm")
        self.add_datum_and_heights()
        formats = ";;".join(f"{tr('QGIS projects')} (*.{ending})" for ending in ("qgz", "qgs"))
        self.add(
            QgsProcessingParameterFileDestination(self.OUTPUT, tr("Converted project"), formats)
        )
        self.add_report()

    def take_inputs(self, parameters: Any, context: QgsProcessingContext) -> None:
        from ..engine.inputs.project_input import ProjectInput

        path = self.parameterAsFile(parameters, self.INPUT, context)
        self._project = ProjectInput.of(path, context.project())

    def execute(self, run: Run) -> Results:
        from ..engine.models import triangle_models
        from ..engine.project.project_conversion import convert_project

        route, method = run.route(many_files=True), run.choice(self.METHOD)
        tie_points = run.file(self.TIE_POINTS)
        step = triangle_models.chosen(tie_points) if method == TRIANGLES else OFFERED[method].load()
        triangle_models.announce(step, run.log)
        destination, report = (
            run.file_output(self.OUTPUT, required=True),
            run.file_output(self.REPORT),
        )
        entries = convert_project(
            self._project, route, step, Path(destination), Path(report) if report else None, run.log
        )
        return {**run.report_results(entries, report), "MODEL": step.name, self.OUTPUT: destination}
