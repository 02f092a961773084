"""What gktm keeps in the profile: the models' folder, and which model is the default."""

from __future__ import annotations

import re
import sys
import threading
from functools import cache
from pathlib import Path, PureWindowsPath
from typing import Any

from qgis.core import QgsApplication, QgsSettings
from qgis.PyQt.QtCore import QSettings
from qgis.PyQt.QtGui import QIcon

from ...core.errors import FileError
from ...core.reporting.messages import quoted, tr

GURS_URL = (
    "https://www.e-prostor.gov.si/podrocja/drzavni-koordinatni-sistem/drugo/razno/"
    "transformacija-v-novi-koordinatni-sistem/"
)
NAME = "GKTM_MODEL_FILE"
# Where Processing's options page keeps it.
KEY = f"Processing/Configuration/{NAME}"
# The name carries the checksum: a changed file is noticed, and none is ever reused.
STORED_NAME = re.compile(r"gktm-(?:3\.0|4\.0|custom)-[0-9a-f]{16}\.json")
_READING = threading.Lock()


def folder() -> Path:
    """Return the folder of installed models. It is not the plugin's, which an upgrade replaces."""
    return Path(QgsApplication.qgisSettingsDirPath()).absolute() / "gktm"


def write(path: Path, content: bytes) -> Path:
    """Write a model's file, whole or not at all, and return its path."""
    from ...core.storage.workspace import atomic_writer

    with atomic_writer(path, make_folders=True) as stream:
        stream.write(content)
    return path


def stored_value() -> str:
    """Return the default model's raw setting, quickly enough for each feature in any thread."""
    with _READING:
        return str(shared_reader().value(KEY) or "")


@cache
def shared_reader() -> QSettings:
    """Return settings that see every change in this process. The main thread must call it first."""
    return QSettings()


def model_file() -> str:
    """Return the installed model's path, or "" for the built-in model."""
    path = str(QgsSettings().value(KEY, "") or "").strip()
    # A copied profile, such as QGIS 4's, still names the old one's folder.
    name = PureWindowsPath(path).name
    is_here = STORED_NAME.fullmatch(name) and (folder() / name).is_file()
    return str(folder() / name) if is_here else path


def set_model_file(path: str) -> None:
    """Make `path` the default model; "" chooses the built-in one."""
    store = QgsSettings()
    previous = store.value(KEY, "")
    store.setValue(KEY, path)
    store.sync()
    if not _can_save(store):
        store.setValue(KEY, previous)
        raise FileError(
            tr(
                "The QGIS settings cannot be saved in {path}, so the default model is unchanged. "
                "Make that file writable, or give the model as TIE_POINTS.",
                path=quoted(store.fileName()),
            )
        )
    if (config := _processing_config()) and NAME in config.ProcessingConfig.settings:
        config.ProcessingConfig.settings[NAME].value = path


def show_in_options(group: str, icon: QIcon) -> None:
    """Add the setting of the default model to Processing's options page."""
    config = _processing_config(load=True)
    if config:
        title = tr("Installed triangle model (empty: the built-in version 3.0)")
        setting = config.Setting(group, NAME, title, "", valuetype=config.Setting.FILE)
        setting.value = model_file()
        config.ProcessingConfig.setGroupIcon(group, icon)
        config.ProcessingConfig.addSetting(setting)


def hide_from_options(group: str) -> None:
    """Take the setting off Processing's options page."""
    if config := _processing_config():
        config.ProcessingConfig.settings.pop(NAME, None)
        config.ProcessingConfig.settingIcons.pop(group, None)


def _can_save(store: QgsSettings) -> bool:
    # QgsSettings does not tell whether it was written; a QSettings on its file does.
    plain = QSettings()
    if plain.fileName() != store.fileName():
        return True
    if not plain.organizationName():
        # Qt then reports an error from the start, though it writes the file all the same.
        plain = QSettings(plain.fileName(), plain.format())
    plain.sync()
    return plain.status() == QSettings.Status.NoError


def _processing_config(*, load: bool = False) -> Any:
    """Return Processing's options module, or None in a script that runs without it."""
    if load:
        try:
            import processing.core.ProcessingConfig  # noqa: F401
        except ImportError:
            return None
    return sys.modules.get("processing.core.ProcessingConfig")
