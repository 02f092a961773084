"""gktm:useinproject makes QGIS's own transformations in a project use the triangle model."""

from __future__ import annotations

from typing import Any

from ..core.reporting.messages import tr, translatable
from ..engine.host import compat
from .common.base import Algorithm, Results, Run


class UseInProject(Algorithm):
    SAVE_PROJECT = "SAVE_PROJECT"

    ID = "useinproject"
    TITLE = translatable("Use the national model in this project")
    HELP = (
        translatable(
            "Makes QGIS itself use the triangle model in this project, for the map and for its "
            "own tools: from every D48 CRS to D96/TM, ETRS89, WGS 84 and Web Mercator, and back. "
            "Outside the model nothing is transformed. Save the project to keep the setting."
        ),
        translatable(
            "The project refers to a model file in your profile. A colleague needs this plugin and "
            "the same model installed; the plugin then finds their copy when the project opens."
        ),
    )

    def flags(self) -> Any:
        return super().flags() | compat.MAIN_THREAD | compat.NEEDS_PROJECT

    def declare(self) -> None:
        self.add_tie_points(optional=True)
        self.add_flag(self.SAVE_PROJECT, tr("Save the project"), advanced=True)

    def execute(self, run: Run) -> Results:
        from ..engine.models import triangle_models
        from ..engine.models.project_transforms import use_in_project

        model = triangle_models.chosen(run.file(self.TIE_POINTS))
        triangle_models.announce(model, run.log)
        use_in_project(run.context, model, run.log, save=run.flag(self.SAVE_PROJECT))
        return {"MODEL": model.name}
