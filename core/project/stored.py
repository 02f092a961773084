"""Projects that are stored in a GeoPackage."""

from __future__ import annotations

from pathlib import Path
from urllib.parse import unquote

from ..errors import FileError
from ..formats.geopackage.source_file import SOURCE, reading
from ..reporting.messages import listed, quoted, tr
from ..storage import sqlite
from ..storage.files import cannot_read
from .paths import path_in_url

_PREFIX, _NAME = "geopackage:", "?projectName="


def split_uri(text: str) -> tuple[str, str] | None:
    """The GeoPackage and the project's name, if any, in QGIS's URI or a path. Else None."""
    path, _, name = text.partition(_NAME)
    if path.lower().startswith(_PREFIX):
        return path_in_url(path[len(_PREFIX) :]), unquote(name)
    return (path, unquote(name)) if path.lower().endswith(".gpkg") else None


def read_stored(package: Path, name: str) -> tuple[str, bytes]:
    """The name and the .qgz of a stored project. Without a `name`, of the only one."""
    try:
        with sqlite.explained(package, package), reading(package) as db:
            rows = sqlite.select(db, "qgis_projects", SOURCE)
        projects = {row["name"]: row["content"] for row in rows}
        if not projects:
            raise cannot_read(package, tr("it holds no QGIS project."))
        if not name and len(projects) == 1:
            (name,) = projects
        if name not in projects:
            raise FileError(
                tr(
                    "The GeoPackage holds the projects {names}. Choose one, as in {example}.",
                    names=listed(map(quoted, projects), 100),
                    example=quoted(f"{_PREFIX}{package}{_NAME}{next(iter(projects))}", 1000),
                )
            )
        digits = projects[name]
        return name, bytes.fromhex(digits.decode() if isinstance(digits, bytes) else digits)
    except (KeyError, TypeError, ValueError):
        raise cannot_read(package, tr("it is not a QGIS project, or is damaged.")) from None
