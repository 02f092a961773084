"""What the dialog can convert, and the algorithm that does each."""

from __future__ import annotations

import os
from enum import Enum, auto
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessingFeatureSourceDefinition,
    QgsRasterLayer,
    QgsVectorLayer,
    QgsWkbTypes,
)

from ..core.errors import GktmError
from ..core.formats import examination
from ..core.formats.declaration import Content, Format
from ..core.formats.raster import XYZ_GRID
from ..core.formats.workbook import WORKBOOK
from ..core.project import stored
from ..core.reporting.messages import tr
from ..core.systems import System
from ..engine.host import compat, locations
from ..engine.host.locations import Location
from ..engine.inputs.layer_input import LayerInput
from . import samples
from .samples import Sample

_LIST_OPTIONS: tuple[str, ...] = ("EAST_FIELD", "NORTH_FIELD", "HEIGHT_FIELD", "ANGLES")


class Writes(Enum):
    """What kind of output a subject's algorithm writes."""

    LAYER, RASTER, LIST, DATASET, FOLDER, PROJECT = (auto() for _ in range(6))


class Subject:
    """An input that the user has chosen in the dialog.

    `key` tells it from another. `options` are the algorithm's parameters that suit it.
    """

    algorithm, writes = "", Writes.LAYER
    options: tuple[str, ...] = ()
    # Whether it holds many datasets, each of which goes by its own CRS.
    has_many = False
    # Whether reading it depends on the system and the options.
    is_list = False
    # Whether a point layer can be made of it instead.
    may_be_points = False

    def __init__(self, path: str = "") -> None:
        self.path, self.key = path, (path, "")

    def inputs(self) -> dict[str, Any]:
        """The algorithm's parameters that name this input."""
        return {"INPUT": self.path}

    def sample(self, system: System | None, options: dict[str, Any]) -> Sample:
        return Sample()

    def explanation(self, sample: Sample) -> str:
        """What the dialog says that it has recognised."""
        remedy = tr("If you know which system its numbers are in, choose it under From.")
        crs = sample.declared_crs
        return crs.explain() if crs.system else f"{crs.explain()} {remedy}"

    def location(self) -> Location:
        return Location(self.path)

    def default_output(self, target: str) -> str:
        """A name for the output beside the input; "" where a temporary layer will do."""
        path = Path(self.path)
        if self.writes in (Writes.LAYER, Writes.RASTER) or not (target and path.name):
            return ""
        stem, ending = (path.name, "") if self.writes == Writes.FOLDER else (path.stem, path.suffix)
        return str(path.with_name(f"{stem}_{target}{ending}"))


class Nothing(Subject):
    """No input yet, or one that cannot be converted, for this `reason`."""

    def __init__(self, reason: str, writes: Writes = Writes.LAYER) -> None:
        super().__init__()
        self._reason, self.writes, self.key = reason, writes, (writes.name, reason)
        self.has_many = writes in (Writes.FOLDER, Writes.PROJECT)

    def explanation(self, sample: Sample) -> str:
        return self._reason


class _Loaded(Subject):
    """A layer of the project."""

    def __init__(self, layer: Any, selected_only: bool) -> None:
        super().__init__()
        self._id, self._selected_only = layer.id(), selected_only
        self.key = (layer.id(), layer.crs().toWkt())

    @property
    def layer(self) -> Any:
        return compat.project().mapLayer(self._id)

    def inputs(self) -> dict[str, Any]:
        return {"INPUT": QgsProcessingFeatureSourceDefinition(self._id, self._selected_only)}

    def location(self) -> Location:
        return locations.of_source(self.layer.providerType(), self.layer.source())


class Vector(_Loaded):
    algorithm, options = "reproject", ("OUTSIDE_ZONE", "SWAP_AXES", "DENSIFY")

    def sample(self, system: System | None, options: dict[str, Any]) -> Sample:
        return samples.of_vector(self.layer, self._selected_only)


class Raster(_Loaded):
    algorithm, writes, options = "reprojectraster", Writes.RASTER, ("MODE", "RESAMPLING")

    def inputs(self) -> dict[str, Any]:
        return {"INPUT": self._id}

    def sample(self, system: System | None, options: dict[str, Any]) -> Sample:
        return samples.of_raster(self.layer)


class List(Subject):
    """A workbook. It is also the base of the other coordinate lists."""

    algorithm, options, is_list = "pointsfromfile", (*_LIST_OPTIONS, "SHEET"), True

    def sample(self, system: System | None, options: dict[str, Any]) -> Sample:
        return samples.of_list(self.path, self._table(), system, options) if system else Sample()

    def explanation(self, sample: Sample) -> str:
        return sample.layout or tr(
            "A coordinate list does not say its system. Choose it under From."
        )

    def _table(self) -> LayerInput | None:
        return None


class TextList(List):
    """A text file, which becomes a point layer or a converted list."""

    options, may_be_points = (*_LIST_OPTIONS, "ENCODING"), True

    def __init__(self, path: str, as_points: bool) -> None:
        super().__init__(path)
        if not as_points:
            self.algorithm, self.writes = "convertfile", Writes.LIST
            self.options = (*self.options, "ALL_PAIRS")


class TableLayer(List, _Loaded):
    """A loaded table without geometry, read as a coordinate list."""

    options = _LIST_OPTIONS

    def inputs(self) -> dict[str, Any]:
        return {"TABLE": super().inputs()["INPUT"]}

    def _table(self) -> LayerInput:
        return LayerInput(self.layer, self._selected_only)


class Dataset(Subject):
    """A file that is converted to its own format."""

    algorithm, writes = "convertfile", Writes.DATASET

    def __init__(self, path: str, file_format: Format) -> None:
        super().__init__(path)
        self.format, self.may_be_points = file_format, file_format is XYZ_GRID

    def sample(self, system: System | None, options: dict[str, Any]) -> Sample:
        return samples.of_file(Path(self.path), self.format)

    def explanation(self, sample: Sample) -> str:
        found = super().explanation(sample) if sample.is_whole else ""
        found = found or tr("Each of its layers is converted from its own CRS.")
        return f"{self.format.name}. {found}"


class Folder(Subject):
    algorithm, writes, has_many = "convertfolder", Writes.FOLDER, True

    def explanation(self, sample: Sample) -> str:
        return tr(
            "Every file in it and its subfolders is converted by its own CRS, into a new folder. "
            "The originals are not changed."
        )


class Project(Subject):
    algorithm, writes, has_many = "convertproject", Writes.PROJECT, True

    def inputs(self) -> dict[str, Any]:
        return {}

    def explanation(self, sample: Sample) -> str:
        return tr(
            "Writes a converted copy of the project, with its data in a folder beside it. The "
            "original and its data are not changed."
        )


def of_layer(layer: Any, selected_only: bool) -> Subject:
    if layer is None:
        return Nothing(tr("The project has no layer to convert."))
    if not layer.isValid():
        return Nothing(tr("The layer's data is not available."))
    if isinstance(layer, QgsVectorLayer):
        has_geometry = layer.wkbType() != QgsWkbTypes.Type.NoGeometry  # QGIS hides collections
        return (Vector if has_geometry else TableLayer)(layer, selected_only)
    if isinstance(layer, QgsRasterLayer) and layer.providerType() == "gdal":
        return Raster(layer, False)
    return Nothing(
        tr(
            "A web layer is not converted. To draw it by the national model, choose “Use the "
            "national model in this project” in the gktm menu."
        )
    )


def of_file(text: str, as_points: bool) -> Subject:
    path = absolute(text)
    if not os.path.isfile(path):
        return Nothing(tr("There is no such file.") if path else "", Writes.DATASET)
    if path.lower().endswith(WORKBOOK.shared_endings):
        return List(path)
    try:
        file_format = examination.of_chosen_file(Path(path))
    except (GktmError, OSError) as error:
        return Nothing(str(error), Writes.DATASET)
    if file_format.content is Content.UNSUPPORTED:
        return Nothing(f"{file_format.name}. {tr(file_format.remark)}", Writes.DATASET)
    return (
        TextList(path, as_points)
        if file_format.content is Content.LIST or (as_points and file_format is XYZ_GRID)
        else Dataset(path, file_format)
    )


def of_folder(text: str) -> Subject:
    path = absolute(text)
    if os.path.isdir(path):
        return Folder(path)
    return Nothing(tr("There is no such folder.") if path else "", Writes.FOLDER)


def of_project() -> Subject:
    if in_package := stored.split_uri(compat.project().fileName()):
        return Project(str(Path(in_package[0]).with_suffix(".qgz")))  # only suggests the output
    if path := compat.project().absoluteFilePath():
        return Project(path)
    return Nothing(tr("Save the project as a file first."), Writes.PROJECT)


def absolute(text: str) -> str:
    """Make a typed path absolute. A bare name lies beside the project, if there is one."""
    home, text = compat.project().homePath() or Path.home(), text.strip().strip('"')
    return os.path.normpath(os.path.join(home, os.path.expanduser(text))) if text else ""
