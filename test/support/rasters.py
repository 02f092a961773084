"""Small rasters for the tests."""

import numpy as np
import oracles
from osgeo import gdal, gdal_array, osr
from osgeo_utils.samples import validate_cloud_optimized_geotiff

gdal.DontUseExceptions()


def make_raster(
    path, bands, transform=(462000, 10, 0, 101000, 0, -10), code=3912, nodata=None, palette=None
):
    bands = np.asarray(bands)
    kind = gdal_array.NumericTypeCodeToGDALTypeCode(bands.dtype)
    dataset = gdal.GetDriverByName("GTiff").Create(
        str(path), bands.shape[2], bands.shape[1], len(bands), kind
    )
    if transform:
        dataset.SetGeoTransform(transform)
    reference = osr.SpatialReference()
    reference.ImportFromEPSG(code)
    dataset.SetSpatialRef(reference)
    for number, values in enumerate(bands, 1):
        band = dataset.GetRasterBand(number)
        if nodata is not None:
            band.SetNoDataValue(nodata)
        if palette:
            band.SetColorTable(palette)
        band.WriteArray(values)
    dataset.FlushCache()
    return path


def centres(transform, width, height):
    column, row = np.meshgrid(np.arange(width) + 0.5, np.arange(height) + 0.5)
    x0, xx, xy, y0, yx, yy = transform
    return np.array([x0 + xx * column + xy * row, y0 + yx * column + yy * row])


def picture(width=300, height=200):
    """Three smooth bands with a little noise, none of them 0."""
    waves = np.add.outer(np.sin(np.arange(height) / 9), np.cos(np.arange(width) / 13))
    return (waves * 50 + np.random.default_rng(1).integers(120, 130, (3, 1, width))).astype("u1")


def translate(source, path, *options):
    """By GDAL; masks go inside a GeoTIFF."""
    gdal.SetConfigOption("GDAL_TIFF_INTERNAL_MASK", "YES")
    assert gdal.Translate(str(path), str(source), options=list(options))
    gdal.SetConfigOption("GDAL_TIFF_INTERNAL_MASK", None)
    return path


def hide(path, hidden):
    """Give the raster a mask in a .msk file, which hides the pixels `hidden`."""
    gdal.SetConfigOption("GDAL_TIFF_INTERNAL_MASK", "NO")
    dataset = gdal.Open(str(path), gdal.GA_Update)
    dataset.CreateMaskBand(gdal.GMF_PER_DATASET)
    gdal.SetConfigOption("GDAL_TIFF_INTERNAL_MASK", None)
    dataset.GetRasterBand(1).GetMaskBand().WriteArray(np.where(hidden, 0, 255).astype("u1"))
    return path


def shown(dataset):
    return dataset.GetRasterBand(1).GetMaskBand().ReadAsArray() > 0


def code_of(dataset):
    return int(dataset.GetSpatialRef().FindMatches()[0][0].GetAuthorityCode(None))


def misplacement(source, result, old="d48gk", new="d96tm"):
    """In metres, how far any pixel is from where PROJ puts it."""
    before, after = (
        centres(dataset.GetGeoTransform(), dataset.RasterXSize, dataset.RasterYSize)[:, ::7, ::7]
        for dataset in (gdal.Open(str(source)), gdal.Open(str(result)))
    )
    return oracles.gap(new, after, oracles.convert(old, new, *before))


def xyz_grid(path, nodes, top="", line="", step=5):
    """A line for each column and row in `nodes`. Its value has more digits than a float holds."""
    lines = []
    for column, row in nodes:
        x, y, z = 512000 + step * column, 123000 + step * row, 1250.0000001 + column + row / 10
        values = {"x": x, "y": y, "z": f"{z:.7f}", "comma": f"{z:.7f}".replace(".", ",")}
        lines.append((line or "{x} {y} {z}\n").format(**values))
    path.write_bytes((top + "".join(lines)).encode())
    return path


def cog_errors(path):
    return validate_cloud_optimized_geotiff.validate(str(path), full_check=True)[1]
