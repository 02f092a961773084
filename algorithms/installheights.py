"""gktm:installheights checks a height grid and stores it in the QGIS profile."""

from __future__ import annotations

from qgis.core import QgsProcessingOutputFile, QgsProcessingParameterFile

from ..core.reporting.messages import quoted, tr, translatable
from .common.base import Algorithm, Results, Run


class InstallHeights(Algorithm):
    GRID = "GRID"

    ID = "installheights"
    TITLE = translatable("Install a height model")
    HELP = (
        translatable(
            "Checks one of GURS's two height grids and stores it in your QGIS profile, where it "
            "survives plugin upgrades. SLO-VRP2016/Koper joins ellipsoidal heights with SVS2010, "
            "and SLO-VTP2024 joins SVS2000 with SVS2010. Run it once for each."
        ),
        translatable(
            "It takes PROJ's GeoTIFF or GURS's text file (.gri, .xyz), and tells the model by its "
            "values. A file whose values differ from the published ones is refused. With an "
            "internet connection, “Download the official models” is quicker."
        ),
    )

    def declare(self) -> None:
        self.add(QgsProcessingParameterFile(self.GRID, tr("Height grid (.tif, .gri or .xyz)")))
        self.add_height_model()
        self.addOutput(QgsProcessingOutputFile("MODEL_FILE", tr("Stored model file")))

    def execute(self, run: Run) -> Results:
        from ..engine.models import height_grids, installed

        grid = height_grids.load(run.file(self.GRID, required=True))
        run.log.progress(0.5)
        path = height_grids.install(grid)
        say = run.log.info if grid.official else run.log.warn
        say(tr("Stored {name} as {path}.", name=grid.name, path=quoted(path)))
        run.log.info(installed.installed().heights)
        return {"HEIGHT_MODEL": grid.name, "MODEL_FILE": str(path)}
