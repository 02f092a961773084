"""Small widgets that the windows share."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from qgis.core import QgsSettings
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFrame,
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QMessageBox,
    QTextEdit,
    QWidget,
)

from ..core.reporting.messages import tr
from ..core.systems import SYSTEMS, System
from ..engine.host import choices

_SETTINGS = "gktm/dialog/"
_WARNING_STYLE = "background: #fff3cd; color: #4d3800; border-radius: 3px"


class ChoiceBox(QComboBox):
    """A choice among keys, shown by their captions.

    Without a `default`, it begins with “Choose…”. A `setting` name has the choice remembered.
    """

    def __init__(self, keys: Iterable[str], setting: str = "", default: str = "") -> None:
        super().__init__()
        self._default = default
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(14)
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

    def reset(self) -> None:
        self.choose(self._default)


class Note(QLabel):
    """Plain text that wraps and can be copied. It takes no room while it is empty."""

    def __init__(self) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.setWordWrap(True)
        self.setMinimumWidth(1)  # or a long word would widen the window
        self.say()

    def say(self, *lines: str) -> None:
        self.setText("\n".join(filter(None, lines)))
        self.setHidden(not self.text())


class Message(QTextEdit):
    """A `Note` for text of any length: it breaks long paths, and scrolls beyond `lines`."""

    def __init__(self, warning: bool = False, lines: int = 5) -> None:
        super().__init__()
        self._lines = lines
        self.setReadOnly(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        style = _WARNING_STYLE if warning else "background: transparent"
        self.setStyleSheet(f"QTextEdit {{ {style} }}")
        document: Any = self.document()
        document.setDocumentMargin(5 if warning else 0)
        document.documentLayout().documentSizeChanged.connect(self._fit)
        self.say()

    def text(self) -> str:
        return self.toPlainText()

    def say(self, *lines: str) -> None:
        self.setPlainText("\n".join(filter(None, lines)))
        self.setHidden(not self.text())

    def _fit(self, size: Any) -> None:
        document: Any = self.document()
        most = self._lines * self.fontMetrics().lineSpacing() + 2 * document.documentMargin()
        self.setFixedHeight(int(min(size.height(), most + self._lines)) + 1)


class Form(QGridLayout):
    """Rows of a title and a field. Unlike in Qt 5's own form, a hidden row leaves no gap."""

    def __init__(self, owner: QWidget) -> None:
        super().__init__(owner)
        self.setColumnStretch(1, 1)
        self._titles: dict[QWidget, QLabel] = {}

    def add(self, title: str, field: QWidget) -> None:
        place, caption = self.rowCount(), self._titles.setdefault(field, QLabel(title))
        caption.setBuddy(field)
        self.addWidget(caption, place, 0)
        self.addWidget(field, place, 1)

    def show_row(self, field: QWidget, shown: bool, title: str = "") -> None:
        """Show or hide a row, and change its title if one is given."""
        field.setVisible(shown)
        self._titles[field].setVisible(shown)
        if title:
            self._titles[field].setText(title)


def row(*widgets: QWidget, wide: Iterable[QWidget] = ()) -> QWidget:
    """A widget with these side by side. The ones in `wide` share the spare room."""
    box, wide = QWidget(), list(wide)
    layout = QHBoxLayout(box)
    layout.setContentsMargins(0, 0, 0, 0)
    for widget in widgets:
        layout.addWidget(widget, int(widget in wide))
    if not wide:
        layout.addStretch()
    return box


def confirm(parent: QWidget, question: str, details: Iterable[str], verb: str) -> bool:
    """Ask in plain text, with Cancel as the default."""
    box: Any = QMessageBox(parent)
    box.setWindowTitle("gktm")
    box.setIcon(QMessageBox.Icon.Question)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText("\n\n".join(filter(None, (question, *details))))
    agree = box.addButton(verb, QMessageBox.ButtonRole.AcceptRole)
    box.setDefaultButton(box.addButton(tr("Cancel"), QMessageBox.ButtonRole.RejectRole))
    box.exec()
    box.deleteLater()
    return box.clickedButton() is agree


def remembered_check_box(title: str, setting: str, default: bool) -> QCheckBox:
    """A check box whose state is kept in the user's settings."""
    box = QCheckBox(title)
    box.setChecked(QgsSettings().value(_SETTINGS + setting, default, type=bool))
    box.toggled.connect(lambda on: QgsSettings().setValue(_SETTINGS + setting, on))
    return box


def d48geo_warning(*systems: System | None) -> str:
    """The warning for D48 geographic, if that is among `systems`."""
    if SYSTEMS["d48geo"] not in systems:
        return ""
    return tr(
        "D48 geographic is not GPS: it lies about 370 m from what a GPS or a web map shows. "
        "For those, choose WGS 84 (GPS)."
    )


def position_text(system: System, east: float, north: float) -> str:
    """A position in the national order, with the axes' names."""
    if system.geographic:
        return f"lat {north:.9f}  lon {east:.9f}"
    return f"{system.axes[0]} {east:.3f}  {system.axes[1]} {north:.3f}"
