"""Read a height grid in any form, write the stored form, and find the one that is needed."""

from __future__ import annotations

import json
import os
import sys
from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path
from typing import Union

import numpy as np

from ..arrays import Floats
from ..errors import ModelError, cause_of
from ..parsing import encoding
from ..reporting.messages import quoted, tr
from ..storage import tiff
from . import grid_geotiff, text_forms
from .grid import UNITS, HeightGrid, damaged
from .systems import HeightModel

Places = Union[str, Path, Iterable[Union[str, Path]]]

MAX_BYTES = 20_000_000
_FILE_TYPE, _VERSION = "gktm_height_grid", 1


def stored_name(model: HeightModel) -> str:
    """The file name of an installed grid. No setting holds it, so a copied profile finds it."""
    return f"gktm-{model.stem}.json"


def load_grid(path: str | Path) -> HeightGrid:
    """The grid in the file `path`: PROJ's GeoTIFF, GURS's .gri or .xyz, or a stored one."""
    try:
        status = os.stat(path)
        return _load(os.path.abspath(path), status.st_mtime_ns, status.st_ctime_ns, status.st_size)
    except (OSError, ModelError) as error:
        raise unusable(path, error) from error


def unusable(path: object, cause: Exception) -> ModelError:
    """The error that names a grid's file and why it cannot be used."""
    return ModelError(
        tr(
            "The height grid {path} cannot be used. {cause}",
            path=quoted(path),
            cause=f"{cause_of(cause).rstrip('.')}.",
        )
    )


def parse(data: bytes) -> HeightGrid:
    """The grid in these bytes, in any form that `load_grid` reads."""
    if len(data) > MAX_BYTES:
        raise ModelError(tr("It is over 20 MB."))
    if data.startswith(tiff.MARKS):
        return published(grid_geotiff.read(data))
    text = encoding.decoded(data)
    if text.lstrip().startswith("{"):
        return _parse_stored(text)
    return published(text_forms.read(text))


def published(values: Floats) -> HeightGrid:
    """The grid with these values, which must be GURS's: one wrong digit is a wrong height."""
    grid = HeightGrid(values)
    if not grid.official:
        raise ModelError(
            tr(
                "It looks like {name}, but its values differ from the published ones: it is "
                "damaged, edited or another model.",
                name=grid.model.name,
            )
        )
    return grid


def dumps(grid: HeightGrid) -> bytes:
    """The grid's stored form: JSON, with the values in 0.1 mm, one row of nodes a line."""
    head = {
        "file_type": _FILE_TYPE,
        "format_version": _VERSION,
        "model": grid.model.name,
        "checksum": grid.checksum,
    }
    if grid.official:
        head["credit"] = "GURS, CC-BY-4.0"
    rows = ",\n".join(json.dumps(row, separators=(",", ":")) for row in grid.units.tolist())
    return f'{json.dumps(head)[:-1]}, "values": [\n{rows}\n]}}\n'.encode()


def find(model: HeightModel, places: Places = ()) -> HeightGrid:
    """The model's grid from these files, else these folders; by default, `usual_folders`."""
    given = [Path(places)] if isinstance(places, (str, Path)) else list(map(Path, places))
    files = (load_grid(place) for place in given if not os.path.isdir(place))
    grid = next((grid for grid in files if grid.model == model), None)
    return grid or find_in(given or usual_folders(), model)


def find_in(folders: Iterable[Path], model: HeightModel) -> HeightGrid:
    """The model's grid in these folders, under our file name, PROJ's or GURS's.

    A damaged file is an error, and is never passed over.
    """
    stems = (model.stem, model.stem.replace("-", "", 1))
    names = (stored_name(model), model.proj_file, *(s + e for s in stems for e in (".gri", ".xyz")))
    for path in (folder / name for folder in folders for name in names):
        if os.path.isfile(path):
            return _load_as(path, model)
    raise ModelError(
        tr(
            "The height model {name} is not installed. {remedy}",
            name=model.name,
            remedy=_remedy(model),
        )
    )


def usual_folders() -> list[Path]:
    """The folders in GKTM_GRIDS if that is set, else those of QGIS's default profiles and PROJ."""
    if named := _folders_in("GKTM_GRIDS"):
        return named
    home = Path(os.path.expanduser("~"))
    if sys.platform == "win32":
        data = Path(os.environ.get("APPDATA") or home / "AppData" / "Roaming")
    elif sys.platform == "darwin":
        data = home / "Library" / "Application Support"
    else:
        data = Path(os.environ.get("XDG_DATA_HOME") or home / ".local" / "share")
    profiles = [data / "QGIS" / name / "profiles" / "default" for name in ("QGIS4", "QGIS3")]
    folders = [profile / name for name in ("gktm", "proj") for profile in profiles]
    return [*folders, *_folders_in("PROJ_DATA"), *_folders_in("PROJ_LIB"), data / "proj"]


def _folders_in(variable: str) -> list[Path]:
    return [Path(name) for name in os.environ.get(variable, "").split(os.pathsep) if name]


def _load_as(path: Path, model: HeightModel) -> HeightGrid:
    """The grid in this file, which must hold this model. An error says how to install it."""
    try:
        grid = load_grid(path)
        if grid.model != model:
            raise unusable(path, ModelError(tr("It holds {name}.", name=grid.name)))
    except ModelError as error:
        raise ModelError(f"{error} {_remedy(model)}") from error
    return grid


def _remedy(model: HeightModel) -> str:
    return tr(
        "In QGIS, run “Download the official models” (gktm:downloadmodels), or install {file} or "
        "GURS's text file with gktm:installheights. The command takes the file or its folder "
        "as --grids.",
        file=model.proj_file,
    )


@lru_cache(maxsize=4)
def _load(path: str, *_stamp: int) -> HeightGrid:
    """Read a grid. The file's times and size are arguments, so that a changed file is read anew."""
    with open(path, "rb") as stream:
        return parse(stream.read(MAX_BYTES + 1))


def _parse_stored(text: str) -> HeightGrid:
    try:
        content = json.loads(text)
        if content["file_type"] == _FILE_TYPE and content["format_version"] > _VERSION:
            raise ModelError(tr("A newer gktm stored it. Upgrade gktm, or install it again."))
        grid = HeightGrid(np.array(content["values"], dtype=np.float64) / UNITS)
        if grid.checksum == content["checksum"]:
            return grid
    except (LookupError, OverflowError, RecursionError, TypeError, ValueError) as error:
        raise damaged() from error
    raise ModelError(tr("Its content has changed."))
