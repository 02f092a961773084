"""The Processing provider."""

from __future__ import annotations

from qgis.core import QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from ..core.reporting.messages import tr
from ..engine.host import settings
from .addbearings import AddBearings
from .addcoordinates import AddCoordinates
from .checkzone import CheckZone
from .common import resources
from .convertfile import ConvertFile
from .convertfolder import ConvertFolder
from .convertproject import ConvertProject
from .downloadmodels import DownloadModels
from .identifygrid import IdentifyGrid
from .installheights import InstallHeights
from .installmodel import InstallModel
from .pointsfromfile import PointsFromFile
from .reproject import Reproject
from .reprojectraster import ReprojectRaster
from .useinproject import UseInProject
from .zoneextent import ZoneExtent

ALGORITHMS = (
    Reproject,
    CheckZone,
    IdentifyGrid,
    ZoneExtent,
    InstallModel,
    InstallHeights,
    DownloadModels,
    UseInProject,
    ReprojectRaster,
    PointsFromFile,
    ConvertFile,
    ConvertFolder,
    ConvertProject,
    AddCoordinates,
    AddBearings,
)


class Provider(QgsProcessingProvider):
    def id(self) -> str:
        return "gktm"

    def name(self) -> str:
        return tr("gktm: Slovenian grids")

    def icon(self) -> QIcon:
        return resources.icon("gktm")

    def svgIconPath(self) -> str:
        return resources.icon_path("gktm")

    def load(self) -> bool:
        settings.show_in_options(self.name(), self.icon())
        self.refreshAlgorithms()
        return True

    def unload(self) -> None:
        settings.hide_from_options(self.name())

    def loadAlgorithms(self) -> None:
        for algorithm in ALGORITHMS:
            self.addAlgorithm(algorithm())
