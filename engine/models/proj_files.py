"""Put a datum method's file where PROJ can read it."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsApplication

from ...core import pipeline
from ...core.errors import ModelError
from ...core.reporting.messages import quoted, tr
from ..host import settings


def search_folder() -> Path:
    """Return the profile's folder in which PROJ looks for a file named without a path."""
    return Path(QgsApplication.qgisSettingsDirPath()) / "proj"


def store(name: str, content: bytes, scratch: Path | None = None) -> Path:
    """Write a file into `scratch` or else the profile, and return the path to give to PROJ."""
    if scratch and pipeline.can_quote(scratch):
        return settings.write(scratch / name, content)
    path = settings.write(settings.folder() / name, content)
    if pipeline.can_quote(path):
        return path
    settings.write(search_folder() / name, content)
    return Path(name)


def unusable(operation: str, method_name: str) -> ModelError:
    """Return the error for a PROJ `operation` that does not give the method's result."""
    culprit = pipeline.model_file(operation) or method_name
    return ModelError(tr("PROJ cannot use the model file {path}.", path=quoted(culprit)))
