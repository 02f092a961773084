"""What each raster format can hold, and how it is written."""

from __future__ import annotations

import math
from pathlib import Path

from osgeo import gdal
from qgis.core import QgsRasterFileWriter

from ...core.formats.raster import ascii_grid, georeference
from ...core.formats.raster.other_positions import matches
from ...core.formats.raster.placement import FitKind
from ...core.formats.raster.raster_plan import RasterPlan
from ...core.reporting.messages import quoted, tr
from ...core.storage.files import cannot_write
from ...core.storage.sidecars import sidecar
from ..inputs.raster_input import RasterInput
from .raster_values import type_for_heights

ASCII_GRID, XYZ = "AAIGrid", "XYZ"
LOSSY = ("JPEG", "JP2OpenJPEG", "JP2ECW", "ECW", "WEBP")
# The options with which they lose nothing.
LOSSLESS = {"LOSSLESS=YES", "REVERSIBLE=YES"}
# Formats that other programs place by a world file.
PICTURES = ("JPEG", "PNG", "GIF", "BMP", "WEBP")
SQUARE_PIXELS = (ASCII_GRID, "SAGA")
THREADS = "NUM_THREADS=ALL_CPUS"
DRAFT_OPTIONS = ["COMPRESS=DEFLATE", "ZLEVEL=1", "TILED=YES", "BIGTIFF=YES", THREADS]
_TURNABLE = ("GTiff", "JP2OpenJPEG", "HFA", *PICTURES)
# A VRT would refer to a temporary model, and a GeoPackage may hold other layers.
_NEVER_WRITTEN = ("", "VRT", "GPKG")
_BY_ENDING = {"tif": "GTiff", "tiff": "GTiff", "asc": ASCII_GRID, "xyz": XYZ}
_OPTIONS = {
    "GTiff": ["COMPRESS=DEFLATE", "TILED=YES", "BIGTIFF=IF_SAFER", THREADS],
    "JPEG": ["QUALITY=95"],
    "WEBP": ["QUALITY=95"],
    "JP2OpenJPEG": ["QUALITY=100", "REVERSIBLE=YES"],
}


def driver_for(path: Path, raster: RasterInput) -> str:
    """The name of GDAL's driver that writes the raster to `path`, or "" if there is none."""
    ending = path.suffix[1:].lower()
    if ending not in _BY_ENDING and path.suffix.lower() == raster.path.suffix.lower():
        return raster.driver
    return _BY_ENDING.get(ending) or QgsRasterFileWriter.driverForExtension(ending)


def check_suitable(
    driver: str, path: Path, raster: RasterInput, plan: RasterPlan, *, allow_loss: bool
) -> None:
    """Refuse a format that would damage the raster. With `allow_loss`, lossy compression passes."""
    if is_copied(driver, raster, plan):
        return
    loses = driver in LOSSY and not allow_loss
    if loses or driver in _NEVER_WRITTEN or not _takes(driver, raster, plan):
        name = quoted(path.suffix[1:].lower())
        raise cannot_write(
            path, tr("the format {name} cannot hold this raster. Choose .tif.", name=name)
        )


def is_copied(driver: str, raster: RasterInput, plan: RasterPlan) -> bool:
    """Whether the new georeference can go on a copy of the file's own bytes."""
    keeps_values = not plan.resamples and not plan.transformer.heights
    return keeps_values and driver == raster.driver and georeference.can_write(raster.path)


def freest_fit(driver: str, raster: RasterInput) -> FitKind:
    """The freest kind of georeference that this format can store for the raster."""
    header = driver == raster.driver == "EHdr" and ascii_grid.header_file(raster.path)
    has_one_size = driver in SQUARE_PIXELS or (header and matches(header, rb"(?i).*cellsize"))
    if has_one_size and math.isclose(*raster.placement.pixel):
        return FitKind.SQUARE
    return FitKind.AFFINE if driver in _TURNABLE else FitKind.NORTH_UP


def creation_options(driver: str, raster: RasterInput, data_type: int) -> list[str]:
    """GDAL's options for writing the raster in this format, with values of `data_type`."""
    if driver == ASCII_GRID and data_type in (gdal.GDT_Float32, gdal.GDT_Float64):
        # GDAL's 20 digits would turn 298.13 into 298.12999999999999545.
        return [f"SIGNIFICANT_DIGITS={9 if data_type == gdal.GDT_Float32 else 15}"]
    compression = raster.dataset.GetMetadataItem("COMPRESSION", "IMAGE_STRUCTURE")
    compression = compression or raster.bands()[0].GetMetadataItem("COMPRESSION", "IMAGE_STRUCTURE")
    if driver == "HFA" and compression:
        return ["COMPRESSED=YES"]
    is_own_format = raster.is_file and driver == raster.driver
    return (_variant(raster) if is_own_format else []) or _OPTIONS.get(driver, [])


def _variant(raster: RasterInput) -> list[str]:
    """The options that write the raster's own variant of its format, if that is not the usual."""
    if raster.driver == "ENVI":
        interleave = raster.dataset.GetMetadataItem("interleave", "ENVI") or "bsq"
        suffix = "ADD" if sidecar(raster.path, f"{raster.path.suffix}.hdr") else "REPLACE"
        return [f"INTERLEAVE={interleave.upper()}", f"SUFFIX={suffix}"]
    if raster.driver == "netCDF" and matches(raster.path, rb"\x89HDF"):
        return ["FORMAT=NC4", "COMPRESS=DEFLATE"]
    if raster.driver == "WEBP" and matches(raster.path, rb".{12,200}?VP8L"):
        return ["LOSSLESS=YES"]
    return []


def cog_options(raster: RasterInput) -> list[str]:
    """GDAL's options for writing a cloud-optimised raster anew."""
    tile, _ = raster.bands()[0].GetBlockSize()
    overviews = "NEAREST" if raster.has_classes else "AVERAGE"
    options = [option for option in _OPTIONS["GTiff"] if option != "TILED=YES"]
    return [*options, f"BLOCKSIZE={tile}", f"RESAMPLING={overviews}"]


def _takes(driver: str, raster: RasterInput, plan: RasterPlan) -> bool:
    """Whether GDAL can write the raster's data type in this format."""
    if driver in (ASCII_GRID, XYZ):
        # Text takes more types than the driver lists.
        return bool(raster.dataset.RasterCount == 1)
    facts = gdal.GetDriverByName(driver).GetMetadata()
    kind = raster.bands()[0].DataType
    kind = gdal.GetDataTypeName(type_for_heights(kind) if plan.transformer.heights else kind)
    writes = gdal.DCAP_CREATE in facts or gdal.DCAP_CREATECOPY in facts
    return writes and kind in facts.get(gdal.DMD_CREATIONDATATYPES, kind).split()
