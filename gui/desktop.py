"""The toolbar button, the menu, and the check of each project that is opened."""

from __future__ import annotations

import html
from typing import TYPE_CHECKING, Any

from qgis.core import Qgis, QgsApplication
from qgis.PyQt.QtWidgets import QAction

from ..algorithms.common import resources
from ..core.errors import GktmError
from ..core.reporting.messages import tr
from ..engine.host import compat, settings

if TYPE_CHECKING:
    from .dialog import Dialog

_MENU = "&gktm"


class Desktop:
    """Adds the plugin's actions to QGIS's window, until `remove`."""

    def __init__(self, iface: Any) -> None:
        self.iface = iface
        self.dialog: Dialog | None = None
        self.action = QAction(resources.icon("gktm"), tr("Slovenian grids…"), iface.mainWindow())
        self.action.setObjectName("gktmDialog")
        self.action.triggered.connect(self.show_dialog)
        iface.addToolBarIcon(self.action)
        self._menu = [self.action]
        for icon, title, slot in (
            (
                resources.icon("useinproject"),
                tr("Use the national model in this project"),
                self.use_in_project,
            ),
            (QgsApplication.getThemeIcon("/mActionHelpContents.svg"), tr("Manual"), _show_manual),
        ):
            self._menu.append(action := QAction(icon, title, iface.mainWindow()))
            action.triggered.connect(slot)
        for action in self._menu:
            iface.addPluginToVectorMenu(_MENU, action)
        compat.project().readProject.connect(self._reconnect_model)

    def show_dialog(self) -> None:
        """Show the dialog, with the active layer as its input unless a run is under way."""
        if self.dialog is None:
            from .dialog import Dialog

            self.dialog = Dialog(self.iface)
        if self.dialog.layer_tab.runner is None:
            self.dialog.layer_tab.input.offer(self.iface.activeLayer())
        self.dialog.show()
        self.dialog.raise_()
        self.dialog.activateWindow()

    def use_in_project(self) -> None:
        """Have QGIS draw the open project by the national model."""
        from . import summary
        from .task import run_now

        try:
            results, _, log = run_now("useinproject", {})
        except GktmError as error:
            summary.show_failure(self.iface, str(error))
            return
        lead = (
            f"{tr('The project uses the national model.')} {tr('Save the project to keep this.')}"
        )
        summary.show(self.iface, results, log.warnings, [], lead)
        self.iface.mapCanvas().refreshAllLayers()

    def remove(self) -> None:
        compat.project().readProject.disconnect(self._reconnect_model)
        if self.dialog:
            self.dialog.shut_down()
        self.iface.removeToolBarIcon(self.action)
        for action in self._menu:
            self.iface.removePluginVectorMenu(_MENU, action)
            action.deleteLater()

    def _reconnect_model(self) -> None:
        """Find this computer's copy of the model that a colleague's project uses."""
        project = compat.project()
        operations = project.transformContext().coordinateOperations().values()
        ours = next(filter(settings.STORED_NAME.search, operations), "")
        if not ours:
            return
        from ..engine.models.project_transforms import reconnect

        try:
            problem = reconnect(project, ours)
        except GktmError as error:
            problem = str(error)
        if problem:
            self.iface.messageBar().pushMessage(
                "gktm", html.escape(problem), Qgis.MessageLevel.Critical, 0
            )


def _show_manual() -> None:
    from ..algorithms.common import manual

    manual.show()
