"""gktm:convertproject writes a converted copy of a project and its data."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingParameterFile,
    QgsProcessingParameterFileDestination,
)

from ..core.errors import GktmError
from ..core.reporting.messages import tr, translatable
from ..core.systems import SYSTEMS
from .common.archive_base import ArchiveAlgorithm
from .common.base import DATUM_HELP
from .common.height_parameters import HEIGHTS_HELP, add_heights

if TYPE_CHECKING:
    from .common.run import Run


class ConvertProject(ArchiveAlgorithm):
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
        formats = f"{tr('QGIS projects')} (*.qgz *.qgs)"
        title = tr("Project (if not set, the open one)")
        self.add(QgsProcessingParameterFile(self.INPUT, title, optional=True, fileFilter=formats))
        self.add_unlabelled()
        self.add_target(default="d96tm")
        self.add_datum()
        add_heights(self)
        formats = ";;".join(f"{tr('QGIS projects')} (*.{ending})" for ending in ("qgz", "qgs"))
        self.add(
            QgsProcessingParameterFileDestination(self.OUTPUT, tr("Converted project"), formats)
        )
        self.add_report()

    def prepareAlgorithm(
        self, parameters: Any, context: QgsProcessingContext, feedback: Any
    ) -> bool:
        from ..engine.inputs.project_input import ProjectInput

        self._project: ProjectInput | GktmError
        try:
            path = self.parameterAsFile(parameters, self.INPUT, context)
            self._project = ProjectInput.of(path, context.project())
        except GktmError as error:
            self._project = error
        return super().prepareAlgorithm(parameters, context, feedback)

    def execute(self, run: Run) -> dict[str, Any]:
        from ..engine.models import triangle_models
        from ..engine.project.project_conversion import convert_project

        if isinstance(self._project, GktmError):
            raise self._project
        route, grids = run.route(many_files=True), (SYSTEMS["d48gk"], SYSTEMS["d96tm"])
        step = triangle_models.transformer(
            *grids, run.choice(self.METHOD), run.file(self.TIE_POINTS)
        ).step
        assert step is not None
        triangle_models.announce(step, run.log)
        destination, report = self.required_output(run), run.file_output(self.REPORT)
        entries = convert_project(
            self._project, route, step, Path(destination), Path(report) if report else None, run.log
        )
        return {**self.outcome(run, entries, report), "MODEL": step.name, self.OUTPUT: destination}
