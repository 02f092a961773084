"""Small widgets that both tabs use."""

from __future__ import annotations

from collections.abc import Iterable

from qgis.core import QgsSettings
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QCheckBox, QComboBox, QLabel

from ..algorithms import choices
from ..core.systems import SYSTEMS, System
from ..core.text import tr

_SETTINGS = "gktm/dialog/"


class ChoiceBox(QComboBox):
    """A choice by key. With a `setting` name, the user's last choice is remembered."""

    def __init__(self, keys: Iterable[str], setting: str = "", default: str = "") -> None:
        super().__init__()
        self.addItem(tr("Choose…"), "")
        for key in keys:
            self.addItem(choices.label(key), key)
        if default:
            self.removeItem(0)
        self.choose(str(QgsSettings().value(_SETTINGS + setting, default)) if setting else default)
        if setting:
            self.currentIndexChanged.connect(
                lambda: QgsSettings().setValue(_SETTINGS + setting, self.key)
            )

    @property
    def key(self) -> str:
        return str(self.currentData() or "")

    @property
    def system(self) -> System | None:
        return SYSTEMS.get(self.key)

    def choose(self, key: str) -> None:
        self.setCurrentIndex(max(self.findData(key), 0))


class Note(QLabel):
    """Plain text that wraps and can be copied. It takes no room while it is empty."""

    def __init__(self, warning: bool = False) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.setWordWrap(True)
        if warning:
            self.setStyleSheet(
                "background: #fff3cd; color: #4d3800; padding: 6px; border-radius: 3px"
            )
        self.say()

    def say(self, *lines: str) -> None:
        self.setText("\n".join(filter(None, lines)))
        self.setHidden(not self.text())


def remembered_box(title: str, setting: str, default: bool) -> QCheckBox:
    box = QCheckBox(title)
    box.setChecked(QgsSettings().value(_SETTINGS + setting, default, type=bool))
    box.toggled.connect(lambda on: QgsSettings().setValue(_SETTINGS + setting, on))
    return box


def not_gps(*systems: System | None) -> str:
    """The warning for D48 geographic, if that is among `systems`."""
    if SYSTEMS["d48geo"] not in systems:
        return ""
    return tr(
        "D48 geographic is not GPS: it lies about 370 m from what a GPS or a web map shows. "
        "For those, choose WGS 84 (GPS)."
    )


def coordinates(system: System, east: float, north: float) -> str:
    """A position in the national order, with the axes' names."""
    if system.geographic:
        return f"lat {north:.9f}  lon {east:.9f}"
    return f"{system.axes[0]} {east:.3f}  {system.axes[1]} {north:.3f}"
