"""A project to convert: a file, one stored in a GeoPackage, or the open one as it was saved."""

from __future__ import annotations

import os
import re
from pathlib import Path
from typing import Any, NamedTuple

from qgis.core import (
    QgsDataSourceUri,
    QgsProcessingUtils,
    QgsProject,
    QgsReadWriteContext,
    QgsVectorFileWriter,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QBuffer, QIODevice

from ...core.errors import GktmError
from ...core.project import stored
from ...core.reporting.messages import listed, quoted, tr
from ...core.storage.files import cannot_read, cannot_write, same_file, write_errors


class ProjectInput(NamedTuple):
    """What a conversion needs of a project, without QGIS objects, for use in any thread."""

    name: str
    file: Path
    folder: Path  # from which its relative paths lead
    open_file: str  # that of the project that is open in QGIS
    # The features of the open project's scratch layers, which no project file holds, by layer id.
    scratch: dict[str, Path]
    # The names of the layers with unsaved edits in QGIS, by their files.
    edited: dict[str, str]
    package: Path | None = None  # the GeoPackage that it is stored in

    @classmethod
    def of(cls, path: str, project: QgsProject | None) -> ProjectInput:
        """The project at `path`, or else the open one, which is only read. For the main thread."""
        open_file = project.fileName() if project else ""
        layers = project.mapLayers().values() if project else ()
        vectors = [layer for layer in layers if isinstance(layer, QgsVectorLayer)]
        edited = {_file_of(v): v.name() for v in vectors if _is_edited(v)}
        open_package, open_name = stored.split_uri(open_file) or ("", "")
        if in_package := stored.split_uri(path):
            package = Path(os.path.abspath(in_package[0]))
            name, content = stored.read_stored(package, in_package[1])
            if not (open_package and open_name == name and same_file(open_package, package)):
                file = _temporary_file(content)
                name = f"{package} › {name}"
                return cls(name, file, package.parent, open_file, {}, edited, package)
        elif path and not (open_file and same_file(path, open_file)):
            file = Path(os.path.abspath(path))
            return cls(str(file), file, file.parent, open_file, scratch={}, edited=edited)
        if project is None or not (open_file or layers):
            raise GktmError(tr("No project is open. Open one, or give a project file (INPUT)."))
        if edited:
            raise unsaved_edits_error(list(edited.values()))
        if not open_file or project.isDirty():
            raise GktmError(tr("The project has unsaved changes. Save it first."))
        file, folder = _file_and_folder(project)
        scratch = {
            layer.id(): _save_scratch_layer(layer, project)
            for layer in vectors
            if layer.providerType() == "memory" and layer.featureCount()
        }
        name = project.baseName() if project.projectStorage() else str(file)
        stored_in = Path(open_package) if open_package else None
        return cls(name, file, folder, open_file, scratch, {}, stored_in)


def unsaved_edits_error(names: list[str]) -> GktmError:
    """The error for layers with unsaved edits."""
    return GktmError(
        tr(
            "These layers have unsaved edits: {names}. Save or discard them first.",
            names=listed(map(quoted, names)),
        )
    )


def _file_of(layer: QgsVectorLayer) -> str:
    if layer.providerType() == "spatialite":
        return QgsDataSourceUri(layer.source()).database()
    return re.split(r"\||\?type=", layer.source())[0]


def _is_edited(layer: QgsVectorLayer) -> bool:
    auxiliary = layer.auxiliaryLayer()
    return layer.isModified() or (auxiliary is not None and auxiliary.isModified())


def _file_and_folder(project: QgsProject) -> tuple[Path, Path]:
    """The project's file and folder. One in a GeoPackage or a database is fetched as a file."""
    storage, uri = project.projectStorage(), project.fileName()
    if storage is None:
        file = Path(os.path.abspath(uri))
        return file, file.parent
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.ReadWrite)
    if not storage.readProject(uri, buffer, QgsReadWriteContext()):
        raise cannot_read(project.baseName(), tr("it is not a QGIS project, or is damaged."))
    file = _temporary_file(buffer.data().data())
    return file, Path(storage.filePath(uri) or file).parent


def _temporary_file(content: bytes) -> Path:
    file = Path(QgsProcessingUtils.generateTempFilename("project.qgz"))
    with write_errors(file):
        file.write_bytes(content)
    return file


def _save_scratch_layer(layer: QgsVectorLayer, project: QgsProject) -> Path:
    """Save a scratch layer as a temporary GeoPackage."""
    provider: Any = layer.dataProvider()
    name = "".join(c if c.isalnum() else "_" for c in layer.name()[:60]) or "scratch"
    path = Path(QgsProcessingUtils.generateTempFilename(f"{name}.gpkg"))
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName, options.layerName = "GPKG", "scratch"
    options.attributes = provider.attributeIndexes()
    options.skipAttributeCreation = not options.attributes
    # A scratch layer's own "fid" need not be unique.
    options.layerOptions = ["FID=gktm_fid"] if provider.fields().lookupField("fid") >= 0 else []
    result = QgsVectorFileWriter.writeAsVectorFormatV3(
        layer, str(path), project.transformContext(), options
    )
    if result[0] != QgsVectorFileWriter.WriterError.NoError:
        raise cannot_write(layer.name(), result[1])
    return path
