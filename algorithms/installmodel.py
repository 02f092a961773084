"""gktm:installmodel installs a tie-point file as the default triangle model."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingOutputFile

from ..core.reporting.messages import tr, translatable
from ..engine.host import compat, settings
from .common.base import Algorithm, Results, Run


class InstallModel(Algorithm):
    ID = "installmodel"
    TITLE = translatable("Install the national model 4.0")
    HELP = (
        translatable(
            "Checks a tie-point file, stores it in your QGIS profile and makes it the default for "
            "every conversion between D48 and D96. It survives plugin upgrades. To return to the "
            "built-in version 3.0, clear the file under Settings → Options → Processing → "
            "Providers. With an internet connection, “Download the official models” is quicker."
        ),
        translatable(
            "The Surveying and Mapping Authority (GURS) publishes version 4.0 of the virtual tie "
            "points at:"
        ),
    )

    def shortHelpString(self) -> str:
        return f'{super().shortHelpString()} <a href="{settings.GURS_URL}">e-prostor.gov.si</a>'

    def flags(self) -> Any:
        return super().flags() | compat.MAIN_THREAD

    def declare(self) -> None:
        self.add_tie_points(optional=False)
        self.addOutput(QgsProcessingOutputFile("MODEL_FILE", tr("Stored model file")))

    def execute(self, run: Run) -> Results:
        from ..engine.models import triangle_models

        model = triangle_models.load(run.file(self.TIE_POINTS, required=True))
        triangle_models.announce(model, run.log)
        run.log.progress(0.5)
        path = triangle_models.install(model, run.log)
        return {"MODEL": model.name, "MODEL_FILE": str(path)}
