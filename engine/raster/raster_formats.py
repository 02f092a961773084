"""What each raster format can hold, and how it is written."""

from __future__ import annotations

import math
from pathlib import Path

from osgeo import gdal
from qgis.core import QgsRasterFileWriter

from ...core.formats.raster import georeference
from ...core.formats.raster.placement import AFFINE, NORTH_UP, SQUARE, Placement
from ...core.reporting.messages import quoted, tr
from ...core.storage.files import cannot_write
from ...core.transformer import Transformer
from ..inputs.raster_input import RasterInput
from .raster_values import type_for_heights

ASCII_GRID = "AAIGrid"
LOSSY = ("JPEG", "JP2OpenJPEG", "JP2ECW", "ECW", "WEBP")
# Formats that other programs place by a world file.
PICTURES = ("JPEG", "PNG", "GIF", "BMP", "WEBP")
SQUARE_PIXELS = (ASCII_GRID, "SAGA")
THREADS = "NUM_THREADS=ALL_CPUS"
_TURNABLE = ("GTiff", "JP2OpenJPEG", "HFA", *PICTURES)
_BY_ENDING = {"tif": "GTiff", "tiff": "GTiff", "asc": ASCII_GRID}
_OPTIONS = {
    "GTiff": ["COMPRESS=DEFLATE", "TILED=YES", "BIGTIFF=IF_SAFER", THREADS],
    "JPEG": ["QUALITY=95"],
    "WEBP": ["QUALITY=95"],
    "JP2OpenJPEG": ["QUALITY=100", "REVERSIBLE=YES"],
}


def driver_for(
    path: Path, raster: RasterInput, transformer: Transformer, warps: bool | None
) -> str:
    """An error if that format would damage it. With `warps` None, that is not decided yet."""
    ending = path.suffix[1:].lower()
    if ending not in _BY_ENDING and path.suffix.lower() == raster.path.suffix.lower():
        driver = raster.driver
    else:
        driver = _BY_ENDING.get(ending) or QgsRasterFileWriter.driverForExtension(ending)
    if not warps and is_copied(raster, transformer, driver):
        return driver
    # A VRT would refer to a temporary model; a GeoPackage may hold other layers.
    unsuitable = ("", "VRT", "GPKG", *(LOSSY if warps is False else ()))
    if driver in unsuitable or not _takes(driver, raster, transformer):
        raise cannot_write(
            path, tr("the format {name} does not suit this. Choose .tif.", name=quoted(ending))
        )
    return driver


def is_copied(raster: RasterInput, transformer: Transformer, driver: str) -> bool:
    """Whether a new georeference can go on a copy of the file's own bytes."""
    return (
        driver == raster.driver and not transformer.heights and georeference.can_write(raster.path)
    )


def freest_fit(driver: str, old: Placement) -> str:
    if driver in SQUARE_PIXELS and math.isclose(*old.pixel):
        return SQUARE
    return AFFINE if driver in _TURNABLE else NORTH_UP


def creation_options(driver: str, raster: RasterInput, data_type: int) -> list[str]:
    if driver == ASCII_GRID and data_type in (gdal.GDT_Float32, gdal.GDT_Float64):
        # GDAL's 20 digits would turn 298.13 into 298.12999999999999545.
        digits = 9 if data_type == gdal.GDT_Float32 else 11 if raster.driver == driver else 15
        return [f"SIGNIFICANT_DIGITS={digits}"]
    compression = raster.dataset.GetMetadataItem("COMPRESSION", "IMAGE_STRUCTURE")
    compression = compression or raster.bands()[0].GetMetadataItem("COMPRESSION", "IMAGE_STRUCTURE")
    return ["COMPRESSED=YES"] if driver == "HFA" and compression else _OPTIONS.get(driver, [])


def _takes(name: str, raster: RasterInput, transformer: Transformer) -> bool:
    if name == ASCII_GRID:
        # It takes more types than it lists.
        return bool(raster.dataset.RasterCount == 1)
    facts = gdal.GetDriverByName(name).GetMetadata()
    kind = raster.bands()[0].DataType
    kind = gdal.GetDataTypeName(type_for_heights(kind) if transformer.heights else kind)
    writes = gdal.DCAP_CREATE in facts or gdal.DCAP_CREATECOPY in facts
    return writes and kind in facts.get(gdal.DMD_CREATIONDATATYPES, kind).split()
