"""The dialog and its two tabs."""

from __future__ import annotations

from typing import Any

from qgis.gui import QgsGui
from qgis.PyQt.QtWidgets import QDialog, QDialogButtonBox, QPushButton, QTabWidget, QVBoxLayout

from ..algorithms.common import manual, resources
from ..core.reporting.messages import tr
from .layer_tab import LayerTab
from .point_tab import PointTab


class Dialog(QDialog):
    """The plugin's window. Closing only hides it, so a run goes on and delivers its result."""

    def __init__(self, iface: Any) -> None:
        super().__init__(iface.mainWindow())
        self.setObjectName("gktmDialogWindow")
        self.setWindowTitle(tr("gktm: Slovenian grids"))
        self.setWindowIcon(resources.icon("gktm"))
        self.layer_tab, self.point_tab = LayerTab(iface), PointTab(iface.mapCanvas())
        self.tabs = QTabWidget()
        self.tabs.addTab(self.layer_tab, tr("Convert"))
        self.tabs.addTab(self.point_tab, tr("Point"))
        buttons = QDialogButtonBox()
        buttons.addButton(tr("Close"), QDialogButtonBox.ButtonRole.RejectRole)
        buttons.addButton(tr("Help"), QDialogButtonBox.ButtonRole.HelpRole)
        buttons.rejected.connect(self.reject)
        buttons.helpRequested.connect(manual.show)
        layout = QVBoxLayout(self)
        layout.addWidget(self.tabs)
        layout.addWidget(buttons)
        # Enter, after typing a position, must not press whichever button comes first.
        for button in self.findChildren(QPushButton):
            button.setAutoDefault(False)
            button.setDefault(False)
        self.resize(820, 660)
        QgsGui.enableAutoGeometryRestore(self)

    def shut_down(self) -> None:
        """Stop all work and delete the window, before the plugin is unloaded."""
        self.layer_tab.shut_down()
        self.point_tab.stop_picking()
        self.close()
        self.deleteLater()
