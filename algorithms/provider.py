"""The Processing provider, and the list of its algorithms by toolbox group."""

from __future__ import annotations

from qgis.core import QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from ..core.reporting.messages import tr, translatable
from ..engine.host import settings
from .addbearings import AddBearings
from .addcoordinates import AddCoordinates
from .checkzone import CheckZone
from .common import resources
from .common.base import Algorithm, ToolboxGroup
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

GROUPS: dict[ToolboxGroup, tuple[type[Algorithm], ...]] = {
    ToolboxGroup("conversion", translatable("Conversion")): (
        Reproject,
        ReprojectRaster,
        PointsFromFile,
        ConvertFile,
        ConvertFolder,
        ConvertProject,
    ),
    ToolboxGroup("checks", translatable("Checks")): (CheckZone, IdentifyGrid, ZoneExtent),
    ToolboxGroup("measures", translatable("Coordinates and bearings")): (
        AddCoordinates,
        AddBearings,
    ),
    ToolboxGroup("models", translatable("Datum and height models")): (
        DownloadModels,
        InstallModel,
        InstallHeights,
        UseInProject,
    ),
}
ALGORITHMS = {algorithm: group for group, members in GROUPS.items() for algorithm in members}


class Provider(QgsProcessingProvider):
    """gktm's entry in the toolbox and in Processing's options."""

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
        for algorithm, group in ALGORITHMS.items():
            self.addAlgorithm(algorithm(group))
