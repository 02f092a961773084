"""gktm:downloadmodels downloads and installs GURS's triangle model 4.0 and its height grids."""

from __future__ import annotations

from qgis.core import QgsProcessingOutputString

from ..core.reporting.messages import tr, translatable
from ..engine.models import download_sources
from .common.base import Algorithm, Results, Run


class DownloadModels(Algorithm):
    ID = "downloadmodels"
    TITLE = translatable("Download the official models")
    HELP = (
        translatable(
            "Downloads and installs GURS's triangle model 4.0 and its two height models, 0.3 MB "
            "in all, with QGIS's proxy settings. Version 4.0 becomes the default for every "
            "conversion between D48 and D96."
        ),
        translatable(
            "Only content with the known checksum is accepted. If any of the three fails, nothing "
            "is changed; files can be installed with gktm:installmodel and gktm:installheights."
        ),
        translatable(
            "The models are © Geodetska uprava Republike Slovenije, CC BY 4.0. They come from:"
        ),
    )

    def shortHelpString(self) -> str:
        links = (f'<a href="{url}">{url}</a>' for url, _ in download_sources.SOURCES)
        return "\n".join([super().shortHelpString(), *links])

    def declare(self) -> None:
        self.addOutput(QgsProcessingOutputString("MODEL", tr("Datum model")))
        self.add_height_model()

    def execute(self, run: Run) -> Results:
        from ..engine.models import download, installed

        model, grids = download.download(download_sources.in_use(), run.log)
        download.install(model, grids, run.log)
        run.log.info(installed.installed().heights)
        return {"MODEL": model.name, "HEIGHT_MODEL": " + ".join(grid.name for grid in grids)}
