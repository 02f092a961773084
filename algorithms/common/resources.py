"""The plugin's icons, translations and choice widget."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsApplication, QgsSettings
from qgis.PyQt.QtCore import QCoreApplication, QTranslator
from qgis.PyQt.QtGui import QIcon

from ...core.reporting import messages

ROOT = Path(__file__).resolve().parents[2]
CONTEXT = "gktm"
_PACKAGE = __name__.rsplit(".", 3)[0]
CHOICE_WRAPPER = {"class": f"{_PACKAGE}.gui.choice_widgets.CaptionedChoiceWrapper"}
# How a parameter names the widget that shows captions. The desktop may register a newer kind.
choice_widget = CHOICE_WRAPPER


def icon_path(name: str) -> str:
    return str(ROOT / "icons" / f"{name}.svg")


def icon(name: str) -> QIcon:
    return QIcon(icon_path(name))


class Translation:
    """The messages in the language of QGIS's locale, until `remove`."""

    def __init__(self, on_desktop: bool) -> None:
        self._translator = QTranslator()
        # The desktop records its language there, also one given with --lang.
        chosen = QgsSettings().value("locale/userLocale") if on_desktop else ""
        language = str(chosen or QgsApplication.locale())[:2].lower()
        if self._translator.load(str(ROOT / "i18n" / f"gktm_{language}.qm")):
            QCoreApplication.installTranslator(self._translator)
            messages.set_translator(lambda source: QCoreApplication.translate(CONTEXT, source))

    def remove(self) -> None:
        messages.set_translator(None)
        QCoreApplication.removeTranslator(self._translator)
