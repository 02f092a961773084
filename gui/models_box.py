"""Say which models are installed, and get the official ones."""

from __future__ import annotations

from functools import partial
from typing import Any

from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QFileDialog, QGroupBox, QHBoxLayout, QPushButton

from ..core.errors import GktmError
from ..core.reporting.messages import tr
from ..engine.host import settings
from ..engine.models import download_sources
from ..engine.models.installed import installed
from .task import Task, TaskLog, run_now
from .widgets import Message, confirm

_GRID_ENDINGS = (".tif", ".tiff", ".gri", ".xyz")


class ModelsBox(QGroupBox):
    """Shows the installed models, with buttons to download or install others."""

    changed = pyqtSignal()
    # How a download or an installation ended.
    said = pyqtSignal(str)
    # A download, for the receiver to start and follow.
    started = pyqtSignal(Task)

    def __init__(self) -> None:
        super().__init__()
        self.state = Message(lines=3)
        self.download = QPushButton(tr("Download the official models…"))
        self.install = QPushButton(tr("Install a file…"))
        self.install.setToolTip(f"{tr('Choose the tie-point file from GURS:')} {settings.GURS_URL}")
        layout = QHBoxLayout(self)
        for widget in (self.state, self.download, self.install):
            layout.addWidget(widget, int(widget is self.state))
        self.download.clicked.connect(self._download)
        self.install.clicked.connect(self._install)

    def refresh(self) -> None:
        found = installed()
        self.state.say(f"{found.datum} {found.heights}")
        self.download.setVisible(not found.complete)

    def _download(self) -> None:
        question = tr(
            "Download GURS's triangle model 4.0 and its two height models (0.3 MB, CC BY 4.0) "
            "from these addresses? Version 4.0 then becomes the default."
        )
        try:
            addresses = [url for url, _ in download_sources.in_use()]
        except GktmError as error:
            self.said.emit(str(error))
            return
        if confirm(self, question, addresses, tr("Download")):
            task = Task("downloadmodels", {})
            task.done.connect(partial(self._downloaded, task.log))
            self.started.emit(task)

    def _downloaded(self, log: TaskLog, results: dict[str, Any]) -> None:
        self._report(_success_text(results, log.warnings) if results else log.failure())

    def _install(self) -> None:
        path = QFileDialog.getOpenFileName(self, tr("GURS's tie points, or a height grid"))[0]
        if not path:
            return
        is_grid = path.lower().endswith(_GRID_ENDINGS)
        name, parameter = ("installheights", "GRID") if is_grid else ("installmodel", "TIE_POINTS")
        try:
            results, _, log = run_now(name, {parameter: path})
            self._report(_success_text(results, log.warnings))
        except GktmError as error:
            self._report(str(error))

    def _report(self, outcome: str) -> None:
        self.refresh()
        self.changed.emit()
        self.said.emit(outcome)


def _success_text(results: dict[str, Any], warnings: list[str]) -> str:
    names = [results[name] for name in ("MODEL", "HEIGHT_MODEL") if name in results]
    return " ".join([tr("Installed: {name}.", name=" + ".join(names)), *warnings])
