"""Find, load and install the height grids of the QGIS profile."""

from __future__ import annotations

from pathlib import Path

import numpy as np
from osgeo import gdal
from qgis.core import QgsProjUtils

from ...core.arrays import Floats
from ...core.errors import ModelError
from ...core.heights import grid_geotiff, store
from ...core.heights.grid import COLUMNS, ROWS, HeightGrid, damaged, wrong_lattice
from ...core.heights.systems import HeightModel
from ..host import settings
from ..host.gdal_calls import listening


def find(model: HeightModel) -> HeightGrid:
    """The model's grid from the profile, or else from PROJ's search path."""
    folders = [settings.folder(), *map(Path, QgsProjUtils.searchPaths())]
    return store.find_in(folders, model)


def load(path: str) -> HeightGrid:
    """The grid in this file. GDAL reads a GeoTIFF whose encoding the core does not know."""
    try:
        return store.load_grid(path)
    except ModelError as error:
        if not isinstance(error.__cause__, grid_geotiff.OtherEncoding):
            raise
    try:
        return store.published(_read_by_gdal(path))
    except ModelError as error:
        raise store.unusable(path, error) from error


def install(grid: HeightGrid) -> Path:
    """Store the grid in the profile, and return its file."""
    return settings.write(settings.folder() / store.stored_name(grid.model), store.dumps(grid))


def _read_by_gdal(path: str) -> Floats:
    with listening() as messages:
        dataset = gdal.OpenEx(path, gdal.OF_RASTER, allowed_drivers=["GTiff"])
        if dataset is not None:
            if (dataset.RasterYSize, dataset.RasterXSize) != (ROWS, COLUMNS):
                raise wrong_lattice()
            west, width, _, north, _, height = dataset.GetGeoTransform()
            data = dataset.GetRasterBand(1).ReadRaster(buf_type=gdal.GDT_Float64)
            dataset = None  # on Windows an error's traceback would keep it open
            grid_geotiff.check_place(west, north, width, -height)
            if data and not messages.failure:
                return np.frombuffer(data, np.float64).reshape(ROWS, COLUMNS)
    raise damaged()
