"""Save a virtual raster as a file, with progress. A file that GDAL writes is returned open."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from osgeo import gdal

from ...core.errors import GktmError
from ...core.formats.raster import xyz_grid
from ...core.formats.raster.aux_xml import AuxXml
from ...core.formats.raster.placement import Placement
from ...core.reporting.reporter import Reporter
from ...core.transformer import Transformer
from ..host.gdal_calls import required
from ..inputs.raster_input import bands_of
from .raster_formats import THREADS
from .raster_values import numpy_type

# Two tiles, which keep the compressing threads busy while the next two are warped.
_WIDTH, _HEIGHT = 512, 256


def save(dataset: Any, driver: str, path: Path, options: list[str], reporter: Reporter) -> Any:
    """Save a dataset in any format."""

    def progress(share: float, *_: object) -> int:
        try:
            reporter.progress(share)
        except GktmError:
            return 0  # tells GDAL to stop
        return 1

    return required(
        gdal.GetDriverByName(driver).CreateCopy(str(path), dataset, 0, options, progress)
    )


def save_by_tiles(
    described: Any, pixels: Any, path: Path, options: list[str], reporter: Reporter
) -> Any:
    """Save `pixels` as a GeoTIFF that is otherwise like the VRT `described`, which is emptied.

    A further band of `pixels` becomes the mask. This is quicker than `save`, which compresses
    nothing until GDAL's cache is full or all is warped.
    """
    count, width, height = described.RasterCount, described.RasterXSize, described.RasterYSize

    def with_mask(dataset: Any) -> list[Any]:
        bands = bands_of(dataset)
        return [*bands, bands[0].GetMaskBand()] if pixels.RasterCount > count else bands

    for band in with_mask(described):
        band.SetMetadata([], "vrt_sources")
    save(described, "GTiff", path, [*options, "SPARSE_OK=YES"], Reporter())
    # Opened anew, it also writes empty tiles, which other programs need.
    result = required(gdal.OpenEx(str(path), gdal.OF_RASTER | gdal.OF_UPDATE, ["GTiff"], [THREADS]))
    pairs = list(zip(bands_of(pixels), with_mask(result)))
    for top in range(0, height, _HEIGHT):
        for left in range(0, width, _WIDTH):
            window = left, top, min(_WIDTH, width - left), min(_HEIGHT, height - top)
            for old, new in pairs:
                new.WriteRaster(*window, required(old.ReadRaster(*window, buf_type=new.DataType)))
            for old, new in pairs:
                old.FlushCache()
                if new.FlushCache():
                    raise RuntimeError(gdal.GetLastErrorMsg() or "GDAL")
        reporter.progress(min((top + _HEIGHT) / height, 1))
    return result


def save_as_xyz(
    dataset: Any, place: Placement, path: Path, transformer: Transformer, reporter: Reporter
) -> None:
    """Save an XYZ grid. GDAL's own writer would round the values, and write hidden ones too."""
    (band,), width = bands_of(dataset), place.width

    def rows() -> Iterator[Any]:
        for top in range(place.height):
            reporter.progress(top / place.height)
            data, mask = (
                required(each.ReadRaster(0, top, width, 1)) for each in (band, band.GetMaskBand())
            )
            values = np.frombuffer(data, numpy_type(band.DataType))
            lines = [xyz_grid.PLAIN_LINE % text for text in values.astype("S")]
            yield np.where(np.isfinite(values) & (np.frombuffer(mask, "u1") > 0), lines, b"")

    text = xyz_grid.placed_lines(rows(), *xyz_grid.node_texts(place, transformer.target))
    xyz_grid.write_grid(path, text, place, transformer, AuxXml(None))


def save_mask(pixels: Any, place: Placement, path: Path) -> None:
    """Save the last band as the .msk file of `path`, for a driver that does not write one."""
    count = pixels.RasterCount
    mask = gdal.Translate("", pixels, format="VRT", bandList=[count], outputType=gdal.GDT_Byte)
    mask.SetGeoTransform(place.transform)
    flags = str(gdal.GMF_PER_DATASET)
    mask.SetMetadata({f"INTERNAL_MASK_FLAGS_{band}": flags for band in range(1, count)})
    save(mask, "GTiff", path.with_name(f"{path.name}.msk"), ["COMPRESS=DEFLATE"], Reporter())
