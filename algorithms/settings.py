"""The one setting: which model file is the default."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import Any

from qgis.core import QgsApplication, QgsSettings
from qgis.PyQt.QtCore import QSettings
from qgis.PyQt.QtGui import QIcon

from ..core.errors import FileError
from ..core.text import tr

GURS_URL = (
    "https://www.e-prostor.gov.si/podrocja/drzavni-koordinatni-sistem/drugo/razno/"
    "transformacija-v-novi-koordinatni-sistem/"
)
NAME = "GKTM_MODEL_FILE"
# Where Processing's options page keeps it.
KEY = f"Processing/Configuration/{NAME}"


def folder() -> Path:
    """Of the installed models: outside the plugin's own folder, which an upgrade replaces."""
    return Path(QgsApplication.qgisSettingsDirPath()).absolute() / "gktm"


def model_file() -> str:
    """The installed model's path; "" for the built-in model."""
    return str(QgsSettings().value(KEY, "") or "").strip()


def set_model_file(path: str) -> None:
    previous, store = model_file(), QgsSettings()
    store.setValue(KEY, path)
    store.sync()
    if not _can_save(store):
        store.setValue(KEY, previous)
        raise FileError(tr("The QGIS settings cannot be saved, so the default model is unchanged."))
    if (config := _config()) and NAME in config.ProcessingConfig.settings:
        config.ProcessingConfig.settings[NAME].value = path


def show_in_options(group: str, icon: QIcon) -> None:
    config = _config(load=True)
    if config:
        title = tr("Installed triangle model (empty: the built-in version 3.0)")
        setting = config.Setting(group, NAME, title, "", valuetype=config.Setting.FILE)
        setting.read()
        config.ProcessingConfig.setGroupIcon(group, icon)
        config.ProcessingConfig.addSetting(setting)


def hide_from_options(group: str) -> None:
    if config := _config():
        config.ProcessingConfig.settings.pop(NAME, None)
        config.ProcessingConfig.settingIcons.pop(group, None)


def _can_save(store: QgsSettings) -> bool:
    # QgsSettings does not tell whether it was written; a QSettings on its file does.
    plain = QSettings()
    plain.sync()
    return plain.fileName() != store.fileName() or plain.status() == QSettings.Status.NoError


def _config(load: bool = False) -> Any:
    """Processing's options module, or None in a script that runs without it."""
    if load:
        try:
            import processing.core.ProcessingConfig  # noqa: F401
        except ImportError:
            return None
    return sys.modules.get("processing.core.ProcessingConfig")
